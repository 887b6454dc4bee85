"""What a release must hold beyond `make test`. It needs a git checkout on Debian, and root for the package."""
import json
import os
import re
import sys
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / 'e2e'))
from run import run_tests  # noqa: E402
from support import FPGEN, ROOT, ROUTINES, contents, example, examples, generate_once, is_slow, narrowed, run  # noqa: E402

BUILDS = {'clang-O2': ['CC=clang', 'CFLAGS=-O2']}
LOCALES = ROOT / 'build' / 'locales'


def is_bracketed_choice(source, line):
    """cppcheck drops the brackets in `c ? (a + b) : d`, and its addon then misses them."""
    start = len(''.join(source.splitlines(keepends=True)[:line - 1]))
    statement, count = source[source.rfind(';', 0, start) + 1:source.index(';', start)], 1
    while count:
        statement, count = re.subn(r'\([^()]*\)', 'group', statement)
    return re.search(r'= \w+\s+\? -?\w+\s+: -?\w+$', statement)


def misra(name):
    deviations = dict(re.findall(r'^\| (\d+\.\d+) \| `(.*?)`', (ROOT / 'docs/generated-c.md').read_text(), re.M))
    config = example(name)
    for file in config['name'] + '.c', config['name'] + '.h':
        # Expanded as a 32-bit core's <stdint.h> does, since the addon misreads brackets around a macro.
        Path(file).write_text(re.sub(r'(U?)INT(32|64)_C\((\w+)\)', lambda m: m[3] + m[1] + 'L' * (int(m[2]) // 32),
                                     (generate_once(config)[0] / file).read_text()))
    found = run('cppcheck', '-q', '--addon=misra', '--enable=style', '--std=c99', '--platform=unix32', '-U__AVR__',
                '--template={id} {file} {line} {column}', config['name'] + '.c')
    findings = re.findall(r'^misra-(?:c2012-)?(\S+) (\S+) (\d+) (\d+)', found.stdout + found.stderr, re.M)
    assert findings, 'every file deviates from 8.7, so the addon did not run'
    for rule, file, line, column in findings:
        source = Path(file).read_text()
        text = source.splitlines()[int(line) - 1]
        if rule == '12.1' and text[int(column) - 1] == ':' and is_bracketed_choice(source, int(line)):
            continue
        assert rule in deviations and deviations[rule] in text, f'{rule} at {file}:{line}: {text}'


def same_bytes(config, builds):
    """Beside ./fpgen on all cores: other builds, one thread or two, no AVX2, and a decimal comma."""
    german = {'LOCPATH': str(LOCALES), 'LC_ALL': 'de_DE'}
    assert run('locale', 'decimal_point', env={**os.environ, **german}).stdout == ',\n'
    runs = [(FPGEN, '-j2', {}), *((ROOT / 'build' / name / 'fpgen', '-j2', {}) for name in builds)]
    if not is_slow(config):
        runs.append((FPGEN, '-j1', {**german, 'FPGEN_NO_AVX2': '1'}))
    results = []
    for i, (program, jobs, settings) in enumerate(runs):
        report = run(program, '-', '--json', '--plot', jobs, '-o', f'out{i}', input=json.dumps(config),
                     env={**os.environ, **settings}).stdout
        results.append((report, contents(f'out{i}')))
        assert results[i] == results[0], f'{program} {jobs} {settings} differs'


def works_in_an_empty_folder(program):
    os.mkdir('empty')
    Path('empty/sine.json').write_text(run(program, '--example', 'default').stdout)
    run(program, 'sine.json', cwd='empty')
    assert contents('empty/out') == {name: text for name, text in contents(ROOT / 'out').items() if 'fpsin' in name}


def installs_from(source):
    run('make', '-C', source, '-j2', 'install', 'CFLAGS=-O0', f'PREFIX={Path("prefix").resolve()}')
    run('rm', '-rf', source)
    works_in_an_empty_folder(Path('prefix/bin/fpgen').resolve())


def from_the_tarball():
    run('make', '-C', ROOT, 'dist', f'BUILD={Path.cwd()}')
    run('tar', 'xf', *Path().glob('fpgen-*.tar.gz'), '--one-top-level=source', '--strip-components=1')
    installs_from('source')


def from_the_package():
    run('make', '-C', ROOT, 'deb')
    as_root = [] if os.geteuid() == 0 else ['sudo']
    run(*as_root, 'dpkg', '-i', max((ROOT / 'build').glob('fpgen_*.deb'), key=os.path.getmtime))
    try:
        works_in_an_empty_folder('/usr/bin/fpgen')
    finally:
        run(*as_root, 'dpkg', '-r', 'fpgen')


def schema_accepts_the_examples():
    # Debian's jsonschema belongs to Debian's Python.
    for name in examples() + ROUTINES:
        run('/usr/bin/python3', '-m', 'jsonschema', '-i', ROOT / 'configs' / f'{name}.json',
            ROOT / 'packaging/fpgen.schema.json')


def man_page_is_clean():
    assert run('groff', '-man', '-ww', '-z', ROOT / 'docs/fpgen.1').stderr == ''


def tests():
    yield 'same bytes: q31 in full', partial(same_bytes, example('q31'), BUILDS)
    for name in examples() + ROUTINES:
        yield f'same bytes: {name}', partial(same_bytes, narrowed(example(name)), BUILDS)
        yield f'misra: {name}', partial(misra, name)
    for test in from_the_tarball, from_the_package, schema_accepts_the_examples, man_page_is_clean:
        yield test.__name__.replace('_', ' '), test


if __name__ == '__main__':
    for folder, settings in BUILDS.items():
        run('make', '-C', ROOT, '-j2', f'BUILD=build/{folder}', f'PROGRAM=build/{folder}/fpgen', *settings)
    LOCALES.mkdir(exist_ok=True)
    run('localedef', '-i', 'de_DE', '-f', 'ISO-8859-1', LOCALES / 'de_DE')
    sys.exit(run_tests(tests()))
