"""Filters and controllers: values that last from call to call."""
import json
import random
import re
from functools import partial
from pathlib import Path

import routines
import sequences
from support import FILTERS, ROOT, TARGETS, example, fpgen, generate, own_test, refuse, run, slow
from test_routines import side

X = side('x', 'int16', -8000, 8000)
GAIN = side('k', 'uint16', 300, 16384, fraction_bits=15)
WIDE = {'type': 'int16', 'saturate': True}


def routine(function, states, inputs=(X,), output=None, **more):
    """A state is its next value, or all its keys but the name."""
    return {'name': 'fx', 'function': function, 'inputs': list(inputs), 'output': output or {'type': 'int16'}, **more,
            'state': [{'name': name, **({'next': own} if isinstance(own, str) else own)} for name, own in states.items()]}


def first_order(formula, **more):
    return routine('now', {'y': 'now'}, parameters={'now': formula}, **more)


DIRECT_1 = routine('y', {'x1': 'x', 'x2': 'x1', 'y1': 'y', 'y2': 'y1'}, parameters={'y': '0.02*x + 0.04*x1 + 0.02*x2 + 1.56*y1 - 0.64*y2'})
DIRECT_2 = routine('0.9*(w - 1.6*w1 + w2)', {'w1': 'w', 'w2': 'w1'}, parameters={'w': 'x + 1.44*w1 - 0.81*w2'})
CASCADE = routine('v', {'a': '0.14*x + 1.2*u + b', 'b': '0.07*x - 0.48*u', 'c': '0.18*u + 1.4*v + d', 'd': '0.09*u - 0.76*v'},
                  parameters={'u': '0.07*x + a', 'v': '0.09*u + c'})
KINDS = {
    'a_stored_gain': first_order('y + k*(x - y)', settings=[GAIN]),
    'a_high_pass': routine('now', {'y': 'now', 'last': 'x'}, parameters={'now': 'a*(y + x - last)'}, output=WIDE,
                           settings=[side('a', 'uint16', 20000, 32400, fraction_bits=15)]),
    'a_dc_blocker': routine('now', {'y': 'now', 'last': 'x'}, parameters={'now': 'x - last + 0.995*y'}),
    'direct_form_1': DIRECT_1,
    'direct_form_2': DIRECT_2,
    'a_cascade': CASCADE,
    'an_envelope': first_order('y + (0.2 if abs(x) > y else 0.004)*(abs(x) - y)'),
    'a_peak_that_decays': first_order('max(abs(x), 0.99*y)'),
    'a_slew_limit': first_order('y + clamp(x - y, -rate, rate)', settings=[side('rate', 'uint8', 1, 200)]),
    'a_root_mean_square': routine('sqrt(now)', {'y': 'now'}, parameters={'now': 'y + (x*x - y)/64'}, inputs=[side('x', 'int16', -500, 500)]),
    'a_first_value': routine('y', {'y': {'next': '0.9*y + 0.1*x', 'initial': '1000/3'}}),
    'a_very_slow_filter': first_order('y + (x - y)/100000'),
    'a_filter_of_24_bits': first_order('0.999*y + 0.001*x', inputs=[side('x', 'int32', -2**23, 2**23 - 1)], output={'type': 'int32'}),
    'a_moving_mean': routine('(x + a + b + c)/4', {'a': 'x', 'b': 'a', 'c': 'b'}),
    'a_counter': routine('count', {'count': {'next': 'count + 1 if x > 0 else 0', 'max': 200}}),
    'hysteresis': routine('now', {'on': 'now'}, parameters={'now': '1 if x > 500 else 0 if x < -500 else on'}),
    'a_wide_sum': routine('total/1000000', {'total': {'next': 'total + x*x - 9000000', 'min': -1e10, 'max': 1e10}}),
    'a_pid': routine('clamp(kp*x + total + slope, -3000, 3000)', {'sum': 'total', 'last': 'x', 'd': 'slope'},
                     parameters={'total': 'clamp(sum + 0.013*x, -2000, 2000)', 'slope': '0.8*d + 0.5*(x - last)'},
                     settings=[side('kp', 'uint16', 0, 1000, fraction_bits=8)]),
    'a_complementary_filter': routine(
        'now', {'angle': 'now'}, parameters={'now': '0.98*(angle + rate*0.01) + 0.02*atan2(ay, az)*180/pi'}, max_error=2,
        inputs=[side('rate', 'int16', -8000, 8000, scale=131), side('ay', 'int16', -2000, 2000), side('az', 'int16', 500, 2000)],
        output={'type': 'int16', 'scale': 10}),
    'an_integral_that_drifts': routine('total', {'total': {'next': 'total + sin(x/4096)/100', 'min': -10, 'max': 10, 'max_drift': 1e-5}},
                                       output={'type': 'int16', 'fraction_bits': 11}),
    'two_outputs': {'name': 'fx', 'inputs': [X], 'parameters': {'low': 'y + (x - y)/20', 'high': 'x - low'}, 'state': [{'name': 'y', 'next': 'low'}],
                    'outputs': [{'name': 'low', 'type': 'int16'}, {'name': 'high', 'type': 'int16', 'max_error': 3}]},
}
QUICK = 'a_stored_gain', 'direct_form_1', 'an_envelope', 'a_slew_limit', 'an_integral_that_drifts'
for i, (title, kind) in enumerate(KINDS.items()):
    globals()[f'test_{title}'] = slow(partial(sequences.check, {**kind, 'target': TARGETS[i % 6]}), title not in QUICK)
