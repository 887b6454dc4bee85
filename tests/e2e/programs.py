"""Random C functions of narrow and unsigned integers, with macros, structs, and calls whose definitions fpgen does not see."""
import json
import random
import re
from pathlib import Path

from support import fpgen, host_results

CODES = range(-9, 10)
TYPES = ['int8_t', 'uint8_t', 'int16_t', 'uint16_t', 'int32_t', 'int', 'unsigned char', 'short']
PLACES = ['first', 'second', 'pair.low', 'pair.high', 'cells[0]', 'cells[1]', 'to->high', 'shared']
# E is any expression, and T any type. Sums and products stay small, so that few overflow.
RULES = ['E + E', 'E - E', '(E)*3', '(int8_t)(E)*(int8_t)(E)', '(E)/5', '(E) % 7', '((E) >> 2)', '((uint8_t)(E) << 7)', '((E) & 0x5c)', '((E) | 9)',
         '((E) ^ 6)', '~(E)', '-(E)', '(T)(E)', '(T)(E)', '(E < E)', '((E) % 64u < 9)', '(E > E ? E : E)', '(E ? E : 200u) % 256', 'SUM(E, E)',
         'LARGER(E, E)', 'JOIN(fir, st)', 'halve(E)', 'cells[(E) & 1]', '(int)sizeof(T)']
STATEMENTS = ['P = E;', 'P = E;', 'P += E;', 'P -= E;', 'P >>= 1;', 'P++;', 'STEP(P);', 'if (E < E) P = E;', 'if (E > E) return E;',
              'if (E) { T first = E_; second = first; } else P = E;', 'raise(&pair, E);', 'copy = pair; copy.low = E; pair.high = copy.low;',
              'for (int i = 0; i < 2; i++) cells[i] += i + first;', 'by_value(E);', 'looks(&pair);', 'fills(&spare);', 'touches();']
START = '''#include <stdint.h>
#define SUM(a, b) a + b
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#define JOIN(a, b) a ## b
#define STEP(v) do { (v) += 2; } while (0)
typedef struct { T low; T high; } pair_t;
T shared;
void by_value(int value);
void looks(const pair_t *at);
void fills(int *at);
void touches(void);
static T halve(T value) { return value/2; }
static void raise(pair_t *at, T by) { at->low += by; }
'''
HIDDEN = '''void by_value(int value) { value++; }
void looks(const pair_t *at) { (void)at; }
void fills(int *at) { *at += 5; }
void touches(void) { shared++; }
'''
NAMES = 'first second pair cells shared spare halve raise by_value looks fills touches SUM LARGER STEP low high copy to'.split()
MISLEADING = ('pin_a damping print_me apply_log LED_SET readRaw write_reg sendValue GPIO_port delay_it getGain adc_value is_nan logger ADC2 '
              'setup_x channel formatted dbg').split()


def program(seed):
    rng = random.Random(seed)

    def expression(depth):
        if depth == 0 or rng.random() < 0.25:
            return rng.choice(['n', 'n', '3', '100', *rng.sample(PLACES, 3)])
        return re.sub(r'\bE\b', lambda _: expression(depth - 1), rng.choice(RULES))
    body = ['T first = n*20;', 'T second = 7 - n;', 'int spare = 1;', 'pair_t pair = {.high = n}, copy, *to = &pair;', 'T cells[2] = {n};', 'shared = n;',
            *rng.choices(STATEMENTS, k=5), f'return (int32_t)(E) + P{" + spare" * (rng.random() < 0.2)};']
    text = START + 'int32_t f(int8_t n)\n{\n' + ''.join(f'    {line}\n' for line in body) + '}\n'
    text = re.sub(r'\bP\b', lambda _: rng.choice(PLACES), re.sub(r'\bE\b', lambda _: expression(2), text)).replace('E_', 'second + 1')
    return re.sub(r'\bT\b', lambda _: rng.choice(TYPES), text)


def renamed(text, seed):
    names = dict(zip(NAMES, random.Random(seed).sample(MISLEADING, len(NAMES))))
    first = names['first']
    return re.sub(r'\w+', lambda word: names.get(word[0], word[0]), text).replace('(fir, st)', f'({first[:2]}, {first[2:]})')


def read(text, **keys):
    """The results at each code and the assumptions, or None if it is refused."""
    Path('f.c').write_text(text)
    settings = {'name': 'fx', 'function_file': 'f.c', 'function_name': 'f', 'unroll_loops': True, 'monotonic': False,
                'input': {'type': 'int8', 'min': CODES[0], 'max': CODES[-1]}, 'output': {'type': 'int32'}, **keys}
    done = fpgen('-', '--json', input=json.dumps(settings), status=None)
    assert done.returncode in (0, 2), done.stderr
    return None if done.returncode else (list(host_results(settings, 'fx', CODES)), json.loads(done.stdout)['assumes'])


def agree(seeds, run_real, most_refused, **keys):
    """`run_real` gives the results of a whole program. A difference needs an assumption that names its cause."""
    refused = []
    for seed in seeds:
        text = program(seed)
        reading = read(text, **keys)
        if reading is None:
            refused.append(seed)
        elif reading[0] != run_real(text + HIDDEN):
            assert any('touches does not change shared' in line for line in reading[1]), f'seed {seed}:\n{text}{reading}'
    assert len(refused) <= most_refused * len(seeds), refused
