"""Tables, curves and relative error, as a user meets them."""
import json
import os
import re
import xml.etree.ElementTree as xml
from pathlib import Path

import promises
from support import ROOT, config, contents, example, fpgen, generate, refuse, slow

TABLE = 'T,R\n0,32.6\n10,19.9\n20,12.5\n30,8.06\n40,5.33\n'
FROM_FILE = config('c(x)', {'type': 'uint8', 'scale': 7}, {'type': 'uint16', 'scale': 100},
                   curves={'c': {'file': 't.csv', 'x': 'r', 'y': 't'}})


def test_a_table_gives_the_same_files_however_it_was_saved_and_check_sees_a_change():
    os.mkdir('in')
    Path('in/fx.json').write_text(json.dumps(FROM_FILE))
    Path('in/t.csv').write_text(TABLE)
    fpgen('in/fx.json')
    assert '[[5.33, 40], [8.06, 30], [12.5, 20], [19.9, 10], [32.6, 0]]' in Path('out/fx.c').read_text()
    assert fpgen('in/fx.json', '--list-inputs').stdout.split() == ['in/fx.json', 'in/t.csv']
    rows = [row.replace(',', ';').replace('.', ',') for row in TABLE.split()]
    Path('in/t.csv').write_text('\r\n'.join(['NTC', rows[0], '\u00b0C;k\u03a9', *reversed(rows[1:]), rows[2]]), encoding='utf-16')
    assert fpgen('in/fx.json', '--check').stderr == ''
    before = contents()
    Path('in/t.csv').write_text(TABLE.replace('12.5', '12.5001'))
    fpgen('in/fx.json', '--check', status=1)
    Path('in/t.csv').write_text(TABLE.replace('12.5', 'l2.5'))
    assert fpgen('in/fx.json', status=2).stderr.startswith('in/t.csv:4: error: "l2.5"') and contents() == before


def test_a_table_that_is_too_large_or_no_file_is_refused():
    refuse(FROM_FILE, 3, 'config.json:1:', 't.csv')
    os.mkfifo('t.csv')
    refuse(FROM_FILE, 3, 'not a regular file')
    os.remove('t.csv')
    Path('t.csv').write_text(TABLE + '1,2\n' * 100000)
    refuse(FROM_FILE, 2, '100,000 rows')
    Path('t.csv').write_text(TABLE + ' ' * (10 << 20))
    refuse(FROM_FILE, 2, '10 MB')


def test_a_typing_error_is_reported_with_its_line():
    Path('ntc_table.csv').write_text((ROOT / 'configs/ntc_table.csv').read_text().replace('\n65,', '\n64,'))
    done = fpgen('-', '--list-files', input=(ROOT / 'configs/ntc_table.json').read_text())
    assert re.fullmatch(r'ntc_table.csv:24: warning: .* y near 65;.*\n', done.stderr), done.stderr


def test_the_summary_and_the_plot_show_the_points():
    noisy = config('c(x)', {'type': 'uint8', 'scale': 10}, {'type': 'int16', 'scale': 100},
                   curves={'c': {'points': [[1, 1], [2, 2.3], [2, 1.7], [3, 3], [99, 99]], 'degree': 1}})
    report = generate(noisy, '--plot')
    assert (report['points'], round(report['max_point_distance'], 6)) == (4, 30)
    assert len(xml.parse('out/fx_error.svg').getroot().findall('.//{*}circle[@class="point"]')) == 4


def test_the_summary_shows_a_scale_that_is_upside_down():
    gelu = config('x/2*(1 + erf(x/sqrt(2)))', {'type': 'int8', 'scale': 0.05}, {'type': 'int8', 'scale': 0.05})
    assert 'x from -2560 to 2540' in fpgen('-', input=json.dumps(gelu)).stdout


def test_a_long_chain_of_choices_is_not_nesting():
    chain = ''.join(f'x < {2 * i + 2} ? {i * i % 97} + x/4 : ' for i in range(114)) + '0'
    assert generate(config(chain, {'type': 'uint8'}, {'type': 'uint8'}))['max_error'] < 1


@slow
def test_a_relative_limit_is_cheaper_and_is_reported_as_such():
    strict = {key: value for key, value in example('pitch').items() if key != 'max_relative_error'}
    loose = promises.check({**strict, 'max_relative_error': 0.001})
    assert 0.0001 < loose['max_relative_error'] < 0.001 and 'Within 0.1% of' in Path('out/note_hertz.h').read_text()
    assert generate({**strict, 'max_relative_error': '0.1%'})['max_error'] == loose['max_error']
    assert loose['estimates']['flash'] < 100
    refuse({**strict, 'max_relative_error': 1}, 2, '0.01')
