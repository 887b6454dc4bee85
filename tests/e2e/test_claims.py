"""What the summary, the header and the generated test say is so."""
import json
import re
from pathlib import Path

import promises
import review
import tuples
from support import ROOT, config, example, fpgen, generate, host_results, own_test, refuse, slow
from tuples import several


@slow
def test_no_target_means_no_int64_at_16_bits():
    for bits in 13, 14, 15:
        summary = fpgen(ROOT / 'configs/default.json', '--set', f'output.fraction_bits={bits}', '--set', 'max_error=1').stdout
        assert 'int64' not in Path('out/fpsin.c').read_text() and 'setting target' not in summary


def test_int64_without_a_target_comes_with_a_hint():
    wide = json.dumps(config('hypot', {'type': 'int32'}, {'type': 'uint32'}, max_error=0.5))
    assert 'setting target may give faster C' in fpgen('-', input=wide).stdout
    assert 'int64' in Path('out/fx.c').read_text()
    assert 'setting target' not in fpgen('-', '--set', 'target=cortex-m4', input=wide).stdout


@slow
def test_a_dead_zone_is_dead():
    for more in {}, {'monotonic': False}, {'max_table_bytes': 0}:
        dead = config('x < 0 ? 0 : x^2', {'type': 'int8', 'scale': 127}, {'type': 'int16', 'scale': 10000}, max_error=500, **more)
        promises.check(dead)
        assert set(host_results(dead, 'fx', range(-128, 1))) == {0}


