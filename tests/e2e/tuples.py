"""Checks a generated function of several inputs against Python, and draws random ones.

A formula here is written so that Python reads it too. Its numbers are fractions, so a tie is a tie."""
import itertools
import math
import random
import re
from fractions import Fraction

from support import TARGETS, check_source, domain_of, generate, host_results, own_test, type_range

MOST_TUPLES = 6000


def several(function, output, *inputs, **more):
    """Each input is a name, a type, and any of its min, max and scale."""
    return {'name': 'fx', 'function': function, 'output': output, **more,
            'inputs': [dict(zip(('name', 'type', 'min', 'max', 'scale'), side)) for side in inputs]}


def exact(number):
    return Fraction(str(number))


def scale_of(side):
    if 'period' in side:
        return side['period'] / math.tau
    return Fraction(2)**side['fraction_bits'] if 'fraction_bits' in side else exact(side.get('scale', 1))


def compiled(text):
    text = text.replace('^', '**').replace('&&', ' and ').replace('||', ' or ')
    text = re.sub(r'([^?:]*)\?([^?:]*):', r'(\2) if (\1) else ', text)  # a chain of choices, if it is the whole formula
    return compile(re.sub(r'(?<![\w.])\d+\.?\d*(?:e-?\d+)?', r'F("\g<0>")', text), 'formula', 'eval')


def truth_of(config):
    """Gives the function from codes to the true output code; that gives None outside `where`."""
    steps = [(name, compiled(str(text))) for name, text in config.get('parameters', {}).items()]
    where, function = compiled(config.get('where', '1')), compiled(config['function'])
    output = config['output']
    gain = scale_of(output)
    names = {**vars(math), 'F': Fraction, 'pow': pow, 'sign': lambda x: (x > 0) - (x < 0), 'clamp': lambda x, lo, hi: min(max(x, lo), hi),
             'rint': round, 'round': lambda x: math.floor(abs(x) + Fraction(1, 2)) * (-1 if x < 0 else 1)}

    def truth(codes):
        for side, code in zip(config['inputs'], codes):
            lo, hi = domain_of(side)
            names[side['name']] = (min(max(code, lo), hi) - exact(side.get('offset', 0))) / scale_of(side)
        if not eval(where, names):
            return None
        for name, step in steps:
            names[name] = eval(step, names)
        return float(eval(function, names) * gain + output.get('offset', 0))
    return truth


