"""What is found depends on the function and its limits, and exact forms are exact."""
import math
import re
import random
from pathlib import Path

from support import check_source, config, generate, host_results, refuse, slow

Q12 = {'type': 'int16', 'fraction_bits': 12}
# Each row is one function. Its limits are small enough for the search to see every input.
SPELLINGS = [
    ('tanh(x)', '1 - 2/(exp(2*x) + 1)', 'sinh(x)/cosh(x)'),
    ('min(exp(x), 7)', 'exp(min(x, log(7)))', 'x < log(7) ? 2^(x/log(2)) : 7'),
    ('sqrt(abs(x))', '(x^2)^0.25', 'x < 0 ? sqrt(-x) : x^0.5'),
    ('sin(x)', 'cos(x - pi/2)', '2*sin(x/2)*cos(x/2)'),
]


def score(settings):
    estimates = generate(settings)['estimates']
    return estimates['time'] if settings['optimize'] == 'speed' else estimates['flash'] + estimates['time'] / 2


@slow
def test_respelling_and_loosening_cost_no_more():
    rng = random.Random(1)
    for spellings in SPELLINGS:
        first, other = rng.sample(spellings, 2)
        base = config(first, {'type': 'int16', 'fraction_bits': 8, 'min': -1500, 'max': 1500}, {'type': 'int16', 'scale': 1000},
                      target=rng.choice(['cortex-m0', 'cortex-m4', 'rv32']), optimize=rng.choice(['size', 'speed']))
        cost = score(base)
        for change in {'function': other}, {'max_error': rng.choice([1.5, 2, 3, 8])}:
            assert score({**base, **change}) <= 1.05 * cost, (base, change)


def results_of(settings, codes):
    generate(settings)
    check_source(settings)
    return dict(zip(codes, host_results(settings, 'fx', codes)))


@slow
def test_exact_roots_and_quotients():
    cases = [('floor(sqrt(x))', 'uint16', 0, math.isqrt, {'target': 'avr'}),
             ('round(sqrt(256*x))', 'uint16', 0, lambda x: (math.isqrt(1024 * x) + 1) // 2, {'optimize': 'speed'}),
             ('floor(x*3300/4095)', 'uint16', 0, lambda x: x * 3300 // 4095, {'target': 'cortex-m0'}),
             ('trunc(x/10)', 'int16', -32768, lambda x: int(x / 10), {}),
             ('floor(2000000/x)', 'uint16', 1, lambda x: 2000000 // x, {'target': 'rv32', 'allow_division': True})]
    for function, source, least, truth, more in cases:
        codes = range(least, 5000)
        results = results_of(config(function, {'type': source, 'min': least, 'max': codes[-1]}, {'type': 'int32'}, **more), codes)
        assert results == {code: truth(code) for code in codes}, function


def test_a_window_mirrors_exactly():
    results = results_of(config('0.5 - 0.5*cos(2*pi*x/1023)', {'type': 'uint16', 'max': 1023}, {'type': 'uint16', 'scale': 32767}), range(1024))
    assert all(results[code] == results[1023 - code] for code in results) and results[0] == 0


def test_a_formula_with_a_period():
    results = results_of(config('sin(x) + sin(3*x)/6', {'type': 'int16', 'period': 600}, Q12), range(-32768, 32768))
    assert all(abs(result - 4096 * (math.sin(math.pi * code / 300) + math.sin(math.pi * code / 100) / 6)) < 1 for code, result in results.items())
    assert all(results[code] == results[code % 600] == -results[(code + 300) % 600] == -results[-code % 600] for code in results)


@slow
def test_the_peak_of_a_wave_needs_no_row_of_its_own():
    results = results_of(config('sin(x) + sin(3*x)/6', {'type': 'uint16', 'period': 65536}, {'type': 'int16', 'scale': 32767},
                                target='cortex-m0'), range(16380, 16389))
    rows = int(re.search(r'fx_rows\[(\d+)\] FX_FLASH', Path('out/fx.c').read_text())[1])
    assert rows & (rows - 1) == 0, 'a quarter turn and its peak would have one row more than a power of two'
    assert all(abs(result - 32767 * 5 / 6) < 1 for result in results.values())


def test_an_odd_function_may_be_clamped_on_one_side():
    for low, high in (-32768, 500), (-500, 32767):
        settings = config('x/(1 + abs(x))', {'type': 'int16', 'scale': 100, 'min': -900, 'max': 900},
                          {'type': 'int16', 'scale': 1000, 'min': low, 'max': high, 'saturate': True}, max_table_bytes=512)
        assert all(abs(result - max(low, min(high, 1000 * code / (100 + abs(code))))) < 1
                   for code, result in results_of(settings, range(-900, 901)).items())


def test_a_pole_is_clamped():
    results = results_of(config('20*log10(x)', {'type': 'uint8', 'scale': 255}, {'type': 'int8', 'saturate': True}), range(256))
    assert (results[0], results[255]) == (-128, 0) and results[1] in (-48, -49)


def test_31_bits_without_a_64_bit_type():
    settings = config('exp(x)', {'type': 'int32', 'fraction_bits': 16, 'min': 600000, 'max': 681391},
                      {'type': 'int32', 'fraction_bits': 16}, allow_int64=False, optimize='speed', max_table_bytes=8192)
    assert all(abs(result - 65536 * math.exp(code / 65536)) < 1 for code, result in results_of(settings, range(600000, 681392)).items())


def test_hopeless_rounding_names_its_limit():
    refuse(config('log(x)', {'type': 'uint32', 'min': 1}, {'type': 'int32', 'scale': 999}, max_error=0.5), 1, '140,000', '0.502')


@slow
def test_no_target_needs_no_table_where_narrow_products_will_do():
    settings = config('(sqrt(15.27 - 2.31*x) - 3.908)/-0.01155', {'type': 'uint32', 'fraction_bits': 24, 'max': 2**24 - 1},
                      {'type': 'int32', 'fraction_bits': 16})
    assert generate(settings)['estimates']['flash'] < 200
