"""Times the array form beside glibc's libmvec with AVX2, and counts its instructions on a Cortex-M55."""
import math
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / 'targets'))
import helium  # noqa: E402
from support import example, generate_once, in_empty_folder, run  # noqa: E402

ROWS = {'q15': ('sinf', 65536 / math.tau), 'tanh': ('tanhf', 4096)}


def beside_libmvec(config, function, scale, compiler):
    if 'avx2' not in Path('/proc/cpuinfo').read_text():
        return 'no AVX2'
    run(compiler, '-O2', '-mavx2', '-c', generate_once(config)[0] / f'{config["name"]}.c', '-o', 'ours.o')
    run('gcc', '-O2', '-mavx2', '-fopenmp-simd', '-fno-builtin', f'-DARRAY={config["array_name"]}', f'-DLIBRARY={function}',
        f'-DINPUT={config["input"]["type"]}_t', f'-DSCALE={scale}', HERE / 'blocks.c', 'ours.o', '-lmvec', '-lm', '-o', 'blocks')
    assert f'_ZGVdN8v_{function}' in run('nm', 'blocks').stdout
    ours, theirs = map(float, run('./blocks').stdout.split())
    return f'{ours:.2f} ns beside {theirs:.2f}, ratio {theirs / ours:.1f}'


def main():
    print(f'\n| A sample of | libmvec | gcc | clang | Cortex-M55, instructions |\n|{" --- |" * 5}')
    for name, (function, scale) in ROWS.items():
        config = helium.as_array(example(name))
        times = ' | '.join(beside_libmvec(config, function, scale, compiler) for compiler in ('gcc', 'clang'))
        print(f'| {name} | `{function}` | {times} | {helium.instructions_a_sample(config):.1f} |')


if __name__ == '__main__':
    with in_empty_folder():
        main()
