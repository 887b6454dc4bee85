"""Builds generated Rust under each of its checks, and runs it beside the C of the same config."""
import array
import os
import random
import re
import subprocess
from pathlib import Path

import routines
import sequences
from pairs import choose_pairs
from support import arguments, domain, generate, host_results, run, takes_pairs, type_range

# The folder of rustc, rustfmt and clippy-driver. Debian's are the oldest that must work.
TOOLS = Path(os.environ.get('FPGEN_RUST', '/usr/bin'))
EDITION = '--edition=' + os.environ.get('FPGEN_EDITION', '2021')
KEYWORDS = {'type', 'in', 'loop', 'mod', 'ref', 'match'}


def rust_type(name):
    return name[0] + name.lstrip('uint')


def check_style(source):
    text = source.read_text(encoding='utf-8')
    assert 'unsafe' not in text.replace('forbid(unsafe_code)', '')
    run(TOOLS / 'rustfmt', '--check', EDITION, source)
    for kind in '--crate-type=lib', '--test':
        run(TOOLS / 'clippy-driver', '--sysroot', run(TOOLS / 'rustc', '--print=sysroot').stdout.strip(), EDITION, '-Dwarnings', '--emit=metadata', kind, source)
    run(TOOLS / 'rustc', EDITION, '--crate-type=lib', '-Copt-level=s', '-Coverflow-checks', '-Clink-dead-code', '--emit=asm', '-o', 'lib.s', source)
    assembly = Path('lib.s').read_text()
    assert 'panic' not in assembly and '.text.' in assembly


def write_driver(config):
    """It reads tuples, and writes the results of each. The module's own tests run in the same program."""
    name, sides = config['name'], arguments(config) + config.get('settings', [])
    count, title = len(arguments(config)), name.title().replace('_', '')
    codes = [f'codes[{i}] as {rust_type(side["type"])}' for i, side in enumerate(sides)]
    raw = {own['name']: 'r#' * (own['name'] in KEYWORDS) + own['name'] for own in config.get('settings', []) + config.get('outputs', [])}
    fields = ', '.join(f'{raw[side["name"]]}: {code}' for side, code in zip(config.get('settings', []), codes[count:]))
    start = f'fx::{title}::new(&fx::{title}Settings {{ {fields} }}).unwrap()' if fields else f'fx::{title}::new()'
    change = f'routine.configure(&fx::{title}Settings {{ {fields} }}).unwrap()' if 'state' in config else f'routine = {start}'
    results = [f'result.{raw[own["name"]]}' for own in config['outputs']] if 'outputs' in config else ['result']
    Path('driver.rs').write_text(f'''
        #[path = "out/{name}.rs"] mod fx;
        #[test] #[allow(unused_mut, unused_assignments, unused_variables)]
        fn drive() {{
            let all: Vec<i64> = std::fs::read("codes").unwrap().chunks(8).map(|own| i64::from_ne_bytes(own.try_into().unwrap())).collect();
            let (codes, mut out) = (&all, Vec::new());
            {f"let mut routine = {start};" * routines.has_context(config)}
            for codes in all.chunks({len(sides)}) {{
                {f"{change};" * bool(fields)}
                let result = {"routine.run" if routines.has_context(config) else f"fx::{name}"}({", ".join(codes[:count])});
                {"".join(f"out.extend(i64::from({own}).to_ne_bytes());" for own in results)}
            }}
            std::fs::write("results", out).unwrap();
        }}''')


def results_of_c(config):
    """Returns tuples, and all their results in one list."""
    if routines.has_structs(config):
        tuples = sequences.draw_sequence(config, random.Random(1), 2000, True) if 'state' in config else routines.sample(config, 1000)
        calls = routines.commands(config, tuples)
        return tuples, sum(routines.results_of(routines.outputs(config), calls, routines.host_answers(config, calls)), [])
    if 'inputs' in config or takes_pairs(config):
        tuples = routines.sample(config, 3000) if 'inputs' in config else choose_pairs(config, 3000)
        return tuples, list(host_results(config, config['name'], tuples))
    spans = [domain(config)] + [type_range(config['input']['type'])] * config.get('clamp_inputs', True)
    codes = [code for lo, hi in spans for code in (*range(lo, hi, (hi - lo) // 66000 + 1), hi)]
    return [(code,) for code in codes], list(host_results(config, config['name'], codes))


def check(config):
    config = {key: value for key, value in config.items() if key != 'array_name'}
    generate(config)
    tuples, expected = results_of_c(config)
    generate({**config, 'language': 'rust'})
    source = Path(f'out/{config["name"]}.rs')
    check_style(source)
    write_driver(config)
    Path('codes').write_bytes(array.array('q', [code for codes in tuples for code in codes]).tobytes())
    run(TOOLS / 'rustc', EDITION, '-Dwarnings', '--test', '-Coverflow-checks', 'driver.rs')
    assert re.search(rf'ok\. {3 + ("float_name" in config)} passed', run('./driver').stdout)
    assert array.array('q', Path('results').read_bytes()).tolist() == expected
    return source.read_text(encoding='utf-8')


def own_tests_pass(source):
    run(TOOLS / 'rustc', EDITION, '--test', '-o', 'own', source)
    return subprocess.run(['./own'], capture_output=True).returncode == 0
