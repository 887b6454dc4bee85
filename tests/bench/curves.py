"""Times whole runs of fpgen on curves of more and more points."""
import math
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / 'e2e'))
from support import config, generate, in_empty_folder  # noqa: E402

KINDS = {'linear': {}, 'smooth': {'interpolation': 'smooth'}, 'degree 8': {'degree': 8}}


def seconds(rows, kind):
    Path('t.csv').write_text(''.join(f'{1 + 65534 * i / rows:.3f},{math.sqrt(0.05 + i / rows):.6f}\n' for i in range(rows + 1)))
    start = time.monotonic()
    generate(config('c(x)', {'type': 'uint16'}, {'type': 'uint16', 'scale': 10000}, curves={'c': {'file': 't.csv', **kind}}))
    return time.monotonic() - start


with in_empty_folder():
    print(f'\n| points | {" | ".join(KINDS)} |\n|{" --- |" * (len(KINDS) + 1)}')
    for count in [200] if '--quick' in sys.argv else [200, 1000, 10000, 99999]:
        print(f'| {count + 1} | {" | ".join(f"{seconds(count, kind):.1f} s" for kind in KINDS.values())} |', flush=True)
