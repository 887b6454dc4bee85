"""Functions of several inputs, and those of one that must be composed."""
import json
import math
import random
import re
import xml.etree.ElementTree as xml
from functools import partial
from pathlib import Path

import tuples
from support import check_source, config, example, fpgen, generate, host_results, own_test, refuse, slow
from tuples import several

A, B = ('a', 'uint8'), ('b', 'uint8')
CASES = {
    'exact product and quotient': several('floor(a*b/c)', {'type': 'uint32'}, ('a', 'uint16'), ('b', 'uint16'), ('c', 'uint16', 1)),
    'signed rounded quotient': several('round(a/b) + trunc(a/7)', {'type': 'int32'}, ('a', 'int16'), ('b', 'int8'), where='b != 0'),
    'correctly rounded': several('a*b/255', {'type': 'uint8'}, A, B, max_error=0.5),
    'Q15 product': several('a*b', {'type': 'int16', 'fraction_bits': 15}, *((name, 'int16', -32768, 32767, 32768) for name in 'ab')),
    'length of three': several('sqrt(a^2 + b^2 + c^2)', {'type': 'uint16'}, *((name, 'int16') for name in 'abc'), target='avr'),
    'relative limit': several('(a - b)*(1 - b/a)/6.1', {'type': 'uint32', 'scale': 1000}, ('a', 'uint16', 1), ('b', 'uint16'),
                              where='b <= a', max_relative_error=0.001),
    'wrapped sum': several('atan2(a, b) + 3*c', {'type': 'uint16', 'period': 360}, ('a', 'int8'), ('b', 'int8'), ('c', 'int16', -999, 999, 100)),
    'many turns': several('a*sin(w*t)', {'type': 'int16'}, ('a', 'uint8'), ('w', 'uint16', 0, 999, 100), ('t', 'uint16', 0, 9999, 100)),
    'six inputs': several('(a*b + c)/(d + 300) - e*f/256', {'type': 'int16', 'scale': 10}, *((name, 'uint8') for name in 'abcdef'),
                          allow_int64=False, max_table_bytes=0),
    'polynomial of a ratio': several('133.4*v^3 - 255.9*v^2 + 857.4*v', {'type': 'uint16'}, A, B, parameters={'v': 'a/(b + 100)'}),
    'a large offset': {**several('a + sqrt(b)', {'type': 'int16', 'scale': 100}), 'inputs': [
        {'name': 'a', 'type': 'uint32', 'offset': 3 * 10**9, 'scale': 7, 'min': 3 * 10**9 - 90, 'max': 3 * 10**9 + 90}, {'name': 'b', 'type': 'uint8'}]},
    'a rounding after a choice': several('floor((1.25 + max(0, ceil((a - 3*b)/(4*b)))*6)*2^b/(100 if c == 0 else 300) + 0.99)', {'type': 'uint32'},
                                         A, ('b', 'uint8', 5, 9), ('c', 'uint8', 0, 1)),
    'pieces of a ratio': several('0 if a == 0 else 0.03*a - 0.06*a*(b/a)^1.5 if b/a <= 0.5 else 0.0014*a - 0.001*b if b/a <= 1.4 else 0',
                                 {'type': 'uint16'}, ('a', 'uint16'), ('b', 'uint16')),
    'ends that touch the range': several('a + t*(2*(b - a) + t*(a - 2*b + c))', {'type': 'int16'}, *((name, 'int16') for name in 'abc'),
                                         ('t', 'uint16', 0, 256, 256)),
    'two loops': several('floor(a/(b + 1)) + floor(b/(a + 1))', {'type': 'uint16'}, A, B),
}

for title, case in CASES.items():
    globals()['test_' + title.lower().replace(' ', '_')] = slow(
        partial(tuples.check, case), title.lower() in ('length of three', 'relative limit', 'wrapped sum', 'pieces of a ratio'))


@slow
def test_each_refusal_shows_a_tuple_and_the_mend():
    refuse(several('log(a - b)', {'type': 'int16'}, A, B), 2, 'no value at a = ', 'where')
    refuse(several('1/(7*a - 13*b - 50001)', {'type': 'int16'}, ('a', 'uint16'), ('b', 'uint16')), 2, 'no value at a = ')
    refuse(several('a*b', {'type': 'int16'}, A, B), 2, 'a = 255, b = 255', 'saturate')
    refuse(several('a + b', {'type': 'int16'}, A, B, where='a > 300'), 2, 'where')
    refuse(several('a + b', {'type': 'int16'}, A, B, monotonic=True), 2, 'monotonic')
    refuse(several('1000*floor(log(a + b + 1)*sqrt(a))', {'type': 'int32'}, A, B), 1, 'jumps', 'near a = ')


