"""Routines: several outputs, settings, inputs that are not clamped, and units."""
import json
import re
from functools import partial
from pathlib import Path

import routines
from support import FILTERS, ROUTINES, UBSAN, example, fpgen, generate, host_results, own_test, refuse, run, slow


def side(name, kind, lo, hi, **more):
    return {'name': name, 'type': kind, 'min': lo, 'max': hi, **more}


PH = {'name': 'fx', 'function': '7 - 3*(mv - neutral)/(acid - neutral)', 'inputs': [side('mv', 'int16', 0, 3300)],
      'settings': [side('neutral', 'int16', 1300, 1700), side('acid', 'int16', 1850, 2250)],
      'output': {'type': 'uint16', 'scale': 100, 'max': 1400, 'saturate': True}}
SMALL = {'name': 'fx', 'inputs': [side('a', 'int8', -20, 20), side('b', 'uint8', 1, 12)], 'settings': [side('gain', 'uint8', 3, 9)],
         'parameters': {'m': 'log(b)*gain'},
         'outputs': [{'name': 'u', 'function': 'a*m', 'type': 'int16', 'scale': 10},
                     {'name': 'v', 'function': 'a/gain + m', 'type': 'int16', 'scale': 100, 'max_error': 4},
                     {'name': 'w', 'function': 'floor(a/b)', 'type': 'int8', 'max_error': 0.5}]}

for stem in sorted({*ROUTINES} - {*FILTERS}):
    globals()[f'test_example_{stem}'] = slow(partial(routines.check, example(stem), count=1500), stem != 'hsv')
for seed in range(8):
    globals()[f'test_random_routine_{seed}'] = slow(partial(routines.check_drawn, seed), seed not in (0, 2, 4))


def body_of(name):
    return re.search(rf'^\w+ {name}\(.*?^}}', Path('out/fx.c').read_text(), re.S | re.M)[0]


def test_each_output_keeps_its_own_limit_at_every_tuple():
    report = routines.check(SMALL)
    errors = [output['max_error'] for output in report['outputs']]
    assert errors[0] < 1 and errors[1] < 4 and errors[2] <= 0.5
    assert (report['max_error'], report['range']) == (errors[0], report['outputs'][0]['range'])


@slow
def test_init_does_the_work_of_the_settings_and_refuses_by_number():
    report = routines.check({**PH, 'target': 'cortex-m0'})
    assert report['multiplies'] == 1 and 'acid' not in re.sub(r'/\*.*?\*/', '', body_of('fx'), flags=re.S)
    answers = [routines.host_answers(PH, [(neutral, 1), (acid, 2), (0, routines.INIT)])[-1]
               for neutral, acid in ((1300, 2250), (1299, 2251), (1700, 1849), (1701, 2000))]
    assert answers == [0, 1, 2, 1]


def test_a_part_that_is_used_twice_is_one_function():
    wave = {'type': 'int16', 'fraction_bits': 12}
    routines.check({'name': 'fx', 'inputs': [side('a', 'uint16', 1, 4000), side('b', 'uint16', 1, 4000)],
                    'outputs': [{'name': 'u', 'function': 'log(a)/2', **wave}, {'name': 'v', 'function': 'log(b)/2', **wave}]})
    assert len(re.findall(r'^static .*\)$', Path('out/fx.c').read_text(), re.M)) == 1


def test_the_own_test_notices_each_wrong_output():
    generate(SMALL)
    source = Path('out/fx.c').read_text()
    for name in 'uvw':
        Path('out/fx.c').write_text(re.sub(rf'(result->{name} = .*;)', rf'\1 result->{name} ^= 16;', source))
        assert 'FAILED' in own_test(SMALL, status=1)


def test_an_input_that_breaks_its_promise_never_traps():
    """A compiler may drop a clamp that comes after an overflow, so the inputs themselves must be clamped."""
    common = {'name': 'fx', 'clamp_inputs': False, 'optimize': 'speed', 'output': {'type': 'int16', 'scale': 1000}}
    inputs = [side('a', 'int32', -100, 100), side('b', 'uint8', 4, 200)]
    for config in ({**common, 'function': 'exp((b - a*a)/5000)', 'inputs': inputs, 'target': 'cortex-m0', 'max_error': 0.6},
                   {**common, 'function': 'floor(a/b)', 'inputs': inputs, 'target': 'cortex-m4', 'allow_division': True, 'max_table_bytes': 0},
                   {**common, 'function': 'log(x)', 'input': side('x', 'int32', 20, 900)}):
        assert generate(config)['table_bytes'] or ' / ' in body_of('fx'), config
        assert 'The caller must keep' in ' '.join(Path('out/fx.h').read_text().replace('*', '').split())
        Path('all.c').write_text('#include "out/fx.c"\nvolatile int sink;\nint main(void) { for (int32_t i = -70000; i < 70000; i++) '
                                 f'sink = fx(i{", (uint8_t)i" * ("inputs" in config)}); }}\n')
        run('cc', *UBSAN, 'all.c', '-o', 'all')
        run('./all')