def choose_tuples(config, count=MOST_TUPLES):
    """The whole domain if it is small; else its corners and a spread. And some beyond it."""
    rng = random.Random(1)
    spans = [domain_of(side) for side in config['inputs']]

    def code(lo, hi):
        near = rng.randint(0, hi - lo) >> rng.randrange((hi - lo).bit_length() + 1)
        return min(max(rng.choice([lo, hi, lo + near, hi - near, near, -near] + [rng.randint(lo, hi)] * 6), lo), hi)
    if math.prod(hi - lo + 1 for lo, hi in spans) <= count:
        tuples = set(itertools.product(*(range(lo, hi + 1) for lo, hi in spans)))
    else:
        tuples = {*itertools.islice(itertools.product(*spans), count), *(tuple(code(*span) for span in spans) for _ in range(count))}
    return sorted(tuples | {tuple(code(*type_range(side['type'])) for side in config['inputs']) for _ in range(count // 10)})


def check_result(config, report, codes, result, true):
    output = config['output']
    lo, hi = domain_of(output)
    assert lo <= report['range'][0] <= result <= report['range'][1] <= hi, codes
    if true is None:
        return
    true = true if 'period' in output else min(max(true, lo), hi)
    error = abs(math.remainder(result - true, output['period']) if 'period' in output else result - true)
    limit = max(config.get('max_error', 1), config.get('max_relative_error', 0) * abs(true - output.get('offset', 0)))
    assert error < min(limit, report['max_error']) + 1e-5, f'{codes} gives {result} for {true}'


def check(config, report=None):
    report = report or generate(config)
    check_source(config)
    truth = truth_of(config)
    tuples = [*choose_tuples(config), tuple(report['worst_input'])]
    for codes, result in zip(tuples, host_results(config, config['name'], tuples)):
        check_result(config, report, codes, result, truth(codes))
    assert report['domain'] == [list(domain_of(side)) for side in config['inputs']] and report['error_is_bound']
    assert report['table_bytes'] <= config.get('max_table_bytes', math.inf)
    assert re.fullmatch(r'\d+ passed, 0 failed\n', own_test(config))
    return report


def draw_formula(rng, names, depth):
    """It has a value everywhere. Only exact arithmetic decides a jump."""
    def number():
        return rng.choice(['2', '3', '0.5', '1.7', '0.12', '10', '0.03'])

    def whole():
        a, b = rng.sample(names, 2)
        return rng.choice([f'({a} - {b})', f'({a} + {number()}*{b})', f'{a}*{b}', a])
    if not depth:
        name = rng.choice(names)
        return rng.choice([name, name, f'{number()}*{name}', f'({name} - {number()})'])
    a, b = (draw_formula(rng, names, rng.randrange(depth)) for _ in range(2))
    return rng.choice([
        f'({a} + {b})', f'({a} - {number()}*{b})', f'{a}*{b}', f'{a}*{b}', f'{a}/({number()} + ({b})^2)', f'{a}/(1 + abs({b}))',
        f'sqrt(({a})^2 + ({b})^2 + 1)', f'log(1 + abs({a}))*{b}', f'tanh(0.3*{a} + 0.1*{b})', f'sin(0.2*{a})*{b}', f'atan({a})',
        f'min({a}, {b})', f'max({a}, {b})', f'abs({a} - {b})', f'atan2({a}, 1 + abs({b}))', f'({a})^3',
        f'({a} if {whole()} {rng.choice(["<", ">=", "==", ">"])} {number()} else {b})',
        f'({rng.choice(["floor", "ceil", "trunc", "round", "rint"])}({whole()}/{rng.choice(["3", "4", f"(1 + {names[0]}^2)"])}) + {a})',
    ]).replace('^', '**')


def draw_input(rng, name, most_codes):
    kind = rng.choice(['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32'])
    lo, hi = type_range(kind)
    length = min(rng.randint(most_codes // 3 + 1, most_codes), hi - lo)
    first = min(max(rng.choice([0, 1, -length // 2, -length, length]), lo), hi - length)
    units = rng.choice([1, 10, 16, 100]) if length < 500 else 10**(len(str(length)) - 2)
    return {'name': name, 'type': kind, 'min': first, 'max': first + length, 'scale': units, **rng.choice([{}, {}, {'offset': length // 3}])}


def draw_several(seed):
    """Even seeds have a domain that is small enough to be run in full."""
    rng = random.Random(seed)
    names = list('abcd')[:rng.choice([2, 2, 2, 3, 3, 4])]
    most_codes = rng.choice([255, 4095, 65535]) if seed % 2 else int(MOST_TUPLES**(1 / len(names))) - 1
    config = {'name': 'fx', 'function': '', 'inputs': [draw_input(rng, name, most_codes) for name in names], 'output': {}}
    while not all(re.search(rf'\b{name}\b', config['function']) for name in names):
        config['function'] = draw_formula(rng, names, rng.randint(1, 3))
    values = list(map(truth_of(config), choose_tuples(config, 500)))
    kind = rng.choice(['int8', 'int16', 'int16', 'int16', 'int32'])
    room = min(type_range(kind)[1], 2**19) / max(max(map(abs, values)), 1e-3)
    saturates = seed % 2 or rng.random() < 0.2
    config['output'] = {'type': kind, 'scale': float(f'{room * rng.choice([0.1, 0.5, 2 if saturates else 0.6]):.2g}'), 'saturate': bool(saturates)}
    config |= rng.choice([{}, {}, {'max_error': rng.choice([0.6, 2, 10])}, {'max_relative_error': 0.002}])
    config |= rng.choice([{}, {}, {'where': f'a + {rng.choice(["b", "2*b*b"])} >= 0 || a < b'}])
    return config | {'target': rng.choice(TARGETS), 'optimize': rng.choice(['size', 'speed']), 'allow_division': rng.random() < 0.3}
