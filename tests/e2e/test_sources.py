"""Functions in source files mean what gcc and Python say, or are refused. FPGEN_SOURCES=FIRST:END tries other seeds."""
import json
import math
import os
import random
import re
from functools import partial
from pathlib import Path

from support import ROOT, UBSAN, config, contents, example, fpgen, generate, host_results, refuse, run, slow

CODES = range(-9, 10)
NARROW, WIDE = {'type': 'int8', 'min': CODES[0], 'max': CODES[-1]}, {'type': 'int32', 'scale': 16}

# In a rule, E is any expression and I an integer. All of it is exact in doubles, so no jump depends on a rounding.
INTEGERS = ['I + I', 'I - I', 'I*I', 'I/3', '(I)/-4', 'I % 5', '(I)', '(I >> 1)', '(I & 6)', '(E < E)', '!(E)', '(E && E)', '(int)(E)',
            'TWICE(I)', 'SUM', 'third(E)', '(int16_t)(E)']
C = ['E + E', 'E - E', 'E*E', 'E/4', 'E/2.0', '- E', '(E)', '(I)', '(I)', '(E >= E ? E : E)', '(double)E', 'fabs(E)', 'floor(E)',
     'round(E)', 'fmin(E, E)', 'TWICE(E)', 'GAIN*E', 'T[E < E]']
PYTHON = ['E + E', 'E - E', 'E*E', 'E/4', 'E // 3', 'E % 5', '- E', '(E)', '(E)**2', '(E if E < E else E)', '(E or E)', '(not E)',
          '(E < E <= E)', 'abs(E)', 'round(E)', 'int(E)', 'max(E, E)', 'math.floor(E)', 'third(E)', 'GAIN*E', 'T[-1 if E < E else 1]']
C_START = ('#include <math.h>\n#include <stdint.h>\n#define TWICE(a) a + a\n#define SUM 2 + 3\nstatic const double GAIN = 3/2;\n'
           'static int third(int v) { return v/3; }\nstatic const double T[] = {1, -2, 0.5};\n'
           'static void bump(double *to, int by) { if (by > 2) return; *to += by; }\n')
PYTHON_START = 'import math\nGAIN = 3/2\nT = [1, -2, 0.5]\n\ndef third(v):\n    return v // 3\n\n'


def expression(rng, rules, depth, symbol='E'):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(['2', '7', 'n', 'n', 'k'] + ['y', 'y', '0.5', '1.25'] * (symbol == 'E'))
    return re.sub(r'\b[EI]\b', lambda hole: expression(rng, rules, depth - 1, hole[0]), rng.choice(INTEGERS if symbol == 'I' else rules))


def statements(rng, is_python, depth):
    def any_value():
        return expression(rng, PYTHON if is_python else C, 2)
    lines = []
    for _ in range(rng.randint(1, 1 + depth)):
        if depth and rng.random() < 0.4:
            for word in ['if', 'elif' if is_python else 'else if', 'else'][:rng.randint(1, 3)]:
                test = '' if word == 'else' else f' ({any_value()} {rng.choice(["<", ">", "!="])} {any_value()})'
                body = statements(rng, is_python, depth - 1) + [f'return {any_value()};'] * (rng.random() < 0.3)
                lines += [word + test + (':' if is_python else ' {'), *('    ' + line for line in body), *'}' * (not is_python)]
        elif depth and rng.random() < 0.3:
            i, jump = f'i{depth}', rng.choice(['break;', 'continue;', f'return {any_value()};'])
            body = [f'y += T[{i}];', f'if ({any_value()} < {i}){":" * is_python} {jump}', *statements(rng, is_python, 0)]
            lines += [f'for {i} in range(3):' if is_python else f'for (int {i} = 0; {i} < 3; {i}++) {{',
                      *('    ' + line for line in body), *'}' * (not is_python)]
        elif depth and not is_python and rng.random() < 0.3:
            labels = rng.sample(['case -1:', 'case 0:', 'case 2:', 'default:'], 3)
            lines += ['switch (n % 3) {', *(f'{label} {statements(rng, False, 0)[0]} {rng.choice(["break;", ""])}' for label in labels), '}']
        elif rng.random() < 0.15:
            lines.append(f'k, y = y, {any_value()}' if is_python else f'bump(&y, {any_value()});')
        else:
            lines.append(f'{rng.choice("ky")} {rng.choice(["=", "+=", "-=", "*="])} {any_value()};')
    return lines


def from_file(name, text, source=NARROW, output=WIDE, **more):
    Path(name).write_text(text)
    return {'name': 'fx', 'function_file': name, 'input': source, 'output': output, **more}


