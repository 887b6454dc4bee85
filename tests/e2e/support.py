"""What the end-to-end tests and the benchmarks share. Each test runs in an empty folder."""
import array
import contextlib
import hashlib
import json
import math
import os
import re
import subprocess
import tempfile
from pathlib import Path

import review

ROOT = Path(__file__).resolve().parents[2]
FPGEN = str(ROOT / os.environ.get('FPGEN', 'fpgen'))
STRICT = '-pedantic-errors -Wall -Wextra -Wconversion -Wsign-conversion -Wshadow -Werror'.split()
TARGETS = ['generic', 'cortex-m0', 'cortex-m4', 'rv32', 'avr', 'msp430', 'rv32e', 'attiny', 'simd']
UBSAN = ['-fsanitize=undefined', '-fno-sanitize-recover=all']


def slow(test, is_slow=True):
    """Marks a test of about two seconds or more, which `make test` leaves to `make test-long`."""
    test.is_slow = is_slow
    return test


@contextlib.contextmanager
def in_empty_folder():
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            yield
        finally:
            os.chdir(ROOT)


def run(*command, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, errors='replace', **options)
    assert status is None or done.returncode == status, \
        f'{" ".join(map(str, command))} exited {done.returncode}:\n{done.stdout[-2000:]}{done.stderr[-2000:]}'
    return done


def fpgen(*arguments, **options):
    return run(FPGEN, *arguments, **options)


def config(function, source, output, **more):
    return {'name': 'fx', 'function': function, 'input': source, 'output': output, **more}


def example(name):
    shipped = json.loads((ROOT / 'configs' / f'{name}.json').read_text())
    for curve in shipped.get('curves', {}).values():
        if 'file' in curve:
            curve['file'] = str(ROOT / 'configs' / curve['file'])
    return shipped


# test_standards.py compares these with published values.
STANDARDS = ['altitude', 'lightness', 'type_j', 'type_k', 'type_t']


# These have structs, so routines.py runs them.
FILTERS = ['biquad', 'low_pass', 'pi']
ROUTINES = ['barometer', 'hsv', 'park', *FILTERS]


def examples():
    return sorted(path.stem for path in (ROOT / 'configs').glob('*.json') if path.stem not in ROUTINES)


def generate(config, *arguments, folder='out'):
    return json.loads(fpgen('-', '--json', '-o', folder, *arguments, input=json.dumps(config)).stdout)


def generate_once(config):
    """Returns a folder of the config's files, and its report. They are kept until fpgen changes."""
    key = hashlib.sha256(Path(FPGEN).read_bytes() + json.dumps(config).encode()).hexdigest()[:16]
    folder = ROOT / 'build' / 'generated' / key
    report = folder / 'report.json'
    if not report.exists():
        draft = folder / f'report.{os.getpid()}'
        draft.write_text(json.dumps(generate(config, folder=folder)))
        draft.replace(report)
    return folder, json.loads(report.read_text())


def refuse(config, status, *words):
    text = config if isinstance(config, str) else json.dumps(config)
    Path('config.json').write_text(text, encoding='utf-8')
    message = fpgen('config.json', '-o', 'refused', status=status).stderr
    assert all(word in message for word in words) and '\n  fix: ' in message, message
    assert not Path('refused').exists()
    return message


def contents(folder='out'):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def type_range(name):
    bits = int(name.lstrip('uint'))
    return (0, 2**bits - 1) if name[0] == 'u' else (-2**(bits - 1), 2**(bits - 1) - 1)


def scale(side):
    return 2.0**side['fraction_bits'] if 'fraction_bits' in side else eval(str(side.get('scale', 1)), {'pi': math.pi})


def domain_of(side):
    lo, hi = type_range(side['type'])
    return side.get('min', lo), side.get('max', hi)


def domain(config):
    return domain_of(config['input'])


def takes_pairs(config):
    return config.get('function') in ('atan2', 'hypot')


def arguments(config):
    """The format of each."""
    return config.get('inputs') or [config['input']] * (1 + takes_pairs(config))


def is_narrow(config):
    return all('32' not in side['type'] for side in (*arguments(config), config['output']))


def is_slow(config):
    """Whether generating it means a sweep of about 2^32 inputs."""
    if 'inputs' in config:
        return False
    if config['function'] == 'hypot':
        return '8' not in config['input']['type']
    lo, hi = domain(config)
    period = config['input'].get('period', 0)
    return hi - lo > 2**28 and not (0 < period <= 2**28 and period & (period - 1) == 0)


def narrowed(config):
    """The same, on a domain small enough to generate quickly."""
    if 'input' not in config or takes_pairs(config):
        return {**config, 'input': {'type': 'int8'}} if is_slow(config) else config
    bounds = {'min': max(domain(config)[0], -2**22), 'max': 2**22} if is_slow(config) else {}
    return {**config, 'input': {**config['input'], **bounds}}


def host_results(config, symbol, codes, folder='out'):
    """Calls a generated function under UBSan."""
    folder = Path(folder)
    program = f'./{symbol}_host'
    types = [side['type'] + '_t' for side in arguments(config)]
    run('cc', '-O1', *UBSAN, f'-DFUNCTION={symbol}', f'-DTYPES={",".join(types)}', f'-DARITY={len(types)}',
        f'-DARGUMENTS={",".join(f"codes[{i}]" for i in range(len(types)))}', f'-DOUTPUT={config["output"]["type"]}_t',
        ROOT / 'tests/e2e/call.c', folder / f'{config["name"]}.c', '-o', program)
    codes = [code for call in codes for code in call] if len(types) > 1 else codes
    done = subprocess.run([program], input=array.array('q', codes).tobytes(), capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return array.array('q', done.stdout)


def check_source(config):
    source = Path(f'out/{config["name"]}.c')
    run('cc', '-std=c99', *STRICT, '-S', source, '-o', os.devnull)
    run('c++', '-x', 'c++', '-std=c++11', *STRICT, '-fsyntax-only', source)
    code = re.sub(r'/\*.*?\*/|#include .*?\n', '', source.read_text(encoding='utf-8'), flags=re.S)
    assert not re.search(r'\b(float|double)\b', code)
    assert config.get('allow_division') or not re.search('[/%]', code)
    assert config.get('allow_int64', True) or not re.search(r'int64|INT64|\blong\b', code)
    review.check(source.parent, config['name'])


def own_test(config, *arguments, status=0):
    name = config['name']
    run('cc', '-std=c99', '-O1', *STRICT, f'out/{name}.c', f'out/{name}_test.c', '-o', 'own_test')
    return run('./own_test', *arguments, status=status).stdout
