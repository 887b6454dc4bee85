"""The spelling does not set the cost, integer code stays cheap, and a loss to float is said."""
import json
import random
import re
from functools import partial
from pathlib import Path

import tuples
from support import TARGETS, config, example, fpgen, generate, slow
from tuples import several

WORD = {'type': 'int16'}
X, Y, LIMIT = ('x', 'int16'), ('y', 'int16'), ('m', 'int16', 0, 32767)
SPELLINGS = {
    'clamp': (['clamp(x, -m, m)', '-m if x < -m else m if x > m else x', 'm if x >= m else max(-m, x)'], X, LIMIT),
    'largest': (['max(x, y, m)', '(x if x > m else m) if x > y else (y if y > m else m)'], X, Y, LIMIT),
    'distance': (['abs(x - y)/2 - 1', '(x - y)/2 - 1 if x > y else (y - x)/2 - 1', '(max(x, y) - min(x, y))/2 - 1'], X, Y),
}


@slow
def test_a_choice_whose_arms_meet_costs_what_its_corner_does():
    for texts, *inputs in SPELLINGS.values():
        reports = [tuples.check(several(text, WORD, *inputs, target='avr')) for text in texts]
        times = [report['estimates']['time'] for report in reports]
        assert max(times) <= 1.1 * min(times), texts


@slow
def test_a_sign_or_a_comparison_is_no_factor():
    for text in 'sign(x)*min(abs(x), m)', '(x > m)*x', 'm*((x > 0) - (x < 0))':
        assert not tuples.check(several(text, WORD, X, LIMIT))['multiplies']


@slow
def test_a_division_by_a_constant_is_no_loop():
    for target in 'cortex-m0', 'avr':
        assert not tuples.check(several('floor((floor(x/8) - y)/16)', WORD, X, Y, target=target))['multiplies']
        assert 'do {' not in Path('out/fx.c').read_text()
    assert tuples.check(several('floor((x - y)/10)', WORD, X, Y, target='cortex-m4'))['multiplies'] == 1


@slow
def test_allow_division_reaches_the_stages():
    percent = several('floor(100*a/b)', {'type': 'uint32'}, ('a', 'uint16'), ('b', 'uint16', 1), target='cortex-m4')
    for allowed in False, True:
        tuples.check(percent | {'allow_division': allowed})
        assert ('do {' in Path('out/fx.c').read_text()) != allowed


@slow
def test_only_the_arm_that_is_taken_costs_time():
    def time(text):
        return tuples.check(several(text, {'type': 'int32'}, ('a', 'uint16', 1), ('b', 'uint16', 1), target='avr'))['estimates']['time']
    both = time('floor(a/b) - floor(b/a)')
    assert time('floor(a/b) if a > 2*b else -floor(b/a)') < 0.6 * both
    assert re.search(r'if \(.*\n        do \{.*\} else \{.*\n        do \{', Path('out/fx.c').read_text(), re.S)


def check_nested_choices(seed):
    """Arms with loops, tables and shared work, within one another."""
    rng = random.Random(seed)
    arms = ['floor(a*9/(b + 1))', 'floor(b*7/(a + 3))', 'a*b/50', 'a*b/50 + b', 'sqrt(a)*3', 'a - b', '7', 'floor(a*9/(b + 1))*2 - a']

    def draw(depth):
        if not depth:
            return rng.choice(arms)
        test = f'{rng.choice(["a", "b", "a - b", "3*a + b"])} {rng.choice(["<", ">=", "=="])} {rng.randrange(5, 60)}'
        return f'({draw(rng.randrange(depth))} if {test} else {draw(depth - 1)})'
    tuples.check(several(f'{draw(3)} + {rng.choice([draw(1), "0"])} + a/4 + b/8', WORD, ('a', 'uint8', 0, 70), ('b', 'uint8', 0, 70), target=rng.choice(TARGETS)))


for number in range(6):
    globals()[f'test_nested_choices_{number}'] = slow(partial(check_nested_choices, number), number >= 3)


def test_the_summary_gives_the_cost_in_float():
    ph = {**example('ph'), 'function': 'mv/3 + neutral/5 - acid/7', 'target': 'avr'}
    report = generate(ph)
    assert report['soft_float']['time'] > 3 * report['estimates']['time'] and not report['warnings']
    assert f'in float     about {report["soft_float"]["time"]} cycles' in fpgen('-', input=json.dumps(ph)).stdout
    assert 'soft_float' not in generate(ph | {'target': 'msp430'})
    curve = config('c(x)', {'type': 'uint8'}, {'type': 'uint8'}, curves={'c': {'points': [[0, 0], [100, 200], [255, 255]]}})
    assert 'soft_float' not in generate(curve)


def test_a_loss_to_float_draws_a_warning():
    exact = several('floor(a*b/c)', {'type': 'uint32', 'saturate': True}, ('a', 'uint32', 0, 2**26), ('b', 'uint32', 0, 2**26), ('c', 'uint32', 1), target='avr')
    report = generate(exact)
    assert report['estimates']['time'] > report['soft_float']['time']
    assert re.search(r'in float only about \d+; to make it faster, try "optimize": "speed"', report['warnings'][0])


@slow
def test_a_guard_against_division_by_zero_stays():
    sides = ('x', 'int16', 1200, 1270), ('y', 'int16', 740, 810)
    for text in ('100 if (max(0, min(y - 777, (x - 1234)/(y - 777))) if y > 777 else 0) >= 0.5 else 20',
                 'floor(max(0, min(y - 777, (x - 1234)/(y - 777))) if y > 777 else 0)',
                 'x + (max(0, min(y - 777, sqrt(y - 777))) if y > 777 else 0)'):
        tuples.check(several(text, WORD, *sides, max_table_bytes=200))