for stem in FILTERS:
    globals()[f'test_example_{stem}'] = slow(partial(sequences.check, example(stem)))


def draw_filter(seed):
    """Stable linear sections in a row, with something that is not linear between them."""
    rng, parameters, states, signal = random.Random(seed), {}, {}, 'x'
    for name in 'ab'[:rng.randint(1, 2)]:
        radius, cosine = rng.choice([0.5, 0.9, 0.97]), rng.uniform(-0.9, 0.9)
        signal = rng.choice([signal, f'abs({signal})', f'clamp({signal}, -3000, 5000)', f'{signal}*x/8000'])
        parameters[name] = f'{1 - radius:.3f}*{signal} + {2 * radius * cosine:.4f}*{name}1 - {radius**2:.4f}*{name}2'
        states |= {f'{name}1': name, f'{name}2': f'{name}1'}
        signal = name
    return routine(signal, states, parameters=parameters, output=WIDE, target=rng.choice(TARGETS), max_error=rng.choice([1, 1, 0.7, 4]))


for seed in range(3):
    globals()[f'test_random_filter_{seed}'] = slow(partial(sequences.check, draw_filter(seed)))


@slow
def test_no_reachable_state_of_a_small_routine_passes_the_limit():
    for formula, in_c in (('y + (x - y)/13', None), ('max(abs(x)/2, 0.93*y)', 'fmax(fabs(x)/2, 0.93*y)'),
                          ('y + (x - y)*(0.3 if x > y else 0.07)', 'y + (x - y)*(x > y ? 0.3 : 0.07)')):
        report = generate(first_order(formula, inputs=[side('x', 'int8', -128, 127)], output={'type': 'int8'}, target='avr'))
        assert report['state'][0]['bits'] <= 17
        run('cc', '-O2', '-w', '-I.', f'-DNEXT(y,x)=({in_c or formula})', ROOT / 'tests/e2e/reachable.c', '-lm', '-o', 'reachable')
        assert 0.5 < float(run('./reachable').stdout) <= report['max_error'] < 1


@slow
def test_the_worst_sequence_of_a_linear_filter_fills_each_range():
    """It follows the signs of the impulse response, backwards."""
    for config in DIRECT_1, DIRECT_2, CASCADE:
        report, model, responses = generate(config), sequences.Model(config), []
        for call in range(400):
            model.call((int(call == 0),))
            responses.append(model.states)
        worst = [[(8000 if own[name] > 0 else -8000,) for own in reversed(responses)] for name in model.states]
        sizes = sequences.follow(config, report, worst)[1]
        assert all(sizes[state['name']] > 0.99 * state['range'][1] for state in report['state']), sizes


def test_the_own_test_notices_a_dead_band():
    config = first_order('y + (x - y)/51')
    scale = generate(config)['state'][0]['scale']
    source = Path('out/fx.c').read_text()
    Path('out/fx.c').write_text(re.sub(r'(context->y = )(?!INT)(.*);', rf'\1(\2) / {int(scale) // 8} * {int(scale) // 8};', source))
    assert 'FAILED error' in own_test(config, status=1)