def test_no_two_macros_or_members_share_a_name():
    pair = {'name': 'fx', 'inputs': [side('a', 'int8', -9, 9), side('result_a', 'int8', -9, 9)]}
    product = {'name': 'a', 'function': 'a*result_a', 'type': 'int16', 'scale': 3}
    routines.check({**pair, 'outputs': [product, {**product, 'name': 'b'}]})
    refuse({**pair, 'outputs': [product, {**product, 'name': 'A'}]}, 2, 'letter case')
    refuse({**pair, 'outputs': [product, {**product, 'name': 'FX_H'}]}, 2, 'macros')


def test_a_coarse_turn_and_an_output_that_is_nearly_zero():
    routines.check({'name': 'fx', 'inputs': [side('a', 'uint8', 0, 200, period=4), side('b', 'uint16', 0, 1000)],
                    'outputs': [{'name': 'u', 'function': 'b*cos(a)', 'type': 'int16'},
                                {'name': 'v', 'function': '100*exp(-(b + 50))', 'type': 'int16'}]})


def test_one_input_that_is_promised_is_not_clamped():
    for kind in 'uint16', 'int32':
        config = {'name': 'fx', 'function': 'sqrt(x)', 'input': side('x', kind, 100, 900), 'output': {'type': 'uint8'},
                  'target': 'cortex-m0', 'max_table_bytes': 0}
        clamped = generate(config)['estimates']
        assert generate({**config, 'clamp_inputs': False})['estimates']['time'] < clamped['time']
        assert all(abs(result - code**0.5) < 1 for code, result in enumerate(host_results(config, 'fx', range(100, 901)), 100))
        assert own_test(config).endswith(' 0 failed\n')


def test_the_header_gives_the_description_and_the_units():
    generate({**SMALL, 'description': 'A made-up meter', 'inputs': [{**SMALL['inputs'][0], 'unit': 'mV'}, SMALL['inputs'][1]],
              'outputs': [{**SMALL['outputs'][0], 'unit': '°C'}, *SMALL['outputs'][1:]]})
    header = ' '.join(Path('out/fx.h').read_text(encoding='utf-8').replace('*', ' ').split())
    assert all(words in header for words in ('A made-up meter', 'a in mV', '0.1 °C', 'Exact'))


def test_a_refusal_names_the_output():
    pair = {'name': 'fx', 'inputs': [side('a', 'uint8', 0, 255), side('b', 'uint8', 0, 255)]}
    total = {'name': 'total', 'type': 'uint16', 'function': 'a + b'}
    refuse({**pair, 'outputs': [total, {'name': 'area', 'type': 'uint8', 'function': 'a*b'}]}, 2, 'area', 'a = 255')
    refuse({**pair, 'outputs': [total, {'name': 'ratio', 'type': 'uint8', 'function': 'a/b'}]}, 2, 'ratio', 'b = 0')
    refuse({**pair, 'outputs': [total, {'name': 'steps', 'type': 'uint16', 'function': '50*floor(log(a + 1)*log(b + 1))'}]}, 1,
           'steps', 'floor', 'outputs.steps.max_error')
    refuse({**pair, 'outputs': [total, total]}, 2, 'another output')
    refuse({**pair, 'outputs': [total, {'name': 'other', 'type': 'uint8'}]}, 2, 'other', 'no function')
    refuse({**pair, 'outputs': [total], 'output': {'type': 'uint8'}}, 2, 'outputs')
    refuse({**PH, 'settings': [side(f's{i}', 'uint8', 0, 9) for i in range(33)]}, 2, '32')
    refuse({**PH, 'settings': [side('mv', 'uint8', 0, 9)]}, 2, 'mv')


@slow
def test_hue_and_saturation_of_a_colour():
    """Intervals alone cannot see that each dividend is within its divisor."""
    routines.check({'name': 'fx', 'inputs': [side(name, 'uint8', 0, 255, scale=255) for name in 'rgb'],
                    'parameters': {'most': 'max(r, max(g, b))', 'least': 'min(r, min(g, b))', 'd': 'most - least'},
                    'outputs': [{'name': 'h', 'type': 'uint16', 'scale': 60,
                                 'function': 'd == 0 ? 0 : most == r ? (g - b)/d + 6*(g < b) : most == g ? (b - r)/d + 2 : (r - g)/d + 4'},
                                {'name': 's', 'type': 'uint8', 'scale': 255,
                                 'function': 'd == 0 ? 0 : most + least > 1 ? d/(2 - most - least) : d/(most + least)'}]}, count=2000)


