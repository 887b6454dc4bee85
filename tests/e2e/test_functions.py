"""Chosen formats and formulas: the shipped ones, and those where such code tends to go wrong."""
import re
from functools import partial
from pathlib import Path

import promises
from support import STANDARDS, config, example, examples, generate, host_results, is_narrow, narrowed, own_test, refuse, run, slow


def shipped(name):
    settings = narrowed(example(name))
    promises.check(settings)
    if is_narrow(settings):
        assert 'int64' not in Path(f'out/{settings["name"]}.c').read_text(), 'with no target, 16 bits need no 64-bit type'


for stem in sorted({*examples()} - {*STANDARDS}):
    globals()[f'test_example_{stem}'] = slow(partial(shipped, stem), stem in 'atan2 degrees dew_point exp ph q31 radians tanh tilt'.split())

PHASE = {'type': 'uint16', 'period': 65536}
Q15 = {'type': 'int16', 'scale': 32767}


def test_thirty_degrees_is_exactly_a_half():
    generate(example('degrees'))
    assert list(host_results(example('degrees'), 'deg_sin', [30, -30, 390, 32670])) == [5000, -5000, 5000, -10000]


@slow
def test_correct_rounding_needs_no_table():
    assert promises.check(config('sin', PHASE, Q15, max_error=0.5, max_table_bytes=0))['max_error'] <= 0.5


def test_a_loose_error_is_cheaper():
    tight, loose = (generate(config('sin', PHASE, Q15, max_error=limit)) for limit in (1, 200))
    assert loose['multiplies'] < tight['multiplies'] and loose['estimates']['flash'] < tight['estimates']['flash']


@slow
def test_q24_without_int64():
    promises.check(config('sin', {'type': 'int32', 'period': 2**24}, {'type': 'int32', 'fraction_bits': 24}, allow_int64=False))


@slow
def test_q31_of_a_short_period():
    promises.check(config('sin', {'type': 'int32', 'period': 2**20}, {'type': 'int32', 'fraction_bits': 31}, cos_name='fy'))


@slow
def test_an_odd_period_with_both_at_once():
    promises.check(config('sin', {'type': 'int16', 'period': 1001}, Q15, cos_name='fy', sincos_name='fz'))


def test_a_table_of_the_sine_is_still_mirrored():
    report = promises.check(config('sin', PHASE, Q15, target='avr', optimize='speed'))
    assert report['table_bytes'] > 0


@slow
def test_monotonic_on_a_wide_input():
    promises.check(config('sin', {'type': 'uint32', 'period': 2**24}, Q15, monotonic=True))


@slow
def test_one_short_polynomial_serves_every_octave():
    for formula, source, output in [
        ('20*log10(x/65535)', {'type': 'uint16', 'min': 1}, {'type': 'int32', 'fraction_bits': 12}),
        ('440*2^((x - 69)/12)', {'type': 'uint16', 'fraction_bits': 9}, {'type': 'uint32', 'fraction_bits': 8}),
        ('cbrt(x)', {'type': 'int32', 'min': -2**24, 'max': 2**24}, {'type': 'int32', 'fraction_bits': 12}),
        ('5 - sqrt(abs(x))', {'type': 'int16'}, {'type': 'int32', 'fraction_bits': 10}),
        ('1000/x', {'type': 'uint16', 'min': 1}, {'type': 'uint32', 'fraction_bits': 12}),
    ]:
        assert re.search('octave of|mantissa', promises.check(config(formula, source, output, target='cortex-m4'))['form'])


@slow
def test_samples_of_a_wide_domain_cover_its_seams_and_its_steep_end():
    q24 = {'type': 'int32', 'fraction_bits': 24}
    promises.check(config('acos(x)', {'type': 'int32', 'fraction_bits': 25, 'min': -2**25, 'max': 2**25}, q24))
    promises.check(config('1/x^2', {'type': 'int32', 'fraction_bits': 22, 'min': 41944, 'max': 5 * 2**22},
                          {'type': 'int32', 'fraction_bits': 16}, target='rv32', optimize='speed', max_table_bytes=8192))


def test_inputs_beyond_the_domain_count_as_its_ends():
    thermistor = example('thermistor')
    generate(thermistor)
    hot, hottest, cold, coldest = host_results(thermistor, 'ntc_celsius', [142, 0, 3995, 0x8000])
    assert hot == hottest > 12000 and cold == coldest < -3900
    assert '#define NTC_CELSIUS_INPUT_MIN INT32_C(142)' in Path('out/ntc_celsius.h').read_text()


@slow
def test_a_jump_and_a_saturated_pole():
    promises.check(config('x < 1234 ? x/3 : 9000 - x', {'type': 'uint16', 'max': 8000}, {'type': 'int16'}))
    promises.check(config('1/x', {'type': 'int16', 'fraction_bits': 8, 'offset': 0.5}, {'type': 'int16', 'fraction_bits': 10, 'saturate': True}))


def test_a_constant_and_the_identity():
    promises.check(config('0x2A', {'type': 'int32', 'min': 0, 'max': 9}, {'type': 'uint8'}))
    promises.check(config('x', {'type': 'uint16'}, {'type': 'uint16'}))


def test_names_that_the_code_would_use_itself():
    promises.check({**config('sin', {'type': 'uint8', 'period': 256}, Q15), 'name': 'angle', 'cos_name': 'half', 'sincos_name': 'sine'})


def test_refusals_name_the_input_and_the_mend():
    refuse(config('log(x)', {'type': 'uint16'}, {'type': 'int32', 'fraction_bits': 16}), 2, 'input 0', 'input.min to 1')
    refuse(config('exp(x)', {'type': 'int16', 'fraction_bits': 8}, {'type': 'int16', 'fraction_bits': 8}), 2, 'input 1243', 'saturate')
    refuse(config('sin', PHASE, {'type': 'int8', 'fraction_bits': 12}), 2, 'int8', 'int16')


def test_an_unmet_request_names_the_key_to_relax():
    refuse(config('abs(x - 100) + abs(x - 30)/2', {'type': 'uint8'}, {'type': 'uint16', 'scale': 100}, max_table_bytes=0,
                  max_error=1), 1, 'any larger limit', 'set max_table_bytes')
    refuse({**example('thermistor'), 'max_table_bytes': 0}, 1, 'best error reached', 'set max_table_bytes', 'raise max_error')


def test_a_wide_test_takes_all_and_builds_bare():
    wide = config('sin', {'type': 'int32', 'period': 4096}, Q15)
    generate(wide)
    own_test(wide, '--wrong', status=2)
    run('cc', '-DFX_TEST_BARE', '-ffreestanding', '-fno-stack-protector', '-c', 'out/fx.c', 'out/fx_test.c')
    assert run('nm', '-u', 'fx.o', 'fx_test.o').stdout.split() == ['fx.o:', 'fx_test.o:', 'U', 'fx']
    narrow = config('sin', {'type': 'int8', 'period': 100}, Q15)
    generate(narrow)
    assert ' 0 failed' in own_test(narrow, '--all')
