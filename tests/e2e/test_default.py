"""The default config, and what a user does with it first."""
import re
from pathlib import Path

import promises
from support import ROOT, STRICT, contents, example, fpgen, generate, host_results, own_test, refuse, run, slow

DEFAULT = example('default')


def published(angle):
    y = angle % 16384
    y = min(y, 16384 - y)
    t = 2746362156 - (y * (292421 * y >> 13) >> 3)
    t = 3370945099 - (y * (y * (t >> 13) >> 13) >> 1)
    return (y * (t >> 13) + 2**18 >> 19) * (-1 if angle & 16384 else 1)


def test_gives_the_published_values():
    report = promises.check(DEFAULT)
    assert report['method'] == 'classic' and round(report['max_error'], 3) == 1.287
    assert report['constants'] == {'A1': 3370945099, 'B1': 2746362156, 'C1': 292421}
    assert report['exponents'] == {'n': 13, 'p': 32, 'q': 31, 'r': 3, 'a': 12}
    angles = range(-32768, 32768)
    assert list(host_results(DEFAULT, 'fpsin', angles)) == list(map(published, angles))


def test_the_constants_are_derived():
    for path in [*(ROOT / 'gen').rglob('*.[ch]'), *(ROOT / 'templates').iterdir()]:
        assert not re.search(r'3370945099|2746362156|292421|1\.5697|0\.6394|0\.0697', path.read_text()), path
    report = generate(DEFAULT, '--set', 'input.period=auto', '--set', 'output.fraction_bits=auto')
    assert report['exponents']['n'] == 13 and report['exponents']['a'] == 12


def test_the_committed_files_are_fresh():
    fpgen('--check', 'configs/default.json', cwd=ROOT)


@slow
def test_more_bits_pass_over_classic_and_say_why():
    summary = fpgen(ROOT / 'configs/default.json', '--set', 'output.fraction_bits=14').stdout
    assert re.search(r'fpsin: search.*\n  not used .*classic.* 3\.6\d+ LSB.*max_error is 1\.5', summary), summary
    promises.check({**DEFAULT, 'output': {'type': 'int16', 'fraction_bits': 15}})


def test_classic_alone_says_what_it_cannot_do():
    classic = {**DEFAULT, 'method': 'classic'}
    refuse({**classic, 'output': {'type': 'int16', 'fraction_bits': 14}}, 1, '3.6', 'max_error', '"search"')
    refuse({**classic, 'input': {'type': 'int16', 'period': 360}}, 1, 'power of two', '"search"')


def test_its_own_test_fails_on_a_damaged_constant():
    generate(DEFAULT)
    source = Path('out/fpsin.c')
    whole = source.read_text()
    source.write_text(whole.replace('292421', '392421'))
    assert re.search(r'FAILED error: input -?\d+ gives -?\d+, expected', own_test(DEFAULT, status=1))
    # This leaves every result within max_error, so only the checksum can tell.
    source.write_text(whole.replace('292421', '292422'))
    assert re.fullmatch(r'FAILED checksum.*\n\d+ passed, 1 failed\n', own_test(DEFAULT, status=1))


@slow
def test_the_banner_regenerates_the_files():
    generate({**example('degrees'), 'description': 'a */ b\nc'})
    banner = re.search(r'^ \*   \{$.*?^ \*   \}$', Path('out/deg_sin.c').read_text(), re.S | re.M)[0]
    fpgen('-', '-o', 'again', input=re.sub(r'(?m)^ \*', '', banner))
    assert contents('again') == contents()


def test_two_files_link_with_cxx_under_arduino_macros():
    generate(DEFAULT)
    generate(example('thermistor'))
    Path('arduino.h').write_text('#define A1 15\n#define B1 1\n#define PI 3.14\n#define abs(x) 0\n'
                                 '#define min(a, b) 0\n#define max(a, b) 0\n#define bit(b) 0\n#define word(w) 0\n')
    Path('main.cpp').write_text('#include "out/fpsin.h"\n#include "out/ntc_celsius.h"\n'
                                'int main() { return fpsin(FPSIN_PERIOD / 4) != FPSIN_SCALE || ntc_celsius(0) < 12000; }\n')
    run('cc', *STRICT, '-include', 'arduino.h', '-c', 'out/fpsin.c', 'out/ntc_celsius.c')
    run('c++', *STRICT, '-include', 'arduino.h', 'main.cpp', 'fpsin.o', 'ntc_celsius.o', '-o', 'both')
    run('./both')
