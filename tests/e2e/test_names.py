"""No name of the user's clashes with one that fpgen chooses."""
import json
import re
from functools import partial
from pathlib import Path

from support import STRICT, example, fpgen, generate, run, slow

SMALL = {'type': 'uint8', 'max': 60}
# Between them they have each kind of helper, table and local. The user's names are AAA, BBB and SSS.
SHAPES = {
    'products and tables': {'function': 'AAA*SSS', 'parameters': {'SSS': 'exp(-AAA*BBB/900)'}, 'target': 'avr', 'optimize': 'speed',
                            'inputs': [{'name': 'AAA', **SMALL}, {'name': 'BBB', **SMALL}], 'output': {'type': 'uint16', 'scale': 100}},
    'loops': {'function': 'SSS - floor(BBB/(AAA + 1))', 'parameters': {'SSS': 'floor(AAA/(BBB + 1))'}, 'target': 'cortex-m0',
              'inputs': [{'name': 'AAA', **SMALL}, {'name': 'BBB', **SMALL}], 'output': {'type': 'int8'}},
    'rows': {'function': 'log(AAA)', 'input': {'name': 'AAA', 'type': 'uint16', 'min': 1, 'max': 999}, 'array_name': 'BBB',
             'output': {'type': 'int16', 'scale': 999}, 'target': 'cortex-m4', 'optimize': 'speed'},
    'waves': {**example('degrees'), 'cos_name': 'AAA', 'sincos_name': 'BBB', 'target': 'attiny'},
    'lanes': {'function': 'AAA*AAA/3', 'input': {'name': 'AAA', 'type': 'uint16', 'fraction_bits': 10, 'max': 1023},
              'output': {'type': 'uint16', 'fraction_bits': 10}, 'array_name': 'BBB', 'target': 'simd'},
}


def named(shape, name, *own):
    text = json.dumps({**shape, 'name': name})
    for mark, word in zip(('AAA', 'BBB', 'SSS'), (*own, 'one', 'two', 'step')):
        text = text.replace(mark, word)
    return json.loads(text)


def compiles(config):
    """False if fpgen refuses a name."""
    done = fpgen('-', input=json.dumps(config), status=None)
    assert done.returncode in (0, 2) and (not done.returncode or 'fix:' in done.stderr), done.stderr
    if not done.returncode:
        run('cc', '-std=c99', *STRICT, '-fsyntax-only', f'out/{config["name"]}.c', f'out/{config["name"]}_test.c')
    return not done.returncode


def takes_each_of_its_own_names(shape):
    """The names come from the generated C itself, so a new helper is tried without a change here."""
    generate(named(shape, 'fx'))
    code = re.sub(r'/\*.*?\*/|^#.*?$', '', Path('out/fx.c').read_text(), flags=re.S | re.M)
    words = set(re.findall(r'(?:_t|char|\*const|struct \w+) (\w+)', code)) - {'fx', 'one', 'two'}
    outer = sorted(word for word in words if word.startswith('fx_') or re.search(r'\b(row|knot|passes|k)$', word))
    assert outer
    for start in range(0, len(outer), 2):
        assert compiles(named(shape, 'fx', *outer[start:start + 2])), outer[start:start + 2]
    if 'parameters' in shape:
        assert compiles(named(shape, 'fx', 'one', 'two', outer[-1]))
    # A local whose name ends as a helper's does.
    endings = {word[2:] for word in outer if word.startswith('fx_')}
    for stem in sorted({word[:-len(end)] for word in words - set(outer) for end in endings if word.endswith(end)}):
        compiles(named(shape, stem))


for title, case in SHAPES.items():
    globals()['test_' + title.replace(' ', '_')] = slow(partial(takes_each_of_its_own_names, case), title == 'products and tables')
