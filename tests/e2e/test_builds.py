"""fpgen as installed, inside small projects."""
import json
import os
from pathlib import Path

from support import FPGEN, ROOT, contents, example, fpgen, run, slow

CLEAN = {key: value for key, value in os.environ.items() if not key.startswith(('MAKE', 'MFLAGS', 'CFLAGS', 'LDFLAGS'))}


def make_fpgen(goal):
    run('make', '-C', ROOT, goal, f'PROGRAM={FPGEN}', '-o', FPGEN, f'DESTDIR={os.getcwd()}', 'PREFIX=/prefix', env=CLEAN)


def age_files():
    """So that what is written next is newer, however coarse the clock."""
    for path in Path().rglob('*'):
        os.utime(path, (path.stat().st_atime, path.stat().st_mtime - 10))


def set_bits(bits):
    age_files()
    Path('sine.json').write_text(json.dumps({**example('default'), 'output': {'type': 'int16', 'fraction_bits': bits}}))


def start_project():
    make_fpgen('install')
    Path('main.c').write_text('#include <stdio.h>\n#include "fpsin.h"\n'
                              'int main(void) { printf("%d", fpsin(FPSIN_PERIOD / 4)); return 0; }\n')
    set_bits(12)


def test_the_make_rule():
    start_project()
    Path('Makefile').write_text('FPGEN = prefix/bin/fpgen\ninclude prefix/share/fpgen/fpgen.mk\n'
                                '$(eval $(call fpgen_rule,sine.json,fpsin,made))\n'
                                'app: main.c made/fpsin.c made/fpsin.h\n\tcc -Imade main.c made/fpsin.c -o app\n')
    run('make', '-j2', env=CLEAN)
    assert run('./app').stdout == '4096' and 'fpgen' not in run('make', env=CLEAN).stdout
    set_bits(10)
    assert run('make', '-j2', env=CLEAN).stdout.count('bin/fpgen') == 1 and run('./app').stdout == '1024'
    os.remove('made/fpsin.c')
    run('make', env=CLEAN)
    assert Path('made/fpsin.c').exists()
    for flags, peak in ("--set 'output.fraction_bits = 8'", '256'), ('', '1024'):
        age_files()
        run('make', f'FPGEN_FLAGS={flags}', env=CLEAN)
        assert run('./app').stdout == peak and 'fpgen' not in run('make', f'FPGEN_FLAGS={flags}', env=CLEAN).stdout


@slow
def test_the_cmake_function():
    start_project()
    Path('CMakeLists.txt').write_text('cmake_minimum_required(VERSION 3.13)\nproject(app C)\nfind_package(fpgen REQUIRED)\n'
                                      'add_executable(app main.c)\nfpgen_add(app CONFIG sine.json SET max_error=2)\n')
    run('cmake', '-B', 'build', f'-DCMAKE_PREFIX_PATH={os.getcwd()}/prefix', env=CLEAN)
    run('cmake', '--build', 'build', env=CLEAN)
    assert run('build/app').stdout == '4096'
    assert 'Generating' not in run('cmake', '--build', 'build', env=CLEAN).stdout
    set_bits(10)
    run('cmake', '--build', 'build', env=CLEAN)
    assert run('build/app').stdout == '1024'


@slow
def test_cmake_from_a_subfolder_of_a_cxx_project():
    start_project()
    os.rename('main.c', 'main.cpp')
    Path('sub').mkdir()
    Path('sub/CMakeLists.txt').write_text('fpgen_add(app CONFIG ../sine.json OUTPUT_DIR made)\n')
    Path('CMakeLists.txt').write_text('cmake_minimum_required(VERSION 3.18)\nproject(app CXX)\n'
                                      'find_package(fpgen ${WANTED} REQUIRED)\n'
                                      'add_executable(app main.cpp)\nadd_subdirectory(sub)\n')
    configure = 'cmake', '-B', 'build', f'-DCMAKE_PREFIX_PATH={os.getcwd()}/prefix'
    assert 'compatible' in run(*configure, '-DWANTED=99', env=CLEAN, status=1).stderr
    run(*configure, '-DWANTED=1.0', env=CLEAN)
    for bits in 12, 10:
        set_bits(bits)
        run('cmake', '--build', 'build', env=CLEAN)
        assert run('build/app').stdout == str(2**bits)
    assert Path('build/sub/made/fpsin.c').exists() and not Path('sub/made').exists()


