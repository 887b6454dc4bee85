"""Runs fpgen on one thread, and keeps each result in build/ until fpgen changes."""
import hashlib
import json
import multiprocessing
import os
import resource
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / 'e2e'))
from support import FPGEN, ROOT, STRICT, fpgen, in_empty_folder, run  # noqa: E402

PROGRAM = hashlib.sha256(Path(FPGEN).read_bytes()).digest()


def processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def compile_strictly():
    """What a C and a C++ compiler say of the generated source."""
    return ''.join(run(*compiler, *STRICT, '-S', 'out/fx.c', '-o', os.devnull, status=None).stderr
                   for compiler in (['cc', '-std=c99'], ['c++', '-x', 'c++', '-std=c++11']))


def attempt(config, stop_seconds):
    kept = ROOT / 'build' / 'grid' / hashlib.sha256(PROGRAM + json.dumps(config).encode()).hexdigest()[:24]
    if not kept.exists():
        start = processor_seconds()
        with in_empty_folder():
            done = fpgen('-', '--json', '-j1', input=json.dumps(config), status=None,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (stop_seconds, stop_seconds)))
            seconds = processor_seconds() - start
            warnings = compile_strictly() if done.returncode == 0 else ''
        kept.parent.mkdir(parents=True, exist_ok=True)
        draft = kept.with_suffix(f'.{multiprocessing.current_process().pid}')
        draft.write_text(json.dumps({'status': done.returncode, 'message': done.stderr, 'seconds': seconds, 'warnings': warnings,
                                     'report': json.loads(done.stdout) if done.returncode == 0 else None}))
        draft.replace(kept)
    return json.loads(kept.read_text())


def cost(report):
    """What `size` weighs, in about the bytes of a scalar core."""
    flash, time, target = (report['estimates'][key] for key in ('flash', 'time', 'target'))
    return (flash + 256 * time) / 80 if target == 'simd' else flash + time / (1 if target == 'msp430' else 2)
