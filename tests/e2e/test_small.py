"""Cores with no multiplier, 16-bit lanes, and the rule that chooses between designs."""
import json
from pathlib import Path

import pairs
import promises
from support import config, example, fpgen, generate, host_results, slow

SINE = config('sin', {'type': 'uint16', 'period': 65536}, {'type': 'int16', 'scale': 32767})
NTC = config('1/(1/298.15 + log(x/(1023 - x))/3950) - 273.15', {'type': 'uint16', 'min': 36, 'max': 998}, {'type': 'int16', 'scale': 10})


def test_shared_knots_need_no_product():
    for settings, target in (SINE, 'rv32e'), (NTC, 'attiny'):
        report = promises.check({**settings, 'target': target, 'optimize': 'speed', 'max_table_bytes': 300})
        assert report['multiplies'] == 0 and 'fx_knots' in Path('out/fx.c').read_text()


@slow
def test_a_product_by_a_constant_is_shifts_and_additions():
    for factor in 3, 255, 1000, 21845:
        settings = config(f'{factor}*x', {'type': 'int16'}, {'type': 'int32'}, target='rv32e', optimize='speed')
        assert generate(settings)['multiplies'] == 0
        assert list(host_results(settings, 'fx', [-32768, -1, 32767])) == [-32768 * factor, -factor, 32767 * factor]


@slow
def test_a_division_interpolates_the_arctangent():
    for target in 'attiny', 'rv32e':
        pairs.check(config('atan2', {'type': 'int16'}, {'type': 'uint16', 'period': 1024}, target=target))
        assert 'adds its share' in Path('out/fx.c').read_text()


def test_a_sine_fits_16_bit_lanes():
    settings = {**SINE, 'target': 'simd', 'array_name': 'many'}
    promises.check(settings)
    source = Path('out/fx.c').read_text()
    assert 'volatile' in source and 'uint32_t' not in source.replace('(uint32_t)', '')


def test_speed_spends_no_large_table_on_an_instruction_or_two():
    decibels = config('20*log10(x/65535)', {'type': 'uint16', 'min': 1}, {'type': 'int16', 'scale': 100}, target='rv32', optimize='speed')
    assert generate(decibels)['table_bytes'] < 100


def test_a_chip_with_no_divider_may_allow_division():
    generate({**example('gamma'), 'target': 'ch32v003', 'allow_division': True})


@slow
def test_a_chip_is_known_by_its_core_whatever_its_package():
    chips = {'cortex-m0': 'S32K116 LPC51U68 EFM32TG11B apm32f072 CH579M', 'cortex-m4': 's32k144 efm32tg840 arm926ej-s',
             'rv32': 'ch32v006 ARM7TDMI lpc2148 ch573 esp32-c3-mini', 'msp430': 'msp430f5529 MSP430FR2433',
             'avr': 'attiny202-ssn attiny402 stc15w408as nano mega', 'attiny': 'z80 attiny40-su attiny4-10 MSP430G2553IN20 atmega32u2-au'}
    for target, names in chips.items():
        for name in names.split():
            assert generate(config('x', {'type': 'uint8'}, {'type': 'uint8'}, target=name))['estimates']['target'] == target, name
    quotient = config('floor(50000/x)', {'type': 'uint16', 'min': 1}, {'type': 'uint16'}, target='ch32v006', allow_division=True)
    generate(quotient)
    assert ' / ' not in Path('out/fx.c').read_text()
    assert 'self-test' in fpgen('-', '--set', 'target=stm8s003', input=json.dumps(quotient)).stdout