def draw(seed):
    """A config, and what the language itself makes of its function."""
    rng, is_python = random.Random(seed), seed % 2
    body = ''.join(f'    {line}\n' for line in statements(rng, is_python, 2))
    if is_python:
        text, scope = f'{PYTHON_START}def f(n):\n    k = 3\n    y = n/2\n{body}    return y + k\n'.replace(';', ''), {}
        exec(text, scope)
        return from_file('f.py', text, function_name='f', unroll_loops=True), [scope['f'](code) for code in CODES]
    text = f'{C_START}{rng.choice(["int", "double"])} f(int n)\n{{\n    int k = 3;\n    double y = n/2.0;\n{body}    return y + k;\n}}\n'
    Path('real.c').write_text(f'{text}#include <stdio.h>\nint main(void) {{ for (int n = {CODES[0]}; n <= {CODES[-1]}; n++) '
                              'printf("%.17g\\n", (double)f(n)); }\n')
    run('cc', '-w', *UBSAN[:1], 'real.c', '-lm', '-o', 'real')
    return from_file('f.c', text, function_name='f', unroll_loops=True), list(map(float, run('./real').stdout.split()))


def agrees(seeds):
    accepted = 0
    for seed in seeds:
        settings, expected = draw(seed)
        done = fpgen('-', input=json.dumps(settings), status=None)
        assert done.returncode in (0, 1, 2), done.stderr
        if done.returncode == 0:
            accepted += 1
            for code, result, true in zip(CODES, host_results(settings, 'fx', CODES), expected):
                assert abs(result - 16 * true) < 1, f'seed {seed}: f({code}) is {true}, not {result / 16}'
    assert accepted >= 0.9 * len(seeds)


for first in range(*map(int, os.environ.get('FPGEN_SOURCES', '0:20').split(':')), 10):
    globals()[f'test_random_functions_from_{first}'] = slow(partial(agrees, range(first, first + 10)))


def reads_right(cases):
    wrong = []
    for ending, keys, result, text in cases:
        settings = from_file(f'f.{ending}', text, **{'function_name': 'f', **json.loads(keys or '{}')})
        settings['input'] = {**NARROW, **settings['input']} if 'input' in (keys or '') else NARROW
        done = fpgen('-', input=json.dumps(settings), status=None)
        result, _, assumed = result.partition(' assumes ')
        if done.returncode or result == 'refused':
            is_right = done.returncode == 2 and result.endswith(('refused', '?'))
        else:
            is_right = list(host_results(settings, 'fx', CODES)) == [16 * eval(result.rstrip('?'), {'n': n}) for n in CODES]
            is_right &= assumed in done.stdout.partition('assumes')[2]
        wrong += [f'{text}is {result}, but: {done.stdout}{done.stderr}'] * (not is_right)
    assert not wrong, '\n'.join(wrong)


CASES = re.findall(r'^== (\w+) (\{.*\})? ?-> (.*)\n((?:(?!== ).*\n)+)', (ROOT / 'tests/e2e/sources.txt').read_text(), re.M)
for language in 'c', 'cpp', 'ino', 'py':
    globals()[f'test_tricky_{language}'] = slow(partial(reads_right, [case for case in CASES if case[0] == language]), language in ('c', 'py'))


def test_a_file_costs_no_more_than_its_formula():
    source, output = {'type': 'uint8', 'min': 10, 'max': 245}, {'type': 'int16', 'scale': 10}
    typed = generate(config('1/(log(255/x - 1)/3950 + 1/298.15) - 273.15', source, output))
    read = generate(from_file('ntc.c', '#define B 3950\nfloat celsius(int adc) {\n  float r = 255.0f/adc - 1;\n  r = logf(r);\n  r /= B;\n'
                              '  return 1/(r + 1/298.15) - 273.15;\n}\n', source, output))
    assert read['estimates'] == typed['estimates']


