"""The command line."""
import json
import os
import pty
import re
import signal
import subprocess
import xml.etree.ElementTree as xml
from pathlib import Path

from support import FPGEN, ROOT, contents, example, fpgen, generate, slow

DEFAULT = ROOT / 'configs/default.json'


def test_help_version_and_examples():
    assert re.fullmatch(r'fpgen \d+\.\d+\.\d+\n', fpgen('--version').stdout)
    assert [line.split()[0] for line in fpgen('--example').stdout.splitlines()] == [
        path.name.removesuffix('.json') for path in sorted((ROOT / 'configs').iterdir())]
    assert fpgen('--example', 'q15').stdout == (ROOT / 'configs/q15.json').read_text()
    for option in set(re.findall(r'--[a-z-]+', fpgen('-h').stdout)):
        assert option in (ROOT / 'packaging/fpgen.bash').read_text(), option
        assert option.replace('-', r'\-') in (ROOT / 'docs/fpgen.1').read_text(), option


def test_bad_usage_is_status_2():
    for arguments, word in [([], 'no config'), (['--chekc', DEFAULT], '--check?'), (['-x'], '-x'), (['-o'], '-o'),
                            (['-j', '0', DEFAULT], 'jobs'), (['--check', '--explore', DEFAULT], 'only one'),
                            (['--example', 'nope'], 'q15'), (['--set', 'max_error', DEFAULT], '='),
                            (['--set', 'max_eror=1', DEFAULT], 'max_error')]:
        done = fpgen(*arguments, status=2)
        assert word in done.stderr and not done.stdout, done.stderr
    assert not os.listdir()


def test_an_unreadable_config_is_status_3():
    assert 'missing.json' in fpgen('missing.json', status=3).stderr
    assert 'directory' in fpgen('.', status=3).stderr


def test_writes_three_files_into_a_new_folder():
    assert fpgen('-q', DEFAULT, '--output', 'a/b/').stdout == ''
    assert sorted(contents('a/b')) == ['fpsin.c', 'fpsin.h', 'fpsin_test.c']
    assert fpgen('--list-files', DEFAULT).stdout.split() == ['out/fpsin.h', 'out/fpsin.c', 'out/fpsin_test.c']
    assert not Path('out').exists()


def test_an_unchanged_file_is_not_touched():
    fpgen(DEFAULT)
    for path in Path('out').iterdir():
        os.utime(path, (1, 1))
    fpgen(DEFAULT, '--set', 'target=generic')  # only the source's banner has this
    assert [path.name for path in Path('out').iterdir() if path.stat().st_mtime != 1] == ['fpsin.c']


def test_check_names_stale_files_and_ignores_crlf():
    assert fpgen('--check', DEFAULT, status=1).stderr.count('is missing') == 3
    assert not os.listdir()
    fpgen(DEFAULT)
    for path in Path('out').iterdir():
        path.write_bytes(path.read_bytes().replace(b'\n', b'\r\n'))
    fpgen('--check', DEFAULT)
    Path('out/fpsin.h').write_bytes(Path('out/fpsin.h').read_bytes() + b' ')
    before = contents()
    message = fpgen('--check', DEFAULT, status=1).stderr
    assert 'fpsin.h' in message and 'fpsin.c' not in message and contents() == before


def test_several_configs_are_all_or_nothing():
    Path('bad.json').write_text(json.dumps({**example('default'), 'name': 'other', 'method': 'classic', 'max_error': 1}))
    fpgen(DEFAULT, 'bad.json', status=1)
    assert not Path('out').exists()
    lines = fpgen('--json', DEFAULT, ROOT / 'configs/dac.json').stdout.splitlines()
    assert [json.loads(line)['name'] for line in lines] == ['fpsin', 'dac_sin']


def test_two_configs_may_not_share_a_file():
    for name in 'fpsin', 'FPSIN', 'fpsin_test':
        Path('second.json').write_text(json.dumps({**example('default'), 'name': name}))
        assert 'would both write' in fpgen(DEFAULT, 'second.json', status=2).stderr
    assert not Path('out').exists()


@slow
def test_each_explored_row_is_what_its_settings_give():
    config = {**example('default'), 'input': {'type': 'uint16', 'period': 1024}, 'target': 'cortex-m0'}
    rows = generate(config, '--explore')['trade_offs']
    assert len(rows) >= 3 and not os.listdir()
    costs = [(row['max_error'], row['time'], row['flash']) for row in rows]
    assert not any(a != b and all(x <= y for x, y in zip(a, b)) for a in costs for b in costs)
    for row, cost in zip(rows, costs):
        report = generate(config, *(f'--set={setting}' for setting in row['set']))
        assert (report['max_error'], report['estimates']['time'], report['estimates']['flash']) == cost


@slow
def test_the_plot_keeps_the_worst_error():
    report = generate({**example('q15'), 'input': {'type': 'uint32', 'period': 2**24}, 'cos_name': 'other'}, '--plot')
    plot = Path('out/q15_sin_error.svg')
    assert plot.stat().st_size < 200_000
    root = xml.parse(plot).getroot()
    band, limits = [[float(y) for y in re.findall(r'[ML][\d.]+ ([\d.]+)', path.get('d'))]
                    for path in root.findall('{*}path')[-2:]]
    zero, one = (limits[0] + limits[1]) / 2, abs(limits[0] - limits[1]) / 2
    assert abs(max(abs(y - zero) for y in band) / one - report['max_error']) < 0.002
    assert float(root.find('{*}circle').get('cy')) in (min(band), max(band))
    assert f'at input {report["worst_input"]}' in ''.join(root.itertext())


def test_long_work_shows_a_bar_and_can_be_interrupted():
    ours, theirs = pty.openpty()
    process = subprocess.Popen([FPGEN, '-j1', ROOT / 'configs/radians.json'], stderr=theirs,
                               preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    os.close(theirs)
    seen = b''
    while b'%' not in seen:
        seen += os.read(ours, 100)
    process.send_signal(signal.SIGINT)
    assert process.wait() == -signal.SIGINT and b'rad_sin: ' in seen and not os.listdir()
