"""Measures each shipped config on each core, and fails if an estimate is too far out.

--quick measures half of the cores. It leaves out the configs that take a sweep of 2^32 inputs to generate, and the tables that check no estimate."""
import math
import multiprocessing
import struct
import sys
from pathlib import Path

import cores
import routines
from support import ROUTINES, arguments, example, examples, generate_once, in_empty_folder, is_slow

TOLERANCE = 0.15
ROUGH_TOLERANCE = 0.5  # for loops, knots, several arguments and no multiplier, where a compiler's branches and registers count for more
ROUTINE_TOLERANCE = 1.5  # a multiply routine takes a pass for each bit of one factor, which the compiler chooses; the estimate takes the longer
Q12 = {**example('default'), 'method': 'search', 'max_error': 1}
TITLES = {'q15': 'Q15 sine', 'q31': 'Q31 sine', 'dac': 'Sine for a DAC', 'degrees': 'Sine of degrees', 'radians': 'Q16.16 sine',
          'atan2': '16-bit atan2', 'hypot': '16-bit hypot', 'sqrt': 'Q15 square root', 'isqrt': 'Exact uint32 root',
          'exp': 'Q16.16 exp', 'log2': 'log2 of a uint32', 'tanh': 'Q15 tanh', 'gamma': 'LED gamma', 'pitch': 'MIDI note to Hz',
          'battery': 'Battery charge', 'ntc_table': 'NTC by table', 'thermistor': 'NTC by formula', 'pt100': 'PT100 sensor',
          'dew_point': 'Dew point', 'tilt': 'Tilt', 'ph': 'Calibrated pH', 'type_k': 'Type K', 'type_j': 'Type J', 'type_t': 'Type T',
          'altitude': 'Altitude', 'lightness': 'CIE lightness',
          'barometer': 'Barometer', 'hsv': 'HSV to RGB', 'park': 'Clarke and Park',
          'low_pass': 'Low-pass filter', 'biquad': 'Biquad', 'pi': 'PI controller'}
assert {'default', *TITLES} == {*examples(), *ROUTINES}
CLASSIC = 'Q12 sine, classic (`default`)'
ROWS = {CLASSIC: example('default'), 'Q12 sine, search': Q12,
        **{f'{title} (`{name}`)': example(name) for name, title in TITLES.items()},
        'Q12 sine, search, `speed`': {**Q12, 'optimize': 'speed'},
        'Q15 sine, `speed`': {**example('q15'), 'optimize': 'speed'},
        '16-bit atan2, `speed`': {**example('atan2'), 'optimize': 'speed'}}
BOTH = {'name': 'q15_sin', 'function': 'sin', 'sincos_name': 'q15_both', 'optimize': 'speed'}
SINCOS = {'Q15 sine and cosine, `speed`': {**example('q15'), **BOTH},
          'Q31 sine and cosine, `speed`, `max_error` 19000': {
              **BOTH, 'input': {'type': 'uint32', 'period': 2**32}, 'max_error': 19000,
              'output': {'type': 'int32', 'scale': 2**31 - 2**15}}}
UNTARGETED = 'q15', 'exp', 'ntc_table'
OTHER_BUILDS = [('gcc', '-O2'), ('clang', '-Os')]


def measure(config, core, compiler=None, level='-Os', targeted=True):
    folder, report = generate_once({**config, 'target': core} if targeted else config)
    with in_empty_folder():
        image = cores.build(core, [folder / f'{config["name"]}.c'], config['name'], level, compiler=compiler)
        if routines.has_structs(config):
            tuples = routines.sample(config, 30 if core == 'msp430' else 1000)
            time = cores.simulate_routine(core, config, folder, routines.commands(config, tuples), level, compiler=compiler)[1]
        else:
            time = cores.simulate_config(image, cores.sample(config, core), config)[1]
    source, has_multiplier = (folder / f'{config["name"]}.c').read_text(encoding='utf-8'), core not in ('rv32e', 'attiny')
    is_rough = len(arguments(config)) > 1 or 'state' in config or not has_multiplier or 'do {' in source or '_knots[' in source
    tolerance = ROUTINE_TOLERANCE if report['multiplies'] and not has_multiplier else ROUGH_TOLERANCE if is_rough else TOLERANCE
    return {'time': time, 'flash': image.flash, 'error': report['max_error'], 'relative': report.get('max_relative_error'),
            'estimates': report['estimates'], 'tolerance': tolerance}


