"""Configs that cost little more than their neighbours, and advice that works when it is followed."""
import json
import re

import promises
from support import config, fpgen, generate, refuse, slow

Q8 = {'type': 'int16', 'fraction_bits': 8}


def costs_about_the_same(case, **narrower):
    own = promises.check(case)['estimates']['flash']
    assert own < 2 * generate({**case, 'input': {**case['input'], **narrower}})['estimates']['flash']


@slow
def test_both_sides_of_a_pole_share_a_polynomial():
    for text, source in ('1/x', Q8), ('1/x^2', Q8), ('3/(1 - x)', {**Q8, 'min': -9000, 'max': 9000}):
        costs_about_the_same(config(text, source, {**Q8, 'saturate': True}, target='cortex-m4'), min=300)


def test_an_exponential_may_have_a_long_tail():
    costs_about_the_same(config('2^x', {'type': 'int16', 'fraction_bits': 11, 'max': 28672}, {'type': 'int32', 'fraction_bits': 16},
                                target='cortex-m4'), min=-16384)


@slow
def test_a_clamped_line_is_a_line():
    for text, output in ('x*125/65536 - 6', {'min': 0, 'max': 10000}), ('x*175/65535 - 45', {'min': -4000}), ('x/70', {'max': 5000}):
        assert promises.check(config(text, {'type': 'uint16'}, {'type': 'int16', 'scale': 100, 'saturate': True, **output}))['multiplies'] <= 2


@slow
def test_a_step_that_costs_nothing_does_not_stall_the_search():
    assert promises.check(config('atan2', {'type': 'int8'}, {'type': 'uint16', 'period': 1022}, target='simd', optimize='speed',
                                     allow_int64=False))['table_bytes'] <= 1024
    assert generate(config('x^2/2^34', {'type': 'uint32'}, {'type': 'uint32'}, target='simd', max_error=2**22))['degree'] == 2


def test_no_fallback_drops_a_limit():
    noise = config('floor(100*sin(x^2))', {'type': 'uint16', 'max': 1999}, {'type': 'int8'}, optimize='speed')
    refuse(noise, 1, 'set max_table_bytes to 2048')


@slow
def test_no_warning_for_a_signed_term_of_an_unsigned_sum():
    promises.check(config('max(tanh(x), -0.5)', {'type': 'int32', 'scale': 6554, 'offset': 17, 'min': -32753, 'max': 32787},
                          {'type': 'int32', 'scale': 1050000, 'offset': 100}, target='avr', optimize='speed'))


@slow
def test_each_piece_of_advice_works():
    for case in [config('sin(x^2)', {'type': 'uint8'}, {'type': 'int8', 'scale': 100}, max_table_bytes=16),
                 config('atan2', {'type': 'int8'}, {'type': 'uint8', 'period': 16}, max_error=0.5),
                 config('log(x - 3)', {'type': 'int8'}, Q8)]:
        fix = fpgen('-', input=json.dumps(case), status=None).stderr.split('fix: ')[1]
        fix = fix.replace('input.min and input.max to "auto"', 'input.min to auto and input.max to auto')
        choices = [re.findall(r'([a-z_.0-9]+) to ([\w.-]*\w)', choice) for choice in fix.split(', or ')]
        assert choices[0], fix
        for choice in filter(None, choices):
            generate(case, *(f'--set={key}={value}' for key, value in choice))
