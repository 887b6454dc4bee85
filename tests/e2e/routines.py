"""Runs a routine with several outputs, settings or state, checks it against Python, and draws random ones.

A driver hides the routine's structs behind a function of two numbers, which every runner of the tests can call."""
import random
import re
from pathlib import Path

from support import check_source, domain_of, generate, host_results, own_test, type_range
from tuples import check_result, choose_tuples, draw_formula, draw_several, truth_of

DRIVER = {'name': 'drive', 'output': {'type': 'uint32'},
          'inputs': [{'name': 'value', 'type': 'uint32'}, {'name': 'command', 'type': 'uint16'}]}
# A smaller command stores the code of that input or setting. A larger one reads an output, or after those a state.
INIT, CONFIGURE, CALL, READ = 99, 100, 101, 102


def variables(config):
    return config['inputs'] + config.get('settings', [])


def outputs(config):
    return config.get('outputs') or [{'name': config['name'], 'function': config.get('function'), **config['output']}]


def has_context(config):
    return 'settings' in config or 'state' in config


def has_structs(config):
    return has_context(config) or 'outputs' in config


def flat(config, output=None):
    """One output as a function of its own, whose inputs are all the variables."""
    output = output or outputs(config)[0]
    limits = {key: output[key] for key in ('max_error', 'max_relative_error') if key in output}
    return {**config, **limits, 'inputs': variables(config), 'output': output, 'function': output.get('function', output['name'])}


def write_driver(config, folder='out', into='.', includes_source=True):
    name, count = config['name'], len(config['inputs'])
    codes = [f'({side["type"]}_t)codes[{i}]' for i, side in enumerate(variables(config))]
    arguments = ['&context'] * has_context(config) + codes[:count] + ['&result'] * ('outputs' in config)
    members = [f'result.{output["name"]}' for output in config['outputs']] if 'outputs' in config else ['result']
    members += [f'context.{state["name"]}' for state in config.get('state', []) if 'max_drift' in state]
    given = '&context' + ', &settings' * ('settings' in config)
    stores = ''.join(f'settings.{side["name"]} = {code}; ' for side, code in zip(config.get('settings', []), codes[count:]))
    lines = [f'#include "{Path(folder).resolve() / name}.{"c" if includes_source else "h"}"', '#include "drive.h"',
             f'static uint32_t codes[{len(codes)}];',
             f'static {name + "_result" if "outputs" in config else config["output"]["type"] + "_t"} result;',
             f'static {name}_context context;' * has_context(config), f'static {name}_settings settings;' * ('settings' in config),
             'uint32_t drive(uint32_t value, uint16_t command)\n{',
             f'if (command == {CALL}) {{ {"result = " * ("outputs" not in config)}{name}({", ".join(arguments)}); return 0; }}',
             f'if (command == {INIT}) {{ {stores}return (uint32_t){name}_init({given}); }}' * has_context(config),
             f'if (command == {CONFIGURE}) {{ {stores}return (uint32_t){name}_configure({given}); }}' * ({'settings', 'state'} <= set(config)),
             *(f'if (command == {READ + i}) return (uint32_t){member};' for i, member in enumerate(members)),
             'codes[command] = value;\nreturn 0;\n}\n']
    (Path(into) / 'drive.c').write_text('\n'.join(lines))
    (Path(into) / 'drive.h').write_text('#include <stdint.h>\nuint32_t drive(uint32_t value, uint16_t command);\n')


def commands(config, tuples, reads=None):
    """A routine with state keeps it when the settings change."""
    calls, last = [], [None] * len(variables(config))
    for codes in tuples:
        changed = [i for i, code in enumerate(codes) if code != last[i]]
        start = CONFIGURE if calls and 'state' in config else INIT
        starts = any(i >= len(config['inputs']) for i in changed) or (not calls and has_context(config))
        calls += [(codes[i] % 2**32, i) for i in changed] + [(0, start)] * starts
        calls += [(0, CALL), *((0, READ + i) for i in range(reads or len(outputs(config))))]
        last = codes
    return calls


def results_of(sides, calls, answers):
    """A list for each tuple. The sides have the types of what is read."""
    results = []
    for (_, command), answer in zip(calls, answers):
        assert command not in (INIT, CONFIGURE) or answer == 0, 'the settings were refused'
        if command == CALL:
            results.append([])
        elif command >= READ:
            lo, hi = type_range(sides[command - READ]['type'])
            results[-1].append(lo + (answer - lo) % (hi - lo + 1))
    return results


def sample(config, count):
    """Only an input that is clamped may leave its domain."""
    first = len(config['inputs']) if config.get('clamp_inputs', True) else 0
    spans = [domain_of(side) for side in variables(config)]
    return [codes for codes in choose_tuples(flat(config), count)
            if all(lo <= code <= hi for code, (lo, hi) in zip(codes[first:], spans[first:]))]


def host_answers(config, calls, folder='out'):
    write_driver(config, folder)
    return list(host_results(DRIVER, 'drive', calls, '.'))


def check(config, report=None, formulas=None, count=6000):
    """`formulas` replaces keys of a config that reads a source."""
    report = report or generate(config)
    check_source(config)
    tuples = sample(config, count)
    calls = commands(config, tuples)
    results = results_of(outputs(config), calls, host_answers(config, calls))
    config = config | (formulas or {})
    assert [own['name'] for own in report['outputs']] == [output['name'] for output in outputs(config)]
    for i, output in enumerate(outputs(config)):
        own = flat(config, output)
        truth = truth_of(own)
        for codes, result in zip(tuples, results):
            check_result(own, report['outputs'][i], codes, result[i], truth(codes))
    assert re.fullmatch(r'\d+ passed, 0 failed\n', own_test(config))
    return report


def draw_routine(seed):
    """Its outputs share a step. Even seeds have a domain that is small enough to be run in full."""
    rng = random.Random(seed)
    config = draw_several(seed)
    names = [side['name'] for side in config['inputs']]
    config['parameters'] = {'shared': config.pop('function')}
    formulas = ['shared', f'shared*{draw_formula(rng, names, 0)}', f'shared + {draw_formula(rng, names, 1)}', draw_formula(rng, names, 2)]
    config['outputs'] = []
    for name, formula in zip('uvw', rng.sample(formulas, rng.choice([2, 2, 3]))):
        own = {'name': name, 'function': formula, 'type': rng.choice(['int8', 'int16', 'int16']), 'saturate': True}
        truth = truth_of({**config, 'where': '1', 'function': formula, 'output': {}})
        size = max(1e-3, *(abs(truth(codes)) for codes in choose_tuples(config, 300)))
        config['outputs'].append(own | {'scale': float(f'{type_range(own["type"])[1] / size * rng.choice([0.1, 0.5]):.2g}')}
                                 | rng.choice([{}, {}, {'max_error': 3}]))
    del config['output']
    split = rng.randint(1, len(names))
    settings = {'settings': config['inputs'][split:]} if split < len(names) else {}
    return config | settings | {'inputs': config['inputs'][:split], 'clamp_inputs': rng.random() < 0.7}


def check_drawn(seed):
    check(draw_routine(seed))
