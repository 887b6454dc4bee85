"""What a released fpgen took and wrote is still taken and written. tests/released/VERSION/ records it."""
import json
import re
from functools import partial
from pathlib import Path

from support import ROOT, STRICT, fpgen, run, slow


def interface(header, report):
    """A header's prototypes and macros, and the kind of value at each key of a report."""
    text = re.sub(r'/\*.*?\*/', '', header, flags=re.S)
    def keys(node, prefix=''):
        for key, value in node.items():
            kind = 'number' if type(value) in (int, float) else type(value).__name__
            yield from keys(value, f'{prefix}{key}.') if isinstance(value, dict) else [f'{prefix}{key}: {kind}']
    return {'prototypes': re.findall(r'^\w+ \w+\(.*\);', text, re.M),
            'macros': [line.strip() for line in re.findall(r'^#define .*', text, re.M)], 'report': list(keys(report))}


def still_works(config):
    """Beside NAME.json stand NAME.interface.json and NAME.c.txt, a program that uses the header."""
    recorded = json.loads(config.with_suffix('.interface.json').read_text())
    report = json.loads(fpgen(config, '--json', *recorded.pop('arguments')).stdout)
    now = interface(Path(f'out/{report["name"]}.h').read_text(), report)
    for part, lines in recorded.items():
        assert set(lines) <= set(now[part]), set(lines) - set(now[part])
    run('cc', '-std=c99', *STRICT, '-Iout', '-x', 'c', config.with_suffix('.c.txt'), f'out/{report["name"]}.c')
    run('./a.out')


for path in sorted((ROOT / 'tests/released').glob('*/*.json')):
    if not path.name.endswith('.interface.json'):
        globals()[f'test_{path.parent.name}_{path.stem}'] = slow(partial(still_works, path), path.stem in ('thermistor', 'compass', 'length', 'rotor'))
