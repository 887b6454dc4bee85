"""Measures fpgen in the formats of other libraries' functions, for the manual. --quick leaves it out."""
import multiprocessing
import sys

import bench
import cores
from support import config, example

CORES = 'cortex-m0', 'cortex-m4', 'rv32', 'avr'


def q(bits, **more):
    return {'type': 'int32', 'fraction_bits': bits, **more}


ROWS = {'`isqrt`, `speed`, `allow_division`': {**example('isqrt'), 'optimize': 'speed', 'allow_division': True},
        'Q16.16 root, correctly rounded': config('sqrt(x)', q(16, min=0), q(16), max_error=0.5),
        'Q31 root': config('sqrt(x)', q(31, min=0), q(31)),
        'Q31 logarithm, in Q26': config('log(x)', q(31, min=1), q(26)),
        'Q24 logarithm': config('log(x)', q(24, min=1), q(24)),
        'Q24 exponential': config('exp(x)', q(24), q(24, saturate=True)),
        'Q24 inverse root': config('1/sqrt(x)', q(24, min=1), q(24, saturate=True)),
        '`tanh`, `speed`': {**example('tanh'), 'optimize': 'speed'},
        '32-bit atan2, in Q16 radians': config('atan2', {'type': 'int32'}, q(16))}

if __name__ == '__main__' and '--quick' not in sys.argv:
    cores.prepare()
    print(f'\n| | {" | ".join(CORES)} |')
    with multiprocessing.Pool() as pool:
        for title, case in ROWS.items():
            print(f'| {title} |', *('{time}/{flash} |'.format(**cell) for cell in pool.starmap(bench.measure, [(case, core) for core in CORES], 1)), flush=True)
