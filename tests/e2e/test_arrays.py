"""The array form. Its agreement with the scalar function is also part of each generated test."""
import platform
import re
from pathlib import Path

import promises
from support import STRICT, config, generate, own_test, refuse, run, slow

TANH = config('tanh(x)', {'type': 'int16', 'fraction_bits': 12}, {'type': 'int16', 'fraction_bits': 15},
              array_name='fx_array', target='simd')
IN_PLACE = '''#include "out/fx.h"
int main(void) {
    static int16_t a[1001];
    for (int i = 0; i < 1001; i++) a[i] = (int16_t)(i * 65 - 32768);
    fx_array(a + 1, a + 1, 999);
    int differs = a[0] != -32768 || a[1000] != 32232;
    for (int i = 1; i < 1000; i++) differs |= a[i] != fx((int16_t)(i * 65 - 32768));
    return differs;
}
'''


@slow
def test_in_place_and_vectorised():
    promises.check(TANH)
    Path('main.c').write_text(IN_PLACE)
    run('cc', '-O2', *STRICT, 'main.c', 'out/fx.c', '-o', 'main')
    run('./main')
    if platform.machine() == 'x86_64':
        listing = run('cc', '-O2', '-mavx2', '-S', 'out/fx.c', '-o', '-').stdout
        # The copy out of the block's buffer uses ymm too, so look for the polynomial's own products.
        products = re.findall(r'\tvpmul\w+\t.*%ymm', re.search(r'^fx_array:.*?\.size', listing, re.S | re.M)[0])
        assert len(products) >= generate(TANH)['multiplies'] > 0


def test_own_test_notices_a_wrong_array():
    small = config('sqrt(x)', {'type': 'uint8'}, {'type': 'uint8'}, array_name='count', target='avr')
    generate(small)
    assert ' 0 failed' in own_test(small)
    source = Path('out/fx.c')
    source.write_text(source.read_text().replace('i < length', 'i <= length'))
    assert 'FAILED' in own_test(small, status=1)


def test_the_name_must_be_free():
    refuse({**TANH, 'array_name': 'fx'}, 2, 'is taken')
    helpers_name = {**TANH, 'array_name': 'fx_inlined'}
    generate(helpers_name)
    assert own_test(helpers_name).endswith(' 0 failed\n')