def test_sixteen_inputs():
    names = [f'in_{letter}' for letter in 'abcdefghijklmnop']
    config = {'name': 'fx', 'inputs': [side(name, 'int16', -2000, 2000) for name in names],
              'outputs': [{'name': 'mean', 'function': f'({" + ".join(names)})/16', 'type': 'int16'},
                          {'name': 'dot', 'function': ' + '.join(f'{a}*{b}/4096' for a, b in zip(names[::2], names[1::2])), 'type': 'int16'}]}
    routines.check(config, count=300)
    refuse({**config, 'inputs': config['inputs'] + [side('y', 'int8', 0, 1)]}, 2, '16')


SOURCES = {
    'pointers.c': 'void f(float a, float b, float gain, float *u, float *v) { *u = a*gain; *v = a - b; }',
    'members.c': 'struct cal { float gain; }; struct out { float u, v; };\n'
                 'void f(const struct cal *c, float a, float b, struct out *o) { o->u = a*c->gain; o->v = a - b; }',
    'returned.c': 'typedef struct { float u, v; } pair; extern float gain;\n'
                  'pair f(float a, float b) { pair p; p.u = a*gain; p.v = a - b; return p; }',
    'nested.c': 'typedef union { float all[2]; struct { float u, v; } named; } pair; extern float gain;\n'
                'pair f(float a, float b) { const pair p = {.named = {.u = a*gain, .v = a - b}}; return p; }',
    'object.cpp': 'class Meter { float gain, u, v; public: void set(float g) { gain = g; }\n'
                  'void f(float a, float b) { u = a*gain; v = a - b; } };',
    'array.c': 'extern float gain; void f(float a, float b, float out[2]) { out[0] = a*gain; out[1] = a - b; }',
    'tuple.py': 'class Meter:\n    def __init__(self, gain):\n        self.gain = gain\n'
                '    def f(self, a, b):\n        return a*self.gain, a - b\n',
}
FORMULAS = [{'name': 'u', 'type': 'int16', 'function': 'a*gain'}, {'name': 'v', 'type': 'int16', 'function': 'a - b'}]


def test_results_and_settings_of_a_source():
    for file, text in SOURCES.items():
        Path(file).write_text(text)
        results = {'array.c': ['out[0]', 'out[1]'], 'tuple.py': [1, 2]}.get(file, 'uv')
        config = {**SMALL, 'parameters': {}, 'function_file': file, 'function_name': 'f',
                  'outputs': [{'name': name, 'type': 'int16', 'function_result': result} for name, result in zip('uv', results)]}
        routines.check(config, formulas={'outputs': FORMULAS}, count=200)


def test_from_proposes_the_outputs_and_the_settings():
    for file, text in SOURCES.items():
        Path(file).write_text(text)
        draft = fpgen('--from', file).stdout
        config = json.loads(re.sub('//.*', '', draft))
        names = {key: [own['name'] for own in config.get(key, [])] for key in ('inputs', 'settings', 'outputs')}
        assert names['inputs'] + names['settings'] == ['a', 'b', 'gain'] and len(names['outputs']) == 2, draft
        assert names['settings'] or file == 'pointers.c', draft
        for own in config['inputs'] + config.get('settings', []):
            own.update(min=-300, max=300)
        generate(config)


@slow
def test_each_option_knows_a_routine():
    Path('small.json').write_text(json.dumps(SMALL))
    fpgen('small.json', '--plot')
    assert 'u, v, w' in Path('out/fx_error.svg').read_text()
    fpgen('small.json', '--plot', '--check')
    fpgen('small.json', '--plot', '--check', '--set', 'settings.gain.max=8', status=1)


@slow
def test_each_explored_row_of_a_routine_can_be_chosen():
    Path('small.json').write_text(json.dumps({**SMALL, 'outputs': SMALL['outputs'][:2]}))
    rows = json.loads(fpgen('small.json', '--explore', '--json').stdout)['trade_offs']
    assert len({row['max_error'] for row in rows}) > 1
    for row in rows[0], rows[-1]:
        report = json.loads(fpgen('small.json', '--json', *(f'--set={own}' for own in row['set'])).stdout)
        assert (report['estimates']['time'], report['estimates']['flash']) == (row['time'], row['flash'])