def test_configure_keeps_the_state_and_changes_nothing_if_it_refuses():
    config = KINDS['a_stored_gain']
    assert generate(config)['holds_after_configure']
    call = [(0, routines.CALL), (0, routines.READ)]
    answers = routines.host_answers(config, [(4000, 0), (16384, 1), (0, routines.INIT), *call, (16385, 1), (0, routines.CONFIGURE), *call,
                                             (8192, 1), (0, routines.CONFIGURE), *call, (0, routines.INIT), *call])
    assert [answers[i] for i in (4, 6, 8, 10, 12, 15)] == [2000, 1, 3000, 0, 3250, 1000]


def test_each_refusal_names_the_state():
    refuse(first_order('1.01*y + x'), 1, 'state y has no bound', 'x = 8000', 'unstable')
    refuse(first_order('x - 1.01*y'), 1, 'state y has no bound')
    refuse(first_order('y + k*(x - y)', settings=[{**GAIN, 'min': 0}]), 1, 'state y', 'max_drift')
    refuse(routine('y > 100', {'y': 'y + (x - y)/9'}), 1, 'state y', 'jumps')
    refuse(first_order('y + (x - y)/9', max_error=0.5), 1, 'correctly rounded')
    refuse(first_order('y + (x - y)/9', where='y > -5'), 2, 'where', 'state y')
    refuse({**DIRECT_2, 'inputs': [side('x', 'int16', -32768, 32767)]}, 2, 'saturate')
    refuse(routine('y', {'y': {'next': 'x', 'min': 1, 'max': 5}}), 2, 'starts at 0')
    refuse(routine('y', {'y': {}}), 2, 'next')
    refuse(routine('y', {'y': {'next': 'x', 'type': 'int16'}}), 2, 'type')
    refuse(routine('x', {'x': 'x'}), 2, 'x')


def test_the_drift_that_is_offered_works():
    config = routine('y', {'y': {'next': 'y + x/sqrt(2)', 'min': -900, 'max': 900}})
    config['state'][0]['max_drift'] = float(re.search(r'"max_drift": ([\d.e-]+\d)', refuse(config, 1, 'add up'))[1])
    sequences.check(config, length=500)


SOURCES = {
    'static.c': 'float f(float x) { static float y = 5; y += (x - y)/20; return y; }',
    'global.c': 'float y = 5; void reset(void) { y = 0; }\nfloat f(float x) { y = 0.95f*y + 0.05f*x; return y; }',
    'member.cpp': 'class Filter { float y = 5; public: float f(float x) { return y += (x - y)/20; } };',
    'reference.cpp': 'static float y = 5; static void mix(float &kept, float x) { kept += (x - kept)/20; }\nfloat f(float x) { mix(y, x); return y; }',
    'branch.c': 'struct s { float y; }; struct s g = {5}, copy;\nfloat f(float x) { copy = g; if (x != g.y) g.y += (x - copy.y)/20; return g.y; }',
    'object.py': 'class Filter:\n    def __init__(self):\n        self.y = 5\n    def f(self, x):\n        self.y += (x - self.y)/20\n        return self.y\n',
    'global.py': 'y = 5\ndef f(x):\n    global y\n    y += (x - y)/20\n    return y\n',
}


@slow
def test_from_finds_the_state_of_a_source():
    for file, text in SOURCES.items():
        Path(file).write_text(text)
        config = json.loads(re.sub('//.*', '', fpgen('--from', file, '--set', 'function_name=f').stdout))
        assert config['state'] == [{'name': 'y'}], file
        formulas = routine('now', {'y': {'next': 'now', 'initial': 5}}, parameters={'now': 'y + (x - y)/20'})
        sequences.check(config | {key: formulas[key] for key in ('name', 'inputs', 'output')}, formulas, 300)


def test_a_member_may_have_the_name_of_a_parameter():
    formulas = routine('now', {'self_x': 'now'}, parameters={'now': 'self_x + (x - self_x)/20'})
    for file, text in (('same.py', 'class F:\n    def __init__(self):\n        self.x = 0\n    def f(self, x):\n        self.x += (x - self.x)/20\n        return self.x\n'),
                       ('same.cpp', 'struct F { float x = 0; float f(float x) { return this->x += (x - this->x)/20; } };')):
        Path(file).write_text(text)
        config = json.loads(re.sub('//.*', '', fpgen('--from', file).stdout))
        assert [own['name'] for own in config['inputs'] + config['state']] == ['x', 'self_x']
        sequences.check(config | {key: formulas[key] for key in ('name', 'inputs', 'output')}, formulas, 300)


