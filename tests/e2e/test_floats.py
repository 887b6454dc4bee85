"""float_name: a function of floats around the integer one."""
import json
import math
import random
import re
import struct
from fractions import Fraction
from functools import partial
from pathlib import Path

from support import STRICT, TARGETS, UBSAN, config, domain_of, example, fpgen, generate, host_results, refuse, run, slow, type_range
from test_routines import SMALL
from tuples import exact, scale_of

BITS = {'name': 'bits', 'input': {'type': 'uint32'}, 'output': {'type': 'uint32'}}
GAMMA = {**example('gamma'), 'float_name': 'gamma_of'}


def own_test(name, *flags, arguments=(), compiler='cc', status=0):
    run(compiler, '-O2', *STRICT, *flags, f'out/{name}.c', f'out/{name}_test.c', '-o', 'own_test')
    return run('./own_test', *arguments, status=status).stdout


def passes_each_way(case):
    generate(case)
    for compiler, fpu in ('cc', 0), ('cc', 1), ('c++', 0):
        assert own_test(case['name'], *UBSAN, f'-D{case["name"].upper()}_USES_FPU={fpu}', compiler=compiler).endswith(' 0 failed\n')


CASES = {'a_wave': example('degrees'), 'a_pair': {**example('atan2'), 'input': {'type': 'int8', 'scale': 50}}, 'a_routine': SMALL,
         'an_angle_of_a_routine': example('park'), 'a_controller': example('pi'), 'a_dac': example('dac')}
for title, case in CASES.items():
    globals()[f'test_{title}'] = slow(partial(passes_each_way, {**case, 'float_name': 'of_floats'}), title != 'a_routine')


def draw_side(rng):
    kind = rng.choice(['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32'])
    lo, hi = type_range(kind)
    first = rng.choice([lo, lo, rng.randint(lo, hi - 9)])
    return {'type': kind, 'min': first, 'max': rng.choice([hi, hi, rng.randint(first + 5, hi)]),
            'scale': rng.choice([1, 256, 0.125, 10, 1000, -100, 4095, 1240.909, 3e-7, 7e12]),
            'offset': rng.choice([0, 0, 0.5, 7, 100.3, first])}


def as_float(bits):
    return struct.unpack('<f', struct.pack('<I', bits % 2**32))[0]


def check_conversions(seed):
    """The integer function gives its own code back, so both conversions show. Fractions are the reference."""
    rng = random.Random(seed)
    side = draw_side(rng)
    generate({'name': 'fx', 'float_name': 'same', 'inputs': [{**side, 'name': 'x'}, {'name': 'idle', 'type': 'uint8'}], 'function': 'x',
              'output': side, 'target': rng.choice(TARGETS)})
    moved = Fraction(re.search(r'moves x by at most ([\d.e+-]*\d)', ' '.join(Path('out/fx.h').read_text().replace('*', '').split()))[1])
    (lo, hi), scale, offset = domain_of(side), scale_of(side), exact(side['offset'])
    codes = [lo, hi, int(offset), *(rng.randint(lo, hi) >> rng.choice([0, 0, 7, 20]) for _ in range(300))]
    near = [struct.unpack('<I', struct.pack('<f', (code + half - offset) / scale))[0] for code in codes for half in (0, 0.5, -0.5)]
    patterns = [(bits + step) % 2**32 for bits in near + [0, 0x7F800000, 0xFF800000] for step in (-1, 0, 1)] + [rng.getrandbits(32) for _ in range(300)]
    for fpu in 0, 1:
        Path('bits.c').write_text(f'#define FX_USES_FPU {fpu}\n#include "out/fx.c"\n'
                                  'uint32_t bits(uint32_t n) { union { float f; uint32_t n; } own = {.n = n}; own.f = same(own.f, 0); return own.n; }')
        for pattern, result in zip(patterns, host_results(BITS, 'bits', patterns, '.')):
            value = as_float(pattern)
            code = lo if math.isnan(value) else min(max(value * scale + offset if math.isinf(value) else Fraction(value) * scale + offset, lo), hi)
            true, found = (code - offset) / scale, Fraction(as_float(result))
            assert abs(found - true) <= moved + (abs(found) + abs(offset / scale)) / 2**22, (side, fpu, value, float(found))
            if not fpu and hi - lo < 2**16 > abs(lo) and side['scale'] in (1, 256, 10, 1000, -100, 4095) and side['offset'] in (0, 7, 0.5):
                assert abs(round(found * scale + offset) - code) <= Fraction(1, 2), (side, value)


for seed in range(24):
    globals()[f'test_conversions_{seed}'] = slow(partial(check_conversions, seed), seed >= 3)


@slow
def test_each_float_of_one_input():
    generate({**config('x*x', {'type': 'int16', 'scale': 1000}, {'type': 'uint16', 'scale': 50}), 'float_name': 'squared'})
    assert own_test('fx', '-DFX_USES_FPU=0', arguments=['--all']).endswith(' 0 failed\n')


def test_the_header_gives_the_added_error_of_a_steep_function():
    """At 1.49, the true value is 329 from that at the nearest code."""
    generate(config('1000/x', {'type': 'uint8', 'min': 1}, {'type': 'uint16', 'scale': 10}, float_name='distance'))
    assert 329 < float(re.search(r'up to about (\d+)', ' '.join(Path('out/fx.h').read_text().replace('*', '').split()))[1]) < 502


def test_the_own_test_notices_a_wrong_conversion():
    generate(config('x/2', {'type': 'int8', 'scale': 10}, {'type': 'int16', 'scale': 100}, float_name='half'))
    source = Path('out/fx.c').read_text()
    Path('out/fx.c').write_text(source.replace('? -0.5f : 0.5f', '? -0.4f : 0.5f'))
    assert 'FAILED float form' in own_test('fx', '-DFX_USES_FPU=1', status=1)


def test_the_float_form_replaces_the_function_of_a_source():
    Path('level.c').write_text('float level(float volts, int raw) { return volts*raw/8; }\n')
    draft = fpgen('--from', 'level.c').stdout
    assert '"float_name": "level"' in draft
    case = json.loads(re.sub('//.*', '', draft)) | {'name': 'fx', 'float_name': 'level', 'output': {'type': 'int16', 'scale': 10}}
    case['inputs'] = [{'name': 'raw', 'type': 'int16', 'min': -50, 'max': 1023}, {'name': 'volts', 'type': 'uint8', 'scale': 100}]
    assert not generate(case)['warnings']
    Path('caller.c').write_text('float level(float volts, int raw);\nint main(void) { return level(2, 400) != 100 || level(2, -70000) != -12.5f; }\n')
    run('cc', '-DFX_USES_FPU=0', 'caller.c', 'out/fx.c', '-o', 'caller')
    run('./caller')
    assert 'level agrees' in own_test('fx', '-DFX_TEST_SOURCE', '-I.', '-w')
    case['inputs'][0]['offset'] = 5
    assert 'other parameters' in ' '.join(generate(case)['warnings'])


def test_a_name_or_a_format_that_cannot_serve_is_refused():
    refuse({**GAMMA, 'float_name': GAMMA['name']}, 2, 'float_name', 'taken')
    refuse({**SMALL, 'float_name': 'fx_init'}, 2, 'float_name', 'taken')
    refuse(config('x', {'type': 'int8', 'scale': 1e30}, {'type': 'int8', 'scale': 1e30}, float_name='same'), 2, 'float_name', 'scales')
