"""Each shape of function with each key: the result is checked C or a clear refusal, and never a crash."""
import json
import math
import os
import random
from functools import partial
from pathlib import Path

from support import TARGETS, check_source, domain, fpgen, host_results, own_test, slow

BYTE = {'type': 'uint8'}
SOURCE = 'float f(int x) { if (x < 20) return 0; return (x - 20)*0.7f; }\n'
# Each has its keys and its true value at a code.
SHAPES = {
    'quotient': ({'function': 'floor(x/3)', 'input': BYTE}, lambda code: code // 3),
    'root': ({'function': 'sqrt(x)', 'input': BYTE}, math.sqrt),
    'sinusoid': ({'function': 'sin', 'input': {**BYTE, 'period': 256}}, lambda code: math.sin(code * math.tau / 256)),
    'period': ({'function': 'abs(sin(x))*9', 'input': {**BYTE, 'period': 100}}, lambda code: abs(math.sin(code * math.tau / 100)) * 9),
    'flat_end': ({'function': 'min(x*x/90, 70)', 'input': BYTE}, lambda code: min(code * code / 90, 70)),
    'curve': ({'function': 'c(x)', 'input': BYTE, 'curves': {'c': {'points': [[0, 0], [100, 50], [255, 81]], 'interpolation': 'linear'}}},
              lambda code: min(code / 2, 30 + code / 5)),
    'source_file': ({'function_file': 'f.c', 'input': BYTE}, lambda code: max(code - 20, 0) * 0.7),
}
# `input` and `output` are merged into the shape's own.
KEYS = [{'where': 'x != 3'}, {'where': 'x > 1'}, {'max_error': 0.5}, {'max_error': 3}, {'max_relative_error': 0.05}, {'monotonic': False},
        {'monotonic': True}, {'optimize': 'speed'}, {'max_table_bytes': 0}, {'allow_int64': False}, {'allow_division': True},
        {'array_name': 'fx_all'}, {'cos_name': 'fx_cos'}, {'sincos_name': 'fx_both'}, {'method': 'classic'}, {'description': 'A test.'},
        {'input': {'min': 10, 'max': 90}}, {'output': {'max': 40, 'saturate': True}}, {'output': {'offset': 7}}]
SEED = int(os.environ.get('FPGEN_CROSSED', 0))


def check(shape, keys, target):
    """Returns whether it gave C."""
    own, function = SHAPES[shape]
    settings = {'name': 'fx', **own, 'output': {'type': 'int16', 'scale': 100 if shape == 'sinusoid' else 1}, 'target': target}
    for more in keys:
        settings |= {key: settings[key] | value if key in ('input', 'output') else value for key, value in more.items()}
    Path('f.c').write_text(SOURCE)
    done = fpgen('-', '--json', input=json.dumps(settings), status=None)
    assert done.returncode in (0, 1, 2) and (not done.returncode or 'error: ' in done.stderr and '\n  fix: ' in done.stderr), (settings, done.stderr)
    if done.returncode:
        return False
    check_source(settings)
    assert own_test(settings).endswith(' 0 failed\n'), settings
    output, (first, last) = settings['output'], domain(settings)
    unit = math.tau / settings['input']['period'] if 'period' in settings['input'] else 1
    codes = [code for code in range(first, last + 1) if eval(settings.get('where', '1'), {'x': code * unit})]
    offset = output.get('offset', 0)
    for code, result in zip(codes, host_results(settings, 'fx', codes)):
        reach = output.get('max', math.inf) - offset
        true = min(max(function(code) * output['scale'], -reach if shape == 'sinusoid' else -math.inf), reach)
        limit = max(settings.get('max_error', 1), settings.get('max_relative_error', 0) * abs(true))
        assert abs(result - offset - true) < limit + 1e-6, (settings, code, result)
    return True


def cross(shape):
    """Each key, with one more that the seed picks."""
    rng = random.Random(f'{shape} {SEED}')
    made = [check(shape, [key, rng.choice(KEYS + [{}] * len(KEYS))], rng.choice(TARGETS)) for key in KEYS]
    assert sum(made) >= len(KEYS) // 2


for title in SHAPES:
    globals()[f'test_each_key_with_a_{title}'] = slow(partial(cross, title))


@slow
def test_where_with_a_closed_form():
    assert check('quotient', [{'where': 'x != 300'}], 'generic') and check('root', [{'where': 'x != 3'}], 'avr')
