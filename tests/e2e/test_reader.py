"""The source reader's rules: types, names, assumptions, headers, tables in source files, and --from."""
import json
import os
import re
from pathlib import Path

import programs
from support import config, fpgen, generate, host_results, refuse, run, slow

BYTE, WORD = {'type': 'uint8', 'max': 20}, {'type': 'int16'}
FIRST, END = map(int, os.environ.get('FPGEN_SOURCES', '0:20').split(':'))


def from_file(name, text, source=BYTE, output=WORD, **more):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)
    return {'name': 'fx', 'function_file': name, 'input': source, 'output': output, **more}


def results(settings, codes):
    generate(settings)
    return list(host_results(settings, 'fx', codes))


def under_gcc(text):
    Path('real.c').write_text(f'{text}#include <stdio.h>\nint main(void) {{ for (int n = -9; n <= 9; n++) printf("%d\\n", f(n)); }}\n')
    run('cc', '-w', '-fno-builtin', 'real.c', '-o', 'real')
    return list(map(int, run('./real').stdout.split()))


@slow
def test_random_integer_programs():
    programs.agree(range(FIRST, END), under_gcc, most_refused=0.1)


@slow
def test_renaming_changes_no_result():
    for seed in range(FIRST, (FIRST + END) // 2):
        plain, other = (programs.read(text) for text in (programs.program(seed), programs.renamed(programs.program(seed), seed)))
        assert (plain and (plain[0], len(plain[1]))) == (other and (other[0], len(other[1]))), seed


def test_each_assumption_is_in_the_report_and_the_banner():
    for text, keys, words in [('float f(int x) { float v = x; limit(v); return v; }', {}, 'limit does not change v'),
                              ('int f(int x) { RETURN_IF(x > 5, 99); return x; }', {}, 'RETURN_IF is no macro'),
                              ('int gain = 2; int f(int x) { return gain*x; }', {}, 'gain keeps its first value'),
                              ('int f(int x) { static int last; int d = x - last; last = x; return d; }', {'parameters': {'last': 0}}, 'last has'),
                              ('int f(int x) { char c = 10*x; return c; }', {}, 'plain char'),
                              ('int f(int x, int *p) { return p ? x : 0; }', {}, 'p is not null'),
                              ('long f(int x) { return map(x, 0, 7, 0, 10); }', {}, 'map truncates')]:
        assert words in ' '.join(generate(from_file('f.cpp', text, **keys))['assumes'])
        assert words in Path('out/fx.c').read_text().partition('That assumes')[2]
    for text in 'void show(float v);', 'void show(const float &v);', 'void show(float v) {}', '#define show Serial.println\n':
        assert not generate(from_file('f.cpp', text + 'float f(int x) { float v = x; show(v); return v; }'))['assumes']
    refuse(from_file('f.cpp', 'void show(float &v); float f(int x) { float v = x; show(v); return v; }'), 2, 'show may change v')


def test_the_chip_decides_int_and_char():
    text = 'long f(int x) { int shifted = x << 11; char c = 10*x; return (long)shifted + c; }'
    for name, keys, expected in [('f.ino', {'target': 'uno'}, -24576 - 56), ('f.ino', {'target': 'uno', 'int_bits': 32}, 40960 - 56),
                                 ('f.ino', {'target': 'rp2040'}, 40960 + 200), ('f.c', {'int_bits': 16}, -24576 - 56)]:
        assert results(from_file(name, text, output={'type': 'int32'}, **keys), [20]) == [expected]
    assert 'int_bits' in ' '.join(generate(from_file('f.c', text, output={'type': 'int32'}, target='uno'))['warnings'])
    refuse(from_file('f.c', text, int_bits=8), 2, '16 or 32')
    automatic = from_file('f.c', 'int f(int x) { return (int8_t)x; }', {'type': 'uint8', 'min': 'auto', 'max': 'auto'})
    assert 'starts to wrap' in ' '.join(generate(automatic)['warnings'])


def test_truncate_false_keeps_the_fraction():
    for body in 'return x*0.3;', 'return x*0.3 + 0.5;', 'return lround(x*0.3);', 'int y = x*0.3; if (y > 9) y = 9; return y;':
        settings = from_file('f.c', f'int f(int x) {{ {body} }}', output={'type': 'int16', 'scale': 10}, truncate=False)
        assert results(settings, range(21)) == [3 * x for x in range(21)], body
    for body in 'int f(int x) { return 2*(int)(x*0.25); }', 'float f(int x) { return (int)(x*0.25)*2; }', 'int f(int x) { return x/4*2; }':
        assert results(from_file('f.c', body, truncate=False), range(21)) == [x // 4 * 2 for x in range(21)], body


def test_float_rounding_that_decides_a_truncation_is_told():
    settings = from_file('f.c', 'int f(int x) { return x*0.7; }', {'type': 'uint8'})
    assert re.search(r'at code 90 .*"truncate"', ' '.join(generate(settings)['warnings']))
    assert not generate({**settings, 'truncate': False})['warnings']


def test_both_readings_of_a_string_warn_of_a_division():
    for text, last in ('return 9/5*x;', 36), ('float y = 9/5*x; return y;', 20):
        settings = config(text, BYTE, WORD)
        assert generate(settings)['warnings'] and results(settings, [20]) == [last]


def test_an_if_of_the_build_counts_only_where_it_changes_the_result():
    text = '#ifdef DEBUG\nvoid trace(void) {}\n#endif\nint f(int x) {\n#if GAIN > 1\nx *= 2;\n#endif\nreturn x; }\n'
    refuse(from_file('f.c', text), 2, 'f.c:5', '"GAIN"')
    assert [results(from_file('f.c', text, parameters={'GAIN': gain}), [3]) for gain in (0, 2)] == [[3], [6]]


def test_headers_are_found_beside_their_includer_and_on_the_paths():
    Path('inc/deep').mkdir(parents=True)
    Path('inc/board.h').write_text('#pragma once\n#include "deep/gain.h"\n')
    Path('inc/deep/gain.h').write_text('#include "../board.h"\nenum { GAIN = 3 };\n')
    settings = from_file('src/f.c', '#include "board.h"\nint f(int x) { return GAIN*x; }\n')
    refuse(settings, 2, 'board.h', 'include_paths')
    assert results({**settings, 'include_paths': ['nowhere', 'inc']}, [2]) == [6]


def test_long_flat_sources_are_read():
    chain = ' else '.join(f'if (x < {i}) y = {i % 7};' for i in range(1, 250))
    macros = ''.join(f'#define M{i} {i}\n' for i in range(30000))
    assert results(from_file('f.c', f'{macros}int f(int x) {{ int y = M9; {chain} return y; }}', {'type': 'uint8'}), [0, 8, 255]) == [1, 2, 9]


def test_the_generated_test_calls_the_source():
    several = {'inputs': [{'name': 'b', **BYTE, 'scale': 4}, {'name': 'a', **BYTE}]}
    for name, text, keys, command in [('f.c', 'float f(float a) { return K*a*a; }', {}, ['cc', 'f.c']),
                                      ('f.c', 'static int f(int a) { return K*a/3.0; }\nint main(void) { return 1; }', {'truncate': False}, ['cc', '-I.']),
                                      ('f.cpp', 'double f(long a, float b) { return K*a*b; }', several, ['c++', 'f.cpp'])]:
        settings = from_file(name, text, parameters={'K': 2}, **keys)
        generate({key: value for key, value in settings.items() if key != 'input' or 'inputs' not in keys})
        for gain, words in (2, 'f agrees'), (3, 'FAILED source'):
            run(*command, f'-DK={gain}', '-DFX_TEST_SOURCE', 'out/fx.c', 'out/fx_test.c', '-o', 'test')
            assert words in run('./test', status=gain - 2).stdout


def test_an_element_has_the_value_that_its_compiler_stores():
    for name, text, keys, expected in [('t.py', 'K = 7\nT = [0, 9//2, K*2, 2**5]\n', {}, [0, 4, 14, 32]),
                                       ('t.c', 'typedef signed char s;\n#define F(n) (2*(n))\nconst s T[] = {F(1), F(7/2), F(60), F(100)};', {}, [2, 6, 120, -56]),
                                       ('t.c', 'int T[] = {1, 2,\n#if BIG\n30,\n#else\n3,\n#endif\n40};', {'parameters': {'BIG': 1}}, [1, 2, 30, 40]),
                                       ('t.h', 'const char T[] = {1, 2, 3, 200};', {'target': 'uno'}, [1, 2, 3, -56])]:
        Path(name).write_text(text)
        settings = config('t(x)', {'type': 'uint8', 'max': 3}, WORD, curves={'t': {'file': name, 'x': 'index'}}, **keys)
        assert results(settings, range(4)) == expected, text


@slow
def test_each_command_that_from_offers_gives_a_config_that_works():
    Path('f.c').write_text('const short UP[] = {1, 5, 9, 20}, DOWN[] = {9, 4, 6, 1};\nfloat half(float x) { return x/2; }\n'
                           'float dim(float x) { return x > 0 ? powf(x/400, 2.3f) : 0; }\n')
    first = fpgen('--from', 'f.c', '--set', 'target=uno', '--set', 'output.fraction_bits=4').stdout
    assert '"function_name": "dim"' in first and '"target": "uno"' in first and '"truncate": false' in first
    commands = re.findall(r'^//   fpgen (.*)', first, re.M)
    assert len(commands) == 3
    for text in [first] + [fpgen(*command.split()).stdout for command in commands]:
        json.loads(fpgen('-', '--json', input=text).stdout)
    assert 'no function called' in fpgen('--from', 'f.c', '--set', 'function_name=dum', status=2).stderr
    assert 'trget' in fpgen('--from', 'f.c', '--set', 'trget=uno', status=2).stderr