def measure_sincos(config, core):
    """Inlined into a caller that returns both results as one."""
    folder, report = generate_once({**config, 'target': core})
    given, result = config['input']['type'], config['output']['type']
    with in_empty_folder():
        Path('both.c').write_text(f'#include "{folder}/q15_sin.c"\n__attribute__((flatten)) {result}_t both({given}_t a)\n'
                                  f'{{ {result}_t s, c; q15_both(a, &s, &c); return s ^ c; }}\n')
        image = cores.build(core, ['both.c'], 'both', '-Os')
        return {'time': cores.simulate(image, cores.sample(config, core), [given], result)[1], 'flash': image.flash,
                'error': report['max_error']}


def measure_table(core):
    config = {**example('q15'), 'name': 'table_sin'}
    codes = cores.sample(config, core)
    cells = ','.join(str(round(32767 * math.sin(math.pi * i / 512))) for i in range(257))
    with in_empty_folder():
        image = cores.build(core, [cores.HERE / 'table_sin.c'], 'table_sin', '-Os', f'-DQUARTER_WAVE={cells}')
        results, time = cores.simulate(image, codes, ['uint16'], 'int16')
    error = max(abs(result - 32767 * math.sin(math.pi * code / 32768)) for code, result in zip(codes, results))
    return {'time': time, 'flash': image.flash, 'error': error}


def measure_sinf(core):
    if core == 'msp430':  # Debian has no C library for it
        return None
    codes = [struct.unpack('<I', struct.pack('<f', math.pi * i / 2048))[0] for i in range(4097)]
    with in_empty_folder():
        image = cores.build(core, [], 'sin' if core in ('avr', 'attiny') else 'sinf')  # avr-libc's double is a float
        return {'time': cores.simulate(image, codes, ['uint32'], 'uint32')[1], 'flash': image.flash}


def print_table(rows):
    print(f'\n| | error | {" | ".join(cores.CORES)} |\n|{" --- |" * (len(cores.CORES) + 2)}')
    for name, cells in rows.items():
        errors = [cell['error'] for cell in cells if cell and 'error' in cell]
        texts = [f'{cell["time"]}/{cell["flash"]}' if cell else '' for cell in cells]
        error = f'{max(0, min(max(errors), math.ceil(max(errors)) - 0.001)):.3f}' if errors else ''
        if any(cell and cell.get('relative') for cell in cells):
            error = f'{max(cell["relative"] for cell in cells if cell):.3%}'
        print(f'| {name} | {error} | {" | ".join(texts)} |')


def check_estimates(rows):
    misses = [(abs(cell['estimates'][key] / cell[key] - 1), cell['tolerance'],
               f'{name} on {core}: {key} is {cell[key]}, estimated at {cell["estimates"][key]}')
              for name, cells in rows.items() for core, cell in zip(cores.CORES, cells) if cell for key in ('time', 'flash')]
    failures = [text for miss, tolerance, text in misses if miss > tolerance]
    print()
    for words, kind in ('Estimates', TOLERANCE), ('Rough ones', ROUGH_TOLERANCE), ('Those with a multiply routine', ROUTINE_TOLERANCE):
        own = [miss for miss, tolerance, _ in misses if tolerance == kind]
        print(f'{words} are out by {sum(own) / len(own):.1%} on average, and {max(own):.1%} at most.')
    print(*(f'FAIL {text}' for text in failures), sep='\n')
    print(f'{len(misses) - len(failures)} passed, {len(failures)} failed')
    return bool(failures)


def print_other_builds(pool):
    print_table({f'{name}, no `target`': pool.starmap(measure, [(config, core, None, '-Os', False) for core in cores.CORES], 1)
                 for name, config in ROWS.items() if any(f'`{own}`' in name for own in UNTARGETED)})
    print_table({f'{name}, {compiler} `{level}`': [measure(ROWS[name], core, compiler, level)
                                                   if compiler in cores.compilers(core) else None
                                                   for core in cores.CORES]
                 for name in list(ROWS)[2:3] for compiler, level in OTHER_BUILDS})


def measure_rows(pool, function, configs, is_quick):
    cells = {name: [pool.apply_async(function, (config, core))
                    if not is_quick or core in cores.half_of(cores.CORES, config['name']) else None for core in cores.CORES]
             for name, config in configs.items() if not (is_quick and is_slow(config))}
    return {name: [cell and cell.get() for cell in row] for name, row in cells.items()}


def main():
    is_quick = '--quick' in sys.argv
    cores.prepare()
    with multiprocessing.Pool() as pool:
        rows, both = (measure_rows(pool, function, configs, is_quick) for function, configs in ((measure, ROWS), (measure_sincos, SINCOS)))
        print('Worst instructions (cycles on avr) / bytes of flash, at -Os; worst error in LSB.')
        print_table({**rows, **both, 'interpolated table': pool.map(measure_table, cores.CORES),
                     '`sinf`': pool.map(measure_sinf, cores.CORES)})
        if not is_quick:
            print_other_builds(pool)
    return check_estimates(rows)


if __name__ == '__main__':
    sys.exit(main())
