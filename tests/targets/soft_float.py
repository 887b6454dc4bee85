"""Measures formulas in soft float, and fails if fpgen's estimate of one is too far out.

--prices measures each operation alone, and prints the rows of gen/target/soft_float.c."""
import math
import multiprocessing
import random
import struct
import sys
from pathlib import Path

import cores
import routines
from support import arguments, domain_of, example, generate_once, in_empty_folder, scale

TOLERANCE = 0.5  # a routine's time depends on its operands, and routines share code
CORES = [core for core in cores.CORES if core != 'msp430']  # Debian has no C library for it
# In the order of enum float_operation: the C, and the range of each operand.
OPERATIONS = [('(float)(bits_of(a) & 0x7fff)', 1, 2), ('from_bits((int32_t)a)', 1, 30000), ('a + b', -100, 100), ('a*b', -100, 100),
              ('from_bits(a < b)', -100, 100), ('a/b', 1, 100), ('floorf(a)', -1000, 1000), ('sqrtf(a)', 0, 1000), ('expf(a)', -8, 8),
              ('logf(a)', 0.01, 1000), ('powf(a, b)', 0.1, 5), ('sinf(a)', -6.3, 6.3), ('tanf(a)', -1.5, 1.5), ('atanf(a)', -4, 4),
              ('asinf(a)', -1, 1), ('tanhf(a)', -4, 4)]
# The bytes of each are counted on top of the first few: the conversions and an addition, or for a function a product too.
BEFORE = [0, 1, 2, 3, 3, 3] + [4] * 10
Q15 = {'type': 'int16', 'fraction_bits': 15}
FORMULAS = {
    'q15': (example('q15'), 'f = sinf(x);'),
    'gamma': (example('gamma'), 'f = powf(x, 2.2f);'),
    'dew_point': (example('dew_point'), 'const float g = 17.62f*t/(243.12f + t) + logf(rh/100); f = 243.12f*g/(17.62f - g);'),
    'tilt': (example('tilt'), 'f = atan2f(-ax, sqrtf(ay*ay + az*az))*57.29578f;'),
    'ph': (example('ph'), 'f = 7 - 3*(mv - neutral)/(acid - neutral);'),
    'blend': ({'name': 'blend', 'function': 'y + k*(x - y)', 'output': Q15,
               'inputs': [{'name': 'x', **Q15}, {'name': 'y', **Q15}, {'name': 'k', **Q15, 'min': 0}]}, 'f = y + k*(x - y);'),
    'choice': ({'name': 'choice', 'function': 'x > y ? exp(y - 1) : x*y/2', 'output': Q15,
                'inputs': [{'name': 'x', **Q15}, {'name': 'y', **Q15}]}, 'f = x > y ? expf(y - 1) : x*y/2;'),
    'barometer': (example('barometer'), '''
        const float d = raw_t/131072 - t1/8192, fine = (raw_t/16384 - t1/1024)*t2 + d*d*t3, w = fine/2 - 64000;
        const float zero = (w*w*p6/32768 + w*p5*2)/4 + p4*65536, gain = (1 + (p3*w*w/524288 + p2*w)/524288/32768)*p1;
        const float p = (1048576 - raw_p - zero/4096)*6250/gain;
        celsius = fine/5120; pascals = p + (p9*p*p/2147483648.0f + p*p8/32768 + p7)/16;'''),
    'hsv': (example('hsv'), '''
        const int i = (int)(6*hue); const float f = 6*hue - i, v = value, s = saturation;
        const float p = v*(1 - s), q = v*(1 - s*f), t = v*(1 - s*(1 - f));
        red = i == 0 ? v : i == 1 ? q : i < 4 ? p : i == 4 ? t : v; green = i == 0 ? t : i < 3 ? v : i == 3 ? q : p;
        blue = i < 2 ? p : i == 2 ? t : i < 5 ? v : q;'''),
    'park': (example('park'), '''
        const float s = sinf(angle), c = cosf(angle), beta = (ia + 2*ib)*0.57735027f; d = ia*c + beta*s; q = beta*c - ia*s;'''),
    'low_pass': (example('low_pass'), 'static float y; f = y += (x - y)/51;'),
    'biquad': (example('biquad'), '''
        static float z1, z2; const float part = 0.003916127f*x;
        f = part + z1; z1 = part + part + 1.815341f*f + z2; z2 = part - 0.8310056f*f;'''),
    'pi': (example('pi'), '''
        static float sum; const float miss = want - seen; sum += ki*miss; sum = sum < -limit ? -limit : sum > limit ? limit : sum;
        f = kp*miss + sum; f = f < -limit ? -limit : f > limit ? limit : f;'''),
}
PREAMBLE = '#include <math.h>\n#include <stdint.h>\n'


def build(core, text):
    Path('soft.c').write_text(PREAMBLE + text)
    return cores.build(core, ['soft.c'], 'soft', '-Os', '-fno-math-errno')


def build_operations(core, expressions):
    """All of them are linked, and the last is run."""
    others = ''.join(f'if (bits_of(b) == {i}) return {text};' for i, text in enumerate(expressions[:-1]))
    return build(core, 'typedef union { int32_t n; float f; } word;\n'
                       '#define from_bits(v) ((word){.n = (v)}).f\n#define bits_of(v) ((word){.f = (v)}).n\n'
                       f'float soft(float a, float b) {{ {others} return {expressions[-1]}; }}\n')