@slow
def test_a_saturated_tail_is_at_its_limit():
    for source in {'type': 'uint16', 'scale': 1000, 'max': 4095}, {'type': 'uint32', 'scale': 10**6, 'max': 4095000}:
        tail = config('x^3', source, {'type': 'uint16', 'scale': 1000, 'max': 20000, 'saturate': True}, max_error=40)
        promises.check(tail)
        assert set(host_results(tail, 'fx', [source['scale'] * x // 1000 for x in range(2715, 5000)])) == {20000}


def test_a_dead_band_needs_no_table():
    stick = config('abs(x) < 0.1 ? 0 : x^3/2 + x/2', {'type': 'int16', 'scale': 2000, 'min': -2000, 'max': 2000},
                   {'type': 'int16', 'scale': 1000}, max_error=8, max_table_bytes=0)
    promises.check(stick)
    assert set(host_results(stick, 'fx', range(-199, 200))) == {0}


def test_a_clipped_sine_is_flat_on_top():
    promises.check(config('sin', {'type': 'uint16', 'period': 4096}, {'type': 'int16', 'scale': 40000, 'saturate': True}, max_error=300))


NOISE = config('sin(x^2)', {'type': 'uint16', 'scale': 7}, {'type': 'int16', 'scale': 32767}, max_error=0.5)


@slow
def test_no_table_is_out_of_a_cores_reach():
    refuse({**NOISE, 'input': {**NOISE['input'], 'max': 16383}, 'target': 'avr'}, 1, 'address a larger table')


@slow
def test_a_large_table_draws_a_warning_and_stops_an_avr_build():
    report = generate({**NOISE, 'input': {**NOISE['input'], 'max': 16383}})
    assert report['table_bytes'] == 32768 and re.search('32768 bytes.* input.max', report['warnings'][0])
    assert re.search(r'#if defined\(__AVR__\)(?:(?!#else).)*#error', Path('out/fx.c').read_text(), re.S)
    report = generate({**example('sqrt'), 'optimize': 'speed', 'max_table_bytes': 10**6})
    assert 'set optimize to size' in report['warnings'][0]


@slow
def test_the_generated_test_needs_no_arithmetic_of_the_host():
    for function, source, output in [
        ('exp(x)/(1 + exp(x))', {'type': 'int16'}, {'type': 'uint16', 'scale': 65535}),
        ('x == 0 ? 1/6 : (x - sin(x))/x^3', {'type': 'int32', 'fraction_bits': 24, 'min': -99999, 'max': 99999},
         {'type': 'int32', 'fraction_bits': 30}),
        ('cbrt(3*x - 0.9)', {'type': 'int16', 'scale': 1000, 'min': 0, 'max': 1000}, {'type': 'int32', 'fraction_bits': 16}),
    ]:
        case = config(function, source, output)
        generate(case)
        assert ' 0 failed' in own_test(case) and not re.search('long double|math.h', Path('out/fx_test.c').read_text())
        code = Path('out/fx.c')
        code.write_text(re.sub(r'return (.*);\n}\n$', rf'return ({output["type"]}_t)((\1) ^ 1);\n}}\n', code.read_text()))
        assert 'FAILED' in own_test(case, status=1)


@slow
def test_the_review_finds_each_kind_of_fault():
    generate(example('tanh'))
    source = Path('out/q15_tanh.c').read_text()
    assert not review.faults(source, 'q15_tanh')
    for old, new, fault in (('piece', 'piece2', 'numbered'), ('`within`', '`ratio`', 'unknown'), ('+ t (', '+ z (', 'unknown'),
                            ('return ', 'return' + 90 * ' ', 'too wide')):
        assert old in source and any(fault in found for found in review.faults(source.replace(old, new), 'q15_tanh')), old


def test_the_comment_of_a_clamp_is_true():
    """Its numbers are those of the C, which are not the domain's where a table ends sooner."""
    settings = example('ntc_table')
    generate(settings)
    low, below, high, above = map(int, re.search(r'below (\d+), the result is (\S+)\. Above (\d+), it is (\S+)\. ',
                                                 Path('out/ntc_from_table.c').read_text()).groups())
    results = host_results(settings, settings['name'], range(65536))
    assert set(results[:low]) == {below} != {results[low]} and set(results[high + 1:]) == {above} != {results[high]}
    header = Path('out/ntc_from_table.h').read_text()
    assert 'ohms = 10000*x/(4095 - x)' in header and 'celsius() = a smooth curve' in header and 'in units of 1/100' in header


@slow
def test_a_table_reads_as_a_reviewer_expects():
    generate(example('tanh'))
    lines = Path('out/q15_tanh.c').read_text().splitlines()
    assert any('Takes x in Q12 and returns f(x) in Q15' in line for line in lines)
    rows = [line for line in lines if re.match(r'    \{.*\}, /\* \d+ (down )?to \d+ \*/$', line)]
    ends = [int(number) for row in rows for number in re.findall(r'\d+', row.split('/*')[1])]
    assert ends == sorted(ends, reverse='down' in rows[0]) and all(abs(a - b) == 1 for a, b in zip(ends[1::2], ends[2::2]))
    assert len({line.index('}') for line in rows}) == 1
    assert f'q15_tanh_rows[{len(rows)}]' in '\n'.join(lines) and sum('q15_tanh_rows' in line for line in lines) == 2
    assert not any(re.match(r'    \w+ = ', line) for line in lines)


def test_a_bound_in_units_is_rounded_up():
    q7 = [(name, 'int8', -128, 127, 128) for name in 'ab']
    product = several('a*b', {'type': 'int8', 'fraction_bits': 6}, *q7, max_error=0.5)
    summary = fpgen('-', input=json.dumps(product)).stdout
    for text in summary, Path('out/fx.h').read_text():
        assert all(2**-7 <= float(figure) < 0.0079 for figure in re.findall(r'0\.0078\d*(?= in your|\.\s)', text))
    assert '(0.00782 in your units)' in summary and generate(product)['max_error_in_units'] >= 2**-7


@slow
def test_a_range_is_near_the_true_one():
    q14 = [(name, 'int16', -32768, 32767, 2**14) for name in 'ab']
    least, most = tuples.check(several('a/(1 + abs(b))', {'type': 'int16', 'scale': 1000}, *q14, where='abs(a) <= 1'))['range']
    assert -1260 < least <= -1000 and 1000 <= most < 1260
    assert generate(several('a*b - a*b*b', {'type': 'int16', 'scale': 1000}, ('a', 'uint8', 0, 255, 255), ('b', 'uint8', 0, 255, 255)))['range'][1] < 255


def test_the_header_says_whether_a_period_wraps():
    turn = {'type': 'int16', 'period': 360, 'min': 0, 'max': 359}
    for settings, words in [(config('x', {'type': 'int16', 'period': 360}, {'type': 'int8', 'scale': 10}), 'The angle wraps'),
                            ({**several('a*sin(t)', {'type': 'int8'}), 'inputs': [{'name': 'a', 'type': 'int8', 'min': -99, 'max': 99}, {'name': 't', **turn}]},
                             'The angle t does not wrap')]:
        generate(settings)
        assert words in Path('out/fx.h').read_text().replace('\n * ', ' ')


def test_a_scale_that_is_not_whole_has_whole_macros():
    generate(config('x/2', {'type': 'uint8', 'scale': 3.3}, {'type': 'uint8'}))
    header = Path('out/fx.h').read_text()
    assert re.search(r'_SCALE_NUMERATOR INT32_C\(33\).*_SCALE_DENOMINATOR INT32_C\(10\)', header, re.S) and 'links floating-point code' in header
