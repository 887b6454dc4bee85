"""Measures the float form, and Rust beside the C under clang. It fails if either costs too much.

--quick leaves out Rust, whose `core` must first be built for Thumb."""
import os
import struct
import sys
from pathlib import Path

import cores
import rust
from support import ROOT, arguments, config, domain_of, example, generate_once, in_empty_folder, run, scale

# Each has its most instructions on the Cortex-M0.
FLOAT_FORMS = {'x^2.2, in Q12 and Q15': (config('x^2.2', {'type': 'uint16', 'fraction_bits': 12, 'max': 4096}, {'type': 'uint16', 'fraction_bits': 15}), 140),
               'x^2.2, with scales of 4095 and 65535 (`gamma`)': (example('gamma'), 260),
               'Sine of any angle in radians (`q15`)': (example('q15'), 260)}
FLOAT_CORES = 'cortex-m0', 'rv32', 'avr'
THUMB = {'cortex-m0': 'thumbv6m-none-eabi', 'cortex-m4': 'thumbv7em-none-eabi'}
RUST_ROWS = 'q15', 'atan2', 'gamma', 'battery', 'isqrt', 'dew_point'
RUST_TOLERANCE = 1.25  # an index is clamped, and LLVM cannot assume that signed sums fit


def measure_float_form(case, core):
    folder = generate_once({**case, 'float_name': 'of_floats', 'target': core})[0]
    lo, hi = domain_of(case['input'])
    unit = 6.283 / case['input']['period'] if 'period' in case['input'] else 1 / scale(case['input'])
    values = [(lo + (hi - lo) * i / 1999) * unit * sign for i in range(2000) for sign in (1, -1)]
    with in_empty_folder():
        image = cores.build(core, [folder / f'{case["name"]}.c'], 'of_floats', '-Os')
        return cores.simulate(image, [struct.unpack('<I', struct.pack('<f', own))[0] for own in values], ['uint32'], 'uint32')[1], image.flash


def build_core(target):
    """Debian has no `core` for Thumb, so it is built from rust-src, as cargo's build-std would."""
    folder = ROOT / 'build' / 'rust' / target
    if not (folder / 'libcompiler_builtins.rlib').exists():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / 'builtins.rs').write_text('#![feature(compiler_builtins)]\n#![compiler_builtins]\n#![no_std]\n')
        for name, source in ('core', max(Path('/usr/src').glob('rustc-*/library/core/src/lib.rs'))), ('compiler_builtins', folder / 'builtins.rs'):
            run(rust.TOOLS / 'rustc', rust.EDITION, '--target', target, '--crate-type=rlib', '--crate-name', name, '-Copt-level=s', '--cap-lints=allow',
                '-L', folder, '--out-dir', folder, source, env={**os.environ, 'RUSTC_BOOTSTRAP': '1'})
    return folder


def measure_languages(name, core):
    case = {**example(name), 'target': core}
    symbol, sides = case['name'], arguments(case)
    parameters = ', '.join(f'a{i}: {rust.rust_type(side["type"])}' for i, side in enumerate(sides))
    with in_empty_folder():
        Path('export.rs').write_text(
            f'#![no_std]\n#[path = "{generate_once({**case, "language": "rust"})[0] / symbol}.rs"] mod fx;\n'
            f'#[no_mangle] pub extern "C" fn {symbol}({parameters}) -> {rust.rust_type(case["output"]["type"])} '
            f'{{ fx::{symbol}({", ".join(f"a{i}" for i in range(len(sides)))}) }}\n')
        run(rust.TOOLS / 'rustc', rust.EDITION, '--target', THUMB[core], '--crate-type=lib', '-Copt-level=s', '-Ccodegen-units=1', '-Cforce-frame-pointers=no',
            '--emit=asm', '-L', build_core(THUMB[core]), 'export.rs')
        runs = []
        for source in generate_once(case)[0] / f'{symbol}.c', 'export.s':
            image = cores.build(core, [source], symbol, '-Os', '-fomit-frame-pointer', compiler='clang')
            runs.append((*cores.simulate_config(image, cores.sample(case, core), case), image.flash))
    assert runs[0][0] == runs[1][0], f'{name} on {core}'
    return [own[1:] for own in runs]


def main():
    cores.prepare()
    failures = []
    print(f'\n| Float form | {" | ".join(FLOAT_CORES)} |')
    for title, (case, most) in FLOAT_FORMS.items():
        cells = [measure_float_form(case, core) for core in FLOAT_CORES]
        print(f'| {title} |', *(f'{time}/{flash} |' for time, flash in cells))
        failures += [f'{title} takes over {most} instructions'] * (cells[0][0] > most)
    if '--quick' not in sys.argv:
        print(f'\n| C, then Rust | {" | ".join(f"{core} | {core}" for core in THUMB)} |')
        for name in RUST_ROWS:
            pairs = [measure_languages(name, core) for core in THUMB]
            print(f'| `{name}` |', *(f'{time}/{flash} |' for pair in pairs for time, flash in pair))
            failures += [f'{name} is slower in Rust' for in_c, in_rust in pairs if in_rust[0] > RUST_TOLERANCE * in_c[0]]
    print(*(f'FAIL {text}' for text in failures), sep='\n')
    return bool(failures)


if __name__ == '__main__':
    sys.exit(main())