def test_the_build_prints_a_short_line_a_file():
    target = f'{os.getcwd()}/gen/base/memory.o'
    build = 'make', '--no-print-directory', '-B', '-C', ROOT, f'BUILD={os.getcwd()}', target
    assert run(*build, env=CLEAN).stdout == f'  CC {target}\n'
    assert '-std=c11' in run(*build, 'V=1', env=CLEAN).stdout


def test_uninstall_takes_back_every_file():
    make_fpgen('install')
    assert Path('prefix/share/man/man1/fpgen.1').exists()
    make_fpgen('uninstall')
    assert not [path for path in Path('prefix').rglob('*') if path.is_file() or 'fpgen' in path.name]


def test_bash_completes():
    def complete(*words):
        script = f'. {ROOT}/packaging/fpgen.bash; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _fpgen; echo "${{COMPREPLY[@]}}"'
        return run('bash', '-c', script, 'bash', FPGEN, *words).stdout.split()
    Path('mine.json').touch()
    Path('mine.txt').touch()
    assert complete('--ex') == ['--explore', '--example']
    assert complete('--example', 'q') == ['q15', 'q31']
    assert complete('--set', 'target', '=', 'rp') == ['rp2040', 'rp2350']
    assert complete('mi') == ['mine.json']


@slow
def test_make_and_cmake_notice_a_changed_table():
    start_project()
    Path('sine.json').write_text(json.dumps({'name': 'fpsin', 'function': 'c(x)', 'curves': {'c': {'file': 't.csv'}},
                                             'input': {'type': 'uint8'}, 'output': {'type': 'uint8'}}))
    Path('main.c').write_text('#include "fpsin.h"\nint main(void) { return fpsin(9); }\n')
    Path('Makefile').write_text('FPGEN = prefix/bin/fpgen\ninclude prefix/share/fpgen/fpgen.mk\n'
                                '$(eval $(call fpgen_rule,sine.json,fpsin,made))\n'
                                'app: made/fpsin.c\n\tcc -Imade main.c made/fpsin.c -o app\n')
    Path('CMakeLists.txt').write_text('cmake_minimum_required(VERSION 3.18)\nproject(app C)\nfind_package(fpgen REQUIRED)\n'
                                      'add_executable(app main.c)\nfpgen_add(app CONFIG sine.json)\n')
    for value in 5, 7:
        age_files()
        Path('t.csv').write_text(f'0,0\n9,{value}\n')
        if value == 5:
            run('cmake', '-B', 'b', f'-DCMAKE_PREFIX_PATH={os.getcwd()}/prefix', env=CLEAN)
        run('cmake', '--build', 'b', env=CLEAN)
        run('make', env=CLEAN)
        run('./app', status=value)
        run('b/app', status=value)


@slow
def test_cmake_takes_a_table_by_any_name():
    start_project()
    names = {'a': 'a;b[.csv', 'b': '$<0:c> ${d}.csv'}
    Path('sine.json').write_text(json.dumps({'name': 'fpsin', 'function': 'a(x) + b(x)',
                                             'curves': {curve: {'file': name} for curve, name in names.items()},
                                             'input': {'type': 'uint8'}, 'output': {'type': 'uint8'}}))
    Path('main.c').write_text('#include "fpsin.h"\nint main(void) { return fpsin(9); }\n')
    Path('CMakeLists.txt').write_text('cmake_minimum_required(VERSION 3.18)\nproject(app C)\nfind_package(fpgen REQUIRED)\n'
                                      'add_executable(app main.c)\nfpgen_add(app CONFIG sine.json)\n')
    for name in names.values():
        Path(name).write_text('0,0\n9,1\n')
    run('cmake', '-B', 'b', f'-DCMAKE_PREFIX_PATH={os.getcwd()}/prefix', env=CLEAN)
    run('cmake', '--build', 'b', env=CLEAN)
    for name, total in zip(names.values(), (6, 10)):
        age_files()
        Path(name).write_text('0,0\n9,5\n')
        run('cmake', '--build', 'b', env=CLEAN)
        run('b/app', status=total)


def test_a_search_through_overflows_needs_no_avx2():
    config = json.dumps({**example('default'), 'input': {'type': 'int16', 'period': 256}, 'target': 'avr', 'method': 'search', 'max_error': 12})
    for folder, settings in ('with', {}), ('without', {'FPGEN_NO_AVX2': '1'}):
        fpgen('-', '-o', folder, input=config, env={**os.environ, **settings})
    assert contents('with') == contents('without')