def test_a_rewritten_formula_hides_nothing():
    far, byte = ('a', 'uint16'), {'type': 'uint8'}
    refuse(several('b + (a - 21240)^max(0, 2 - abs(a - 21234))', {'type': 'int16'}, far, B), 2, 'a value near a = ')
    refuse(several('b + 0*tan(radians(a/100))', byte, far, B), 2, 'a = 9000')
    angle = 'atan2(a - 12.0000001, b)'
    twice = several(f'{angle} + sqrt(2)/4*({angle} + b/1000)', {'type': 'uint16', 'period': 256}, ('a', 'int8'), ('b', 'int8', -99, -50))
    done = fpgen('-', '--json', input=json.dumps(twice), status=None)
    assert done.returncode == 1 or tuples.check(twice, json.loads(done.stdout))
    tuples.check(several('a if a + 1e-200*1e-200 > a else b', byte, A, B))


@slow
def test_a_part_has_the_users_name_for_it():
    generate(example('dew_point'))
    source = Path('out/dew_point.c').read_text()
    assert 'int16_t dew_point(int16_t t, uint16_t rh)' in source and 'int32_t g = ' in source and '`log_rh` is log(0.01*rh)' in source
    assert generate(example('dew_point'), '--set', 'inputs.rh.max=9000')['domain'] == [[-4000, 8500], [100, 9000]]


def test_own_test_notices_damage():
    settings = example('ph')
    generate(settings)
    source = Path('out/probe_ph.c')
    source.write_text(source.read_text().replace('return (uint16_t)', 'return (uint16_t)(mv_in % 3u) ^ (uint16_t)'))
    assert 'FAILED error' in own_test(settings, status=1) and 'FAILED checksum' in own_test(settings, status=1)


def test_the_map_is_blank_outside_where():
    generate(several('sqrt(a - b)', {'type': 'uint8', 'scale': 10}, A, B, where='a >= b'), '--plot')
    cells = xml.parse('out/fx_error.svg').getroot().findall('{*}g/{*}path')
    assert 0.45 < len(cells) / (78 * 40) < 0.6 and len({cell.get('class') for cell in cells}) > 2


def test_explore_offers_rows_that_work():
    settings = CASES['Q15 product'] | {'function': 'a*b*b'}
    rows = json.loads(fpgen('-', '--explore', '--json', input=json.dumps(settings)).stdout)['trade_offs']
    report = generate(settings, *(f'--set={setting}' for setting in rows[-1]['set']))
    assert report['estimates']['flash'] == rows[-1]['flash'] and report['max_error'] <= rows[-1]['max_error']


@slow
def test_an_irregular_formula_of_one_input_is_composed():
    q16 = {'type': 'int32', 'fraction_bits': 16}
    settings = config('fmod(x, 3)', q16, q16)
    report = generate(settings)
    check_source(settings)
    rng = random.Random(1)
    codes = [-2**31, 2**31 - 1, *range(-3, 4), *(rng.randrange(-10000, 10000) * 3 * 65536 + rng.randint(-1, 1) for _ in range(999))]
    assert list(host_results(settings, 'fx', codes)) == [math.fmod(code, 3 * 65536) for code in codes]
    assert report['error_is_bound'] and 'backwards' not in Path('out/fx.h').read_text() and 'max_backward_step' not in report
    own_test(settings)


def test_where_leaves_a_gap_in_one_input():
    settings = config('1000/x', {'type': 'int8'}, {'type': 'int16'}, where='x != 0')
    generate(settings)
    codes = [code for code in range(-128, 128) if code]
    assert all(abs(result - 1000 / code) < 1 for code, result in zip(codes, host_results(settings, 'fx', codes)))
    assert 'all inputs where x != 0' in Path('out/fx.h').read_text() and own_test(settings).endswith(' 0 failed\n')
    squares = config('x*x/8', {'type': 'int8'}, {'type': 'int8'}, where='abs(x) < 10', max_error=0.5)
    generate(squares)
    assert list(host_results(squares, 'fx', [-9, 3, 7])) == [10, 1, 6]
    refuse({**settings, 'where': 'x != 1'}, 2, 'no value at x = 0')
    refuse({**settings, 'monotonic': True}, 2, 'where', 'monotonic')


def test_advice_names_no_tuple_that_where_leaves_out():
    message = refuse(several('log(a - b)', {'type': 'int16'}, A, B, where='a + b > 20'), 2, 'no value at a = ')
    assert sum(map(int, re.search(r'a = (\d+), b = (\d+)', message).groups())) > 20


def test_few_tuples_become_a_table():
    small = several('100*sin(a/3)*log(b + 1)/(a + b + 2)', {'type': 'int8'}, ('a', 'int8', -1, 5), ('b', 'uint8', 0, 7))
    for more in {'target': 'avr'}, {'max_error': 0.5}, {'where': 'a != b', 'optimize': 'speed'}:
        report = tuples.check(small | more)
        assert report['table_bytes'] == 56 and not report['multiplies'] and report['max_error'] <= 0.5
    turn = several('a*b*b*log(a + 2)', {'type': 'uint8', 'period': 200}, ('a', 'uint8', 0, 4), ('b', 'uint8', 0, 4))
    assert tuples.check(turn)['table_bytes'] == 25
    assert generate(small | {'max_table_bytes': 55})['table_bytes'] < 56