def test_integer_steps_need_no_table():
    text = 'int f(int raw) { int mv = raw*3300/4095; return (mv - 500)/10; }\n'
    settings = from_file('f.c', text, {'type': 'uint16', 'max': 4095}, {'type': 'int16'}, target='cortex-m0')
    assert generate(settings)['table_bytes'] == 0
    assert list(host_results(settings, 'fx', range(4096))) == [math.trunc((raw * 3300 // 4095 - 500) / 10) for raw in range(4096)]


def test_bands_with_no_else_need_no_table():
    text = 'def f(n):\n    if n < 900:\n        y = int(n*3/7)\n    elif n <= 4000:\n        y = int(n*5/11 + 9)\n    return y\n'
    settings = from_file('f.py', text, {'type': 'uint16', 'max': 4000}, {'type': 'int16'}, target='cortex-m0')
    assert generate(settings)['table_bytes'] == 0
    assert list(host_results(settings, 'fx', range(4001))) == [n * 3 // 7 if n < 900 else n * 5 // 11 + 9 for n in range(4001)]


def test_a_gap_between_bands_is_told():
    settings = from_file('f.py', 'def f(n):\n    if n < 2:\n        return n\n    if n > 2:\n        return 2*n\n')
    refuse(settings, 2, '"where": "n != 2"')
    generate({**settings, 'where': 'n != 2'})
    assert list(host_results(settings, 'fx', [1, 3])) == [16, 96]
    settings['input'] = {'type': 'int8', 'min': 'auto', 'max': 'auto'}
    assert 'leaves out codes 3 to 127' in fpgen('-', input=json.dumps(settings)).stderr


def test_what_cannot_be_read_is_refused_with_its_line():
    for body in 'for (;;) n++; return n;', 'return *p;', 'return state.gain*n;', 'return other(n) + n;', 'return n*1000000000;':
        refuse(from_file('f.c', f'int f(int n)\n{{\n    {body}\n}}\n'), 2, 'f.c:3')


def test_one_message_has_every_missing_name():
    refuse(from_file('f.c', 'float f(int n) { float y = gain*n; if (twice) y = 2*y; return y; }\n'), 2, 'gain', 'twice')


def test_a_name_that_may_mean_something_else_is_refused():
    refuse(from_file('f.py', '@twice\n@staticmethod\ndef f(n):\n    return n\n'), 2, 'f.py:1', 'decorator')
    for module, is_told in ('helpers', True), ('ulab.numpy', False):
        settings = from_file('f.py', f'from {module} import clip\ndef f(n):\n    return clip(n, 0, 5)\n')
        assert ('is the usual one' in fpgen('-', input=json.dumps(settings)).stdout) == is_told
    generate(from_file('f.py', '@micropython.native\ndef f(n):\n    return n\n'))
    refuse(from_file('f.ino', 'float f(int n) { return round(n*0.3)/2; }\n'), 2, 'round')
    for word in 'sine', 'sigmoid', 'soft-plus':
        refuse(config(word, NARROW, WIDE), 2, 'unknown name')


def results_of_several(text, names, tuples):
    Path('f.c').write_text(text)
    settings = {'name': 'fx', 'function_file': 'f.c', 'output': {'type': 'int16'},
                'inputs': [{'name': name, 'type': 'uint8', 'max': 15} for name in names.split()]}
    generate(settings)
    return list(host_results(settings, 'fx', tuples))


def test_an_input_may_be_changed_where_another_is_large():
    text = 'int heat, damp;\nint f(void) { if (heat > 4) damp = 1; return heat*damp; }\n'
    assert results_of_several(text, 'heat damp', [(5, 7), (4, 7)]) == [5, 28]


def test_a_parameter_takes_the_input_of_its_name():
    text = 'int f(int a, int b) { return 100*a + 10*b + adc(); }\n'
    assert results_of_several(text, 'adc b a', [(1, 2, 3)]) == [321]
    assert results_of_several(text, 'b first adc', [(1, 2, 3)]) == [213]


def test_an_input_may_index_tables():
    gains, zeros = [i * i % 17 for i in range(16)], [i * 7 % 23 for i in range(16)]
    text = f'const int G[] = {{{str(gains)[1:-1]}}}, Z[] = {{{str(zeros)[1:-1]}}};\nint f(int v, int i) {{ return v*G[i] + Z[i]; }}\n'
    assert results_of_several(text, 'v i', [(9, i) for i in range(16)]) == [9 * gain + zero for gain, zero in zip(gains, zeros)]


def test_one_input_for_two_readings_is_told():
    settings = from_file('f.ino', 'float f() { int a = analogRead(0); delay(1); return a + analogRead(0); }\n')
    assert 'analogRead(0) gives the same value each time' in fpgen('-', input=json.dumps(settings)).stdout


def test_limits_give_a_quick_refusal():
    doubling = ''.join(f'#define M{i + 1} (M{i} + M{i})\n' for i in range(40))
    refuse(from_file('f.c', f'#define M0 n\n{doubling}float f(float n) {{ return M40; }}\n'), 2, 'f.c')
    refuse(from_file('f.c', f'float f(float n) {{ return {"(" * 5000}n{")" * 5000}; }}\n'), 2, 'f.c')
    refuse(from_file('f.c', 'float f(float n) { return f(n); }\n'), 2, 'f.c')


def test_a_header_is_read_and_listed():
    Path('gain.h').write_text('#define GAIN 3\n')
    settings = from_file('f.ino', '#include "gain.h"\nlong f(int n) { return map(n, 0, 7, 0, 10)*GAIN; }\n')
    generate(settings)
    assert list(host_results(settings, 'fx', CODES)) == [16 * 3 * math.trunc(code * 10 / 7) for code in CODES]
    assert {'f.ino', 'gain.h'} <= {Path(line).name for line in fpgen('-', '--list-inputs', input=json.dumps(settings)).stdout.split()}


def test_the_input_may_have_any_name():
    settings = config('adc*adc', NARROW, WIDE)
    generate(settings)
    assert 'fx(int8_t adc)' in Path('out/fx.h').read_text() and list(host_results(settings, 'fx', [-3])) == [144]
    refuse(config('t*rh', NARROW, WIDE), 2, '"inputs"', '"name": "rh"')


def test_an_automatic_domain_ends_where_the_range_does():
    settings = config('1000/x', {'type': 'uint8', 'min': 'auto', 'max': 'auto'}, {'type': 'uint8', 'min': 8, 'max': 100})
    assert generate(settings)['domain'] == [10, 125]


def test_a_chip_stands_for_its_target():
    for chip, target in ('RP2040', 'cortex-m0'), ('STM32F103C8', 'cortex-m4'), ('esp32-c3', 'rv32'), ('ATmega328P', 'avr'), ('MK20DX256', 'cortex-m4'), ('CH573', 'rv32'):
        reports = [generate(config('x*x*x/7', NARROW, WIDE, target=name)) for name in (chip, target)]
        assert reports[0]['estimates'] == reports[1]['estimates']
    refuse({**example('q15'), 'target': 'z9000'}, 2, 'multiplier')
    schema = json.loads((ROOT / 'packaging/fpgen.schema.json').read_text())
    offered = re.search(r"target\) words='(.*?)'", (ROOT / 'packaging/fpgen.bash').read_text(), re.S)[1].split()
    assert offered == schema['properties']['target']['examples']
    for name in offered:
        fpgen(ROOT / 'configs/q15.json', '--list-files', f'--set=target={name}')


def test_a_starting_config_works():
    Path('f.py').write_text('def volts(adc):\n    return adc*3.3/1023\n')
    Path('t.csv').write_text('adc,percent\n0,0\n50,20\n200,100\n')
    Path('f.ino').write_text('float mean(uint8_t old) { return (old + analogRead(0))/8.0; }\n')
    for name in 'f.py', 't.csv', 'f.ino':
        Path('start.json').write_text(fpgen('--from', name).stdout)
        fpgen('start.json', '-o', name + '.out')
        assert len(contents(name + '.out')) == 3


def test_a_starting_config_guesses_well():
    for name, text, words in [('f.cpp', 'return LOSS*log10(id(power).state);\n', '"input": { "name": "state"'),
                              ('f.c', 'float metres = (OFFSET - level)/SLOPE;\n', '"input": { "name": "level"'),
                              ('f.ino', 'float f(int pin, float top) { return top*analogRead(pin); }\n', '{ "name": "analogRead"'),
                              ('f.c', 'void f(void) { for (int i = 0; i < 9; i++) { float y = i*i/3.0; show(y); } }\n', '{ "name": "i"'),
                              ('f.c', 'float f(float k) { int sum = 0; for (int i = 0; i < 300; i++) sum += adc(); return sum*k; }\n', '"name": "k"'),
                              ('f.py', 'def f(n):\n    y = n*n/3\n    return n, y\n', '"function_result": "2"')]:
        Path(name).write_text(text)
        assert words in fpgen('--from', name).stdout


def test_a_diff_is_called_one():
    refuse(from_file('f.c', ' float f(int n) {\n-    return n;\n+    return 2*n;\n }\n'), 2, 'diff')


def test_a_starting_config_needs_a_result_with_a_name():
    Path('f.py').write_text('class S:\nself.a$, t = n\n')
    assert fpgen('--from', 'f.py', status=None).returncode


def test_a_draft_of_a_sketch_ends_where_its_results_end():
    for formula, last in ('log(1023.0/reading - 1)', 1022), ('reading*5.0/1023', 1023):
        Path('a.ino').write_text(f'void loop() {{ int reading = analogRead(A0); float y = {formula}; Serial.println(y); }}')
        draft = fpgen('--from', 'a.ino', '--set', 'target=Arduino Uno').stdout
        report = json.loads(fpgen('-', '--json', input=draft).stdout)
        assert report['domain'][1] == last and report['estimates']['target'] == 'avr'
