"""atan2 and hypot. tests/unit/test_pairs.c plants faults for their verifier."""
import json
from pathlib import Path
from xml.etree import ElementTree

import pairs
from support import config, fpgen, generate, host_results, own_test, refuse, slow

ANGLE = config('atan2', {'type': 'int8'}, {'type': 'uint8', 'period': 256})
LENGTH = config('hypot', {'type': 'int8'}, {'type': 'uint8'})


@slow
def test_edges_of_a_signed_turn():
    results = pairs.check(config('atan2', {'type': 'int16'}, {'type': 'int16', 'period': 65536}, target='avr', optimize='speed'))
    expected = {(0, 0): 0, (0, -1): -32768, (0, -32768): -32768, (-32768, 0): -16384, (-32768, -32768): -24576,
                (1, 0): 16384, (-1, -1): -24576, (300, 300): 8192}
    assert {pair: results[pair] for pair in expected} == expected


@slow
def test_q16_radians():
    q16 = config('atan2', {'type': 'int32'}, {'type': 'int32', 'fraction_bits': 16}, target='cortex-m4', optimize='speed',
                 allow_division=True)
    assert pairs.check(q16)[0, -1] in (205887, 205888)
    steep, shallow = host_results(q16, 'fx', [(65536, 1), (65536, 113512)])
    assert steep in (102942, 102943) and shallow in (34314, 34315)


@slow
def test_a_coarse_angle_in_fine_codes_is_exact_on_the_diagonals():
    for period in 2**32, 360000000:
        coarse = config('atan2', {'type': 'int32'}, {'type': 'int32', 'period': period}, max_error=1500, target='cortex-m4',
                        optimize='speed')
        assert pairs.check(coarse)[300, 300] == period // 8


def test_a_short_vector_keeps_its_length():
    assert pairs.check(config('hypot', {'type': 'int32'}, {'type': 'uint32'}, max_error=0.5))[256, 256] == 362


def test_a_call_is_the_same_function():
    generate(ANGLE)
    source = Path('out/fx.c').read_text()
    generate({**ANGLE, 'function': 'atan2 (y, x)'})
    assert Path('out/fx.c').read_text() == source
    assert generate({**LENGTH, 'parameters': {'hypot': 7}})['worst_input'] == -128


def test_own_test_notices_damage():
    generate(LENGTH)
    source = Path('out/fx.c')
    source.write_text(source.read_text().replace('return ', 'return (x == -128 && y == 5) ? (uint8_t)7 : '))
    assert 'FAILED unchanged by' in own_test(LENGTH, '--all', status=1)


@slow
def test_plot_and_explore():
    generate(ANGLE, '--plot')
    labels = ' '.join(ElementTree.parse('out/fx_error.svg').getroot().itertext())
    assert 'angle of the pair' in labels and 'length of the pair' in labels
    rows = json.loads(fpgen('-', '--explore', '--json', input=json.dumps(LENGTH)).stdout)['trade_offs']
    assert min(row['max_error'] for row in rows) <= 0.5 and len({row['time'] for row in rows}) > 1


def test_refusals():
    refuse({**LENGTH, 'output': {'type': 'int8'}}, 1, 'saturate')
    refuse({**ANGLE, 'output': {'type': 'uint8', 'period': 360}}, 1, '359', 'output.period')
    refuse({**LENGTH, 'output': {'type': 'uint8', 'period': 256}}, 2, 'only with', 'atan2')
    refuse({**ANGLE, 'output': {'type': 'uint8', 'period': 256, 'scale': 3}}, 2, 'both give')
    refuse({**ANGLE, 'function': 'x*y'}, 2, '"inputs"')
    refuse({**ANGLE, 'function': 'ata n2'}, 2, 'ata')
    for change in {'input': {'type': 'int8', 'min': 0}}, {'input': {'type': 'int8', 'offset': 1}}, {'monotonic': True}, \
            {'max_relative_error': 0.1}, {'array_name': 'fy'}:
        refuse({**LENGTH, **change}, 2, 'cannot be used with "hypot"')
