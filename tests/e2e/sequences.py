"""Runs a routine with state beside the same routine in Python, over sequences of inputs."""
import math
import random
import re

import routines
from support import check_source, domain_of, generate, own_test
from tuples import check_result, compiled, scale_of

NAMES = {**vars(math), 'F': float, 'sign': lambda x: (x > 0) - (x < 0), 'clamp': lambda x, lo, hi: min(max(x, lo), hi)}


class Model:
    """The true routine, in doubles."""

    def __init__(self, config):
        self.config = config
        self.states = {state['name']: eval(compiled(str(state.get('initial', 0))), dict(NAMES)) for state in config['state']}
        self.steps = [(name, compiled(str(text))) for name, text in config.get('parameters', {}).items()]
        self.nexts = [(state, compiled(state['next'])) for state in config['state']]
        self.results = [(compiled(own.get('function') or own['name']), float(scale_of(own)), own.get('offset', 0)) for own in routines.outputs(config)]
        self.variables = [(side['name'], side.get('offset', 0), float(scale_of(side))) for side in routines.variables(config)]

    def call(self, codes):
        """Returns the true output codes."""
        names = NAMES | self.states | {name: (code - offset) / scale for (name, offset, scale), code in zip(self.variables, codes)}
        for name, step in self.steps:
            names[name] = eval(step, names)
        self.states = {state['name']: min(max(eval(formula, names), state.get('min', -math.inf)), state.get('max', math.inf))
                       for state, formula in self.nexts}
        return [eval(formula, names) * scale + offset for formula, scale, offset in self.results]


def draw_sequence(config, rng, length, changes_settings):
    """Held levels, square waves and noise."""
    def draw(sides):
        return tuple(rng.choice([lo, hi, min(max(0, lo), hi), rng.randint(lo, hi), rng.randint(lo, hi)]) for lo, hi in map(domain_of, sides))
    sequence, settings = [], draw(config.get('settings', []))
    while len(sequence) < length:
        levels = [draw(config['inputs']) for _ in range(rng.choice([1, 1, 2, 2, 50]))]
        half = 2**rng.randrange(6)
        sequence += [levels[i // half % len(levels)] + settings for i in range(length >> rng.randint(2, 6))]
        settings = draw(config.get('settings', [])) if changes_settings else settings
    return sequence


def follow(config, report, sequences):
    """Checks each call of each sequence. Returns the largest error of the first output, and the largest size of each state."""
    outputs, states = routines.outputs(config), report['state']
    drifting = [state for state in states if state['kind'] == 'drifting']
    flats = [routines.flat(config, output) for output in outputs]
    calls = [call for sequence in sequences for call in routines.commands(config, sequence, len(outputs) + len(drifting))]
    results = iter(routines.results_of(outputs + drifting, calls, routines.host_answers(config, calls)))
    worst, sizes = 0, {state['name']: 0 for state in states}
    for sequence in sequences:
        model = Model(config)
        for codes, found in zip(sequence, results):
            truths = model.call(codes)
            for own, promised, result, true in zip(flats, report['outputs'], found, truths):
                check_result(own, promised, codes, result, true)
            worst = max(worst, abs(found[0] - truths[0]))
            for state in states:
                value, (lo, hi) = model.states[state['name']], state['range']
                assert lo - 1e-9 * (hi - lo) <= value <= hi + 1e-9 * (hi - lo), f'{state} is {value}'
                sizes[state['name']] = max(sizes[state['name']], abs(value))
            for state, code in zip(drifting, found[len(outputs):]):
                assert abs(code / state['scale'] - model.states[state['name']]) <= state['max_error'], state
                model.states[state['name']] = code / state['scale']
    return worst, sizes


def check(config, formulas=None, length=3000):
    """`formulas` replaces keys of a config that reads a source."""
    report, rng = generate(config), random.Random(1)
    check_source(config)
    config = config | (formulas or {})
    follow(config, report, [draw_sequence(config, rng, length, i and report.get('holds_after_configure')) for i in range(3)])
    for state, given in zip(report['state'], config['state']):
        assert state['max_error'] < given.get('max_drift', math.inf) and (state['kind'] == 'drifting') == ('max_drift' in given)
    assert re.fullmatch(r'\d+ passed, 0 failed\n', own_test(config))
    return report
