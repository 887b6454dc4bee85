"""Closed forms, periods and symmetries give what the formula as it is written does."""
import json
import os
import random
import re
from fractions import Fraction
from math import ceil, floor, trunc
from pathlib import Path

import promises
from support import config, contents, fpgen, generate, host_results, refuse, slow

BYTE, WORD = {'type': 'uint8'}, {'type': 'int32'}


@slow
def test_a_rounded_quotient_is_exact_whatever_cancels():
    rng = random.Random(1)
    roundings = {'floor': floor, 'ceil': ceil, 'trunc': trunc, 'rint': round}
    for rounding, exact in [*roundings.items()] * 2:
        slope, start, gain = rng.randint(-999, 999), rng.choice([0, -1, 1]) * rng.randrange(2**rng.randint(8, 52)), rng.choice([1, 3, -1001])
        below, step = rng.choice([(2, 0), (6, 0), (7, 0)] + [(300, 1)] * (abs(start) < 2**20))
        less = start // below * gain
        case = config(f'{rounding}((x*{slope} + {start})/({below} + {step}*x))*{gain} - {less}', BYTE, WORD)
        generate(case)
        assert list(host_results(case, 'fx', range(256))) == \
            [exact(Fraction(x * slope + start, below + step * x)) * gain - less for x in range(256)], case['function']
        fpgen('-', '-o', 'plain', input=json.dumps(case), env={**os.environ, 'FPGEN_NO_AVX2': '1'})
        assert contents('plain') == contents()


def test_ties_to_even_need_no_table():
    for target in 'avr', 'cortex-m0':
        assert not promises.check(config('rint(x/10)', {'type': 'int32', 'min': -99999, 'max': 99999}, WORD, target=target))['table_bytes']


def test_algebra_cancels_no_gap():
    for text in 'floor(sqrt(-x)*sqrt(-4))', 'floor(1/(1/(x - 77)))', 'floor(x + 0*(1/(x - 200)))':
        refuse(config(text, BYTE, {**WORD, 'saturate': True}), 2, 'undefined')


def test_a_pole_is_not_monotone_wherever_it_falls():
    for pole in 4096, 1024, 3000, 4095.9:
        refuse(config('c(x)', BYTE, WORD, curves={'c': {'inverse_of': f'10000*x/({pole} - x)', 'min': 0, 'max': 8192}}), 2, str(pole))
    for first in -40, -39:
        refuse(config('c(x)', BYTE, WORD, curves={'c': {'points': [[first, 3], [10, 2], [40, 1]], 'variable': '1/x'}}), 2, 'variable')


def claims_of(case):
    promises.check(case)
    return re.findall(r'Exactly (\w+)', Path('out/fx.h').read_text().replace('\n * ', ' '))


def test_a_symmetry_of_a_part_is_not_claimed():
    assert not claims_of(config('t(x)', {'type': 'uint16', 'max': 1023}, {'type': 'int16'},
                                curves={'t': {'points': [[0, 400], [100, 200], [1023, 0]]}}))
    assert not claims_of(config('rint(3300/(x + 255))', BYTE, {'type': 'int8'}, target='msp430', max_error=0.7))
    assert not claims_of(config('x < 9 ? x^2 : 81 + x', {'type': 'int8', 'min': -5}, {'type': 'int16'}))
    assert claims_of(config('x^3', {'type': 'int8', 'min': -5, 'max': 30}, {'type': 'int16'})) == ['odd']


@slow
def test_a_wave_keeps_every_symmetry_within_its_period():
    for period in 360, 362:
        assert {'repeated', 'even'} <= set(claims_of(config('sin(x)^2', {'type': 'int16', 'period': period}, {'type': 'uint16', 'scale': 10000})))
    assert 'even' in claims_of(config('sin(x)^2', {'type': 'int16', 'period': 361}, {'type': 'uint16', 'scale': 10000}))


@slow
def test_a_period_is_found_on_a_long_domain():
    long = {'type': 'uint32', 'max': 2**21}
    for text, source in [('sin(x/50)', long), ('abs(sin(x/70)) + cos(x/35)/4', long), ('exp(sin(x*pi/200))/3', long),
                         ('abs(mod(x, 1000) - 500)/500', long), ('cos(x)', {'type': 'int32', 'scale': -9, 'min': -2**20, 'max': 2**20})]:
        report = promises.check(config(text, source, {'type': 'int16', 'scale': 127}))
        assert report['estimates']['flash'] < 300, text
        assert 'FX_INPUT_SCALE' in Path('out/fx.h').read_text()


def test_the_audit_refuses_no_sound_reference():
    tenths = {'type': 'int16', 'scale': 10, 'saturate': True}
    for text, source in [('floor(x/10)/10 - 0.3', BYTE), ('tan(x)', {'type': 'int16', 'period': 360, 'min': -90, 'max': 270}),
                         ('log(x)', {'type': 'int16', 'period': 360, 'min': 0, 'max': 360})]:
        fpgen('-', '--list-files', input=json.dumps(config(text, source, tenths)))


def test_a_period_is_found_in_any_order_of_terms():
    for text in 'sin(100*x)/100 + sin(x)', 'sin(x/3 + sin(x))':
        promises.check(config(text, {'type': 'int32', 'scale': 100, 'min': 0, 'max': 200000}, {'type': 'int8', 'scale': 20}))
