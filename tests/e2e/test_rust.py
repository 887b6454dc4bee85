""""language": "rust" gives the results of the C, in a file that Rust's own tools accept."""
import json
import os
import re
from functools import partial
from pathlib import Path

import routines
import rust
from draw import draw, draw_pair
from support import ROUTINES, TARGETS, example, examples, fpgen, generate, is_slow, narrowed, refuse, run, slow
from test_routines import SMALL, side
from tuples import draw_several

FIRST, LAST = map(int, os.environ.get('FPGEN_SEEDS', '0:8').split(':'))
# Each takes over ten seconds to generate, and has no step that the others lack.
DEAR = 'tilt', 'type_j', 'type_t', 'altitude'
CASES = {f'example_{name}': {**narrowed(example(name)), 'target': TARGETS[i % len(TARGETS)]}
         for i, name in enumerate(examples() + ROUTINES) if name not in DEAR and not is_slow(example(name))}
CASES |= {f'random_{seed}': draw(seed) for seed in range(FIRST, LAST)}
CASES |= {f'random_{kind.__name__}_{seed}': kind(seed) for kind in (draw_pair, draw_several, routines.draw_routine) for seed in range(FIRST, LAST, 4)}
CASES['sine_and_cosine'] = {**example('q15'), 'cos_name': 'q15_cos', 'sincos_name': 'q15_both', 'optimize': 'speed', 'float_name': 'sine'}
CASES['floats_of_a_routine'] = {**SMALL, 'float_name': 'meter'}
CASES['floats_of_a_filter'] = {**example('low_pass'), 'float_name': 'smooth'}
CASES['awkward_names'] = {
    'name': 'a_name_that_is_as_long_as_any_name_may_be_xx', 'description': '1. ```a``` - list\t/* and */ `marks`', 'allow_division': True, 'target': 'rv32',
    'inputs': [side('type', 'uint8', 0, 200), side('self', 'uint8', 1, 200), side('Some', 'int8', -9, 9)], 'settings': [side('loop', 'uint8', 1, 9)],
    'parameters': {'match': 'floor(type/self)'},
    'outputs': [{'name': 'ref', 'function': 'match*loop', 'type': 'uint16'}, {'name': 'Result', 'function': 'Some*match', 'type': 'int16'}]}
for title, case in CASES.items():
    globals()[f'test_{title}'] = slow(partial(rust.check, case))


def test_it_is_one_file_and_refuses_an_array_form():
    Path('sine.json').write_text(json.dumps({**example('default'), 'language': 'rust'}))
    assert fpgen('sine.json', '--list-files').stdout == 'out/fpsin.rs\n'
    fpgen('sine.json', '--plot')
    assert sorted(path.name for path in Path('out').iterdir()) == ['fpsin.rs', 'fpsin_error.svg']
    fpgen('sine.json', '--check')
    refuse({**example('q15'), 'language': 'rust', 'array_name': 'each'}, 2, 'array_name', 'Rust')
    refuse({**example('q15'), 'language': 'go'}, 2, 'language', 'rust')


@slow
def test_the_own_tests_notice_damage_and_the_function_is_const():
    generate({**example('default'), 'language': 'rust'})
    source = Path('out/fpsin.rs')
    Path('use.rs').write_text('#![no_std]\n#[path = "out/fpsin.rs"] mod sine;\nconst _: () = assert!(sine::fpsin(8192) == 4096);\n')
    run(rust.TOOLS / 'rustc', rust.EDITION, '-Dwarnings', '--crate-type=lib', 'use.rs')
    assert rust.own_tests_pass(source)
    source.write_text(re.sub(r'(_A1: u32 = )\d\d\d\d', r'\g<1>3371', source.read_text()))
    assert not rust.own_tests_pass(source)