def price(core, index):
    text, lo, hi = OPERATIONS[index]
    rng = random.Random(index)
    calls = [struct.unpack('<2I', struct.pack('<2f', rng.uniform(lo, hi), rng.uniform(lo, hi))) for _ in range(200)]
    before = [operation[0] for operation in OPERATIONS[:BEFORE[index]]]
    with in_empty_folder():
        time = cores.simulate(build_operations(core, [text]), calls, ['uint32'] * 2, 'uint32')[1]
        return time, build_operations(core, before + [text]).flash - (build_operations(core, before).flash if before else 0)


def step(side):
    return math.tau / side['period'] if 'period' in side else 1 / scale(side)


def values_of(sides):
    return ''.join(f'const float {side["name"]} = {side["name"]}_code*{step(side)}f;' for side in sides)


def parameters_of(sides):
    return [f'{side["type"]}_t {side["name"]}_code' for side in sides]


def code_of(value, output):
    return f'({output["type"]}_t)(int32_t)({value}*{float(scale(output))}f)'


def measure_function(config, statements, core):
    inputs, output = [{'name': 'x', **side} for side in arguments(config)], config['output']
    image = build(core, f'{output["type"]}_t soft({", ".join(parameters_of(inputs))})\n'
                        f'{{ float f; {values_of(inputs)} {statements} return {code_of("f", output)}; }}\n')
    calls = [call for call in cores.sample(config, core, 1024)
             if all(lo <= code <= hi for code, (lo, hi) in zip(call if len(inputs) > 1 else [call], map(domain_of, inputs)))]
    return cores.simulate_config(image, calls, config)[1], image.flash


def measure_routine(config, statements, core):
    """As in a maker's driver, the settings are stored as they come, and converted in each call."""
    config = {'outputs': [{**config.get('output', {}), 'name': 'f'}]} | {key: value for key, value in config.items() if key != 'state'}
    settings, outputs = config.get('settings', []), config['outputs']
    parameters = ', '.join(['const soft_context *context'] * bool(settings) + parameters_of(config['inputs']) + ['soft_result *result'])
    init = 'int soft_init(soft_context *context, const soft_settings *settings)'
    members = [''.join(f'{side["type"]}_t {side["name"]};' for side in sides) for sides in (settings, outputs)]
    Path('soft.h').write_text(f'#include <stdint.h>\ntypedef struct {{ {members[1]} }} soft_result;\n'
                              + f'typedef struct {{ {members[0]} }} soft_settings, soft_context;\n{init};\n' * bool(settings)
                              + f'void soft({parameters});\n')
    loads = ''.join(f'const {own} = context->{side["name"]};' for own, side in zip(parameters_of(settings), settings))
    stores = ''.join(f'result->{side["name"]} = {code_of(side["name"], side)};' for side in outputs)
    image = build(core, '#include "soft.h"\n' + f'{init} {{ *context = *settings; return 0; }}\n' * bool(settings)
                  + f'void soft({parameters}) {{ float {", ".join(side["name"] for side in outputs)};'
                    f'{loads} {values_of(routines.variables(config))} {statements} {stores} }}\n')
    calls = routines.commands(config, routines.sample({**config, 'clamp_inputs': False}, 200)[::4])
    return cores.simulate_routine(core, {**config, 'name': 'soft'}, Path(), calls, '-Os', '-fno-math-errno')[1], image.flash


def measure(name, core):
    """The config's own prototype, around its formula in floats."""
    config, statements = FORMULAS[name]
    with in_empty_folder():
        time, flash = (measure_routine if routines.has_structs(config) else measure_function)(config, statements, core)
    return {'time': time, 'flash': flash, 'estimates': generate_once({**config, 'target': core})[1]['soft_float']}


def main():
    cores.prepare()
    with multiprocessing.Pool() as pool:
        if '--prices' in sys.argv:
            for core in CORES:
                print(f'{core}:', ', '.join(f'{{{time}, {flash}}}' for time, flash in pool.starmap(price, [(core, i) for i in range(len(OPERATIONS))])))
            return 0
        chosen = {name: cores.half_of(CORES, config['name']) if '--quick' in sys.argv else CORES for name, (config, _) in FORMULAS.items()}
        rows = {name: dict(zip(own, pool.starmap(measure, [(name, core) for core in own], 1))) for name, own in chosen.items()}
    print(f'\n| In soft float | {" | ".join(CORES)} |\n|{" --- |" * (len(CORES) + 1)}')
    for name, cells in rows.items():
        print(f'| `{name}` |', *('{time}/{flash} |'.format(**cells[core]) if core in cells else '|' for core in CORES))
    misses = [(abs(cell['estimates'][key] / cell[key] - 1), f'{name} on {core}: {key} is {cell[key]}, estimated at {cell["estimates"][key]}')
              for name, cells in rows.items() for core, cell in cells.items() for key in ('time', 'flash')]
    failures = [text for miss, text in misses if miss > TOLERANCE]
    print(f'\nEstimates are out by {sum(miss for miss, _ in misses) / len(misses):.1%} on average, and {max(misses)[0]:.1%} at most.')
    print(*(f'FAIL {text}' for text in failures), sep='\n')
    print(f'{len(misses) - len(failures)} passed, {len(failures)} failed')
    return bool(failures)


if __name__ == '__main__':
    sys.exit(main())
