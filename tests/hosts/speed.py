"""Times the npm package against one native thread, on the quick examples. Run `make npm` first."""
import resource
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / 'e2e'))
from support import FPGEN, ROOT, example, examples, in_empty_folder, is_slow, run  # noqa: E402

QUICK_SECONDS = 3  # natively


def seconds(*command):
    """Of processor time."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with in_empty_folder():
        run(*command)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main():
    rows = []
    for name in (name for name in examples() if not is_slow(example(name))):
        config = ROOT / 'configs' / f'{name}.json'
        native = seconds(FPGEN, '-j1', config)
        if native < QUICK_SECONDS:
            rows.append((native, seconds('node', ROOT / 'build/hosts/npm/fpgen.js', config)))
            print(f'{name}: {native:.2f} s, and {rows[-1][1]:.2f} s in WebAssembly', flush=True)
    native, wasm = map(sum, zip(*rows))
    print(f'{len(rows)} examples: {native:.1f} s, and {wasm:.1f} s in WebAssembly; ratio {wasm / native:.1f}')


if __name__ == '__main__':
    main()