@slow
def test_a_ring_buffer_whose_count_changes_in_a_branch():
    Path('ring.c').write_text('struct ring { float old[3]; int at, count; };\nfloat f(struct ring *r, float x) { r->old[r->at] = x; r->at = (r->at + 1) % 3;\n'
                              'if (r->count < 3) r->count++; return (r->old[0] + r->old[1] + r->old[2])/r->count; }')
    config = json.loads(re.sub('//.*', '', fpgen('--from', 'ring.c').stdout))
    assert 'settings' not in config
    parameters = {f'new_{i}': f'x if at == {i} else old_{i}' for i in range(3)}
    nexts = {**{f'old_{i}': f'new_{i}' for i in range(3)}, 'at': '(at + 1) % 3', 'count': 'min(count + 1, 3)'}
    formulas = routine('(new_0 + new_1 + new_2)/min(count + 1, 3)', {own['name']: nexts[own['name']] for own in config['state']}, parameters=parameters)
    sequences.check(config | {key: formulas[key] for key in ('name', 'inputs', 'output')}, formulas, 300)


def test_a_source_that_could_be_misread_is_refused_or_says_so():
    def config_for(text, file='case.c', **state):
        Path(file).write_text(text)
        return {'name': 'fx', 'function_file': file, 'function_name': 'f', 'inputs': [X], 'state': [{'name': 'y', **state}], 'output': {'type': 'int32'}}
    step = '(int x) { static int y; int d = x - y; y = x; return d; }\n'
    refuse(config_for(f'static int a{step} static int b{step} int f(int x) {{ return b(a(x)); }}'), 2, 'two variables', 'rename')
    refuse(config_for('int f(int x) { static double y; unsigned char u = (int)(2000*y*(1 - y)); y = x/16000.0 + 0.5; return u; }', min=0, max=1), 2, '0 to 255')
    refuse(config_for('int f(int x) { static unsigned char y; int old = y; y = x > 0; return old; }', initial=300), 2, 'integer type')
    built = config_for('struct L { double y = 0; L() { y = 400; } }; static L l; double f(double x) { return l.y += (x - l.y)/8; }', 'case.cpp')
    assert 'constructor' in ' '.join(generate(built)['assumes'])


def test_the_summary_shows_what_drift_does():
    """Each step is under the drift that is allowed, so the state may never move."""
    Path('slow.json').write_text(json.dumps(routine('1000*y', {'y': {'next': 'y + sqrt(2)/9000 + x*1e-9', 'max': 9, 'max_drift': 0.01}})))
    summary = fpgen('slow.json').stdout
    assert 'drift of the states is not included' in summary and float(re.search(r'with drift +([\d.]+)', summary)[1]) > 10


def test_an_array_of_a_source_is_a_delay_line():
    Path('mean.c').write_text('float f(float x) { static float old[2]; float sum = x + old[0] + old[1]; old[1] = old[0]; old[0] = x; return sum/3; }')
    formulas = routine('(x + old_0 + old_1)/3', {'old_0': 'x', 'old_1': 'old_0'})
    config = json.loads(re.sub('//.*', '', fpgen('--from', 'mean.c').stdout))
    report = sequences.check(config | {key: formulas[key] for key in ('name', 'inputs', 'output')}, formulas, 300)
    assert [(state['kind'], state['bytes']) for state in report['state']] == [('exact', 2)] * 2


@slow
def test_each_option_knows_state():
    Path('filter.json').write_text(json.dumps(first_order('y + (x - y)/51')))
    assert re.search(r'state +y from -8000.* bits in 4 bytes', fpgen('filter.json', '--plot').stdout)
    assert 'step' in Path('out/fx_error.svg').read_text()
    fpgen('filter.json', '--plot', '--check')
    fpgen('filter.json', '--check', '--set', 'state.y.initial=3', status=1)
    rows = json.loads(fpgen('filter.json', '--explore', '--json').stdout)['trade_offs']
    report = json.loads(fpgen('filter.json', '--json', *(f'--set={own}' for own in rows[-1]['set'])).stdout)
    assert len(rows) > 1 and report['max_error'] <= rows[-1]['max_error'] + 1e-6
