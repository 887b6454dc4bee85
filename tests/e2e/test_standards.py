"""The examples that follow a standard give its published values."""
from functools import partial
from pathlib import Path

from support import STANDARDS, STRICT, example, generate, host_results, run, slow

# Microvolts at degrees Celsius, from NIST's ITS-90 thermocouple tables (Monograph 175).
MICROVOLTS = {'type_k': {-200: -5891, -100: -3554, -40: -1527, 0: 0, 25: 1000, 100: 4096, 500: 20644, 1000: 41276, 1372: 54886},
              'type_j': {-210: -8095, -100: -4633, -40: -1961, 0: 0, 25: 1277, 100: 5269, 500: 27393, 760: 42919},
              'type_t': {-200: -5603, -100: -3379, -40: -1475, 0: 0, 25: 992, 100: 4279, 200: 9288, 400: 20872}}
# Pascals at metres of geopotential height, from the tables of the ICAO standard atmosphere.
PASCALS = {-500: 107478, 0: 101325, 1000: 89875, 2000: 79495, 5000: 54020, 11000: 22632}
# Luminance at lightness L*, by CIE 15. At 8 the cube joins the line.
LUMINANCE = {0: 0, 20: 0.029891, 40: 0.112510, 60: 0.281233, 80: 0.566813, 100: 1}


def thermocouple(name):
    settings, table = example(name), MICROVOLTS[name]
    generate(settings)
    cases = [(hot, cold) for hot in table for cold in (-40, 0, 25, 100)]
    calls = ''.join(f'printf("%d ", {settings["name"]}({table[hot] - table[cold]}, {100 * cold}));' for hot, cold in cases)
    Path('main.c').write_text(f'#include <stdio.h>\n#include "out/{settings["name"]}.h"\nint main(void) {{ {calls} return 0; }}\n')
    run('cc', *STRICT, 'main.c', f'out/{settings["name"]}.c')
    # A step of the output, 0.06 degrees of NIST's own inverse, and the tables' rounding to a microvolt.
    for (hot, cold), tenths in zip(cases, run('./a.out').stdout.split(), strict=True):
        assert abs(int(tenths) - 10 * hot) <= 2, (hot, cold, tenths)


for kind in MICROVOLTS:
    globals()[f'test_{kind}'] = slow(partial(thermocouple, kind))
assert set(STANDARDS) == {*MICROVOLTS, 'altitude', 'lightness'}


def test_altitude():
    settings = example('altitude')
    generate(settings)
    # Half a pascal is up to 0.14 m.
    for metres, tenths in zip(PASCALS, host_results(settings, settings['name'], list(PASCALS.values())), strict=True):
        assert abs(tenths - 10 * metres) <= 2, (metres, tenths)


def test_lightness():
    settings = example('lightness')
    generate(settings)
    codes = [round(2.55 * lightness) for lightness in LUMINANCE] + [10]
    luminances = [*LUMINANCE.values(), 10 / 2.55 / 903.3]
    for luminance, duty in zip(luminances, host_results(settings, settings['name'], codes), strict=True):
        assert abs(duty - 65535 * luminance) < 1.05, (luminance, duty)
