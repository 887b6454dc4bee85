"""Runs the end-to-end tests, one process for each core. Arguments keep only tests whose names have them.

With no argument the long tests are left out. --long runs those alone.
FPGEN_SKIP leaves out those whose names have any of its words.
FPGEN_HALF=0 or 1 runs only that half, which the tests' names decide."""
import importlib
import multiprocessing
import os
import sys
import time
import traceback
import zlib
from pathlib import Path

from support import in_empty_folder


def run_one(test):
    name, function = test
    start = time.monotonic()
    with in_empty_folder():
        try:
            function()
            failure = ''
        except Exception:
            failure = traceback.format_exc()
    return f'{name} ({time.monotonic() - start:.1f} s)', failure


def run_tests(tests, words=sys.argv[1:]):
    """Takes pairs of a name and a function, and returns the exit status."""
    skipped = os.environ.get('FPGEN_SKIP', '').split()
    tests = [test for test in tests
             if all(word in test[0] for word in words) and not any(word in test[0] for word in skipped)]
    if 'FPGEN_HALF' in os.environ:
        tests = [test for test in tests if zlib.crc32(test[0].encode()) % 2 == int(os.environ['FPGEN_HALF'])]
    failed = 0
    with multiprocessing.Pool() as pool:
        for name, failure in pool.imap_unordered(run_one, tests):
            print('FAIL' if failure else 'ok  ', name, failure and '\n' + failure, flush=True)
            failed += bool(failure)
    print(f'{len(tests) - failed} passed, {failed} failed')
    return 1 if failed or not tests else 0


if __name__ == '__main__':
    modules = sorted(path.stem for path in Path(__file__).parent.glob('test_*.py'))
    found = [(f'{module}.{name}', function) for module in modules
             for name, function in vars(importlib.import_module(module)).items() if name.startswith('test_')]
    if sys.argv[1:] in ([], ['--long']):
        wants_long = bool(sys.argv[1:])
        sys.exit(run_tests([test for test in found if getattr(test[1], 'is_slow', False) == wants_long], []))
    sys.exit(run_tests(found))
