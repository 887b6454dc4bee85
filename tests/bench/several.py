"""Times whole runs of fpgen on functions of several inputs. --quick leaves it out."""
import json
import os
import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / 'e2e'))
from support import FPGEN, ROUTINES, config, example, in_empty_folder  # noqa: E402
from test_several import CASES  # noqa: E402

Q16 = {'type': 'int32', 'fraction_bits': 16}
ROWS = {**{f'`{name}`': example(name) for name in ('dew_point', 'tilt', 'ph', *ROUTINES)}, **CASES,
        'sin(x)/x over Q16.16': config('x == 0 ? 1 : sin(x)/x', Q16, Q16),
        'tan(x) over Q16.16': config('tan(x)', Q16, {**Q16, 'saturate': True}, max_relative_error=0.0001)}


def main():
    print('\n| Config | Inputs | Seconds | Peak memory |\n| --- | --- | --- | --- |')
    for name, settings in ROWS.items():
        with in_empty_folder():
            Path('config.json').write_text(json.dumps(settings))
            start = time.perf_counter()
            status, usage = os.wait4(subprocess.Popen([FPGEN, '--quiet', 'config.json']).pid, 0)[1:]
            assert status == 0, name
            print(f'| {name} | {len(settings.get("inputs", "x"))} | {time.perf_counter() - start:.1f} | {usage.ru_maxrss // 1024} MB |')


if __name__ == '__main__' and '--quick' not in sys.argv:
    main()
