"""Generated code gives the host's results, bit for bit, on every simulated core. Arguments filter by name."""
import json
import random
import re
import sys
from functools import partial
from pathlib import Path

import cores
import helium
import programs
import review
import routines
import ucsim
from draw import draw, draw_pair
from run import run_tests
from support import ROOT, ROUTINES, STRICT, arguments, example, examples, fpgen, generate_once, host_results, is_narrow, is_slow, narrowed, run
from test_floats import BITS
from tuples import draw_several

RANDOM_SEEDS = range(100, 120)


def agrees(config, targets, every_build=False):
    """The first build runs on every input that it can. With `every_build`, others run on a sample."""
    folder = generate_once(config)[0]
    for symbol in filter(None, (config['name'], config.get('cos_name'))):
        samples = {(core, most): cores.sample(config, core, most) for core in targets for most in (2048, 65536)}
        codes = sorted(set().union(*samples.values()))
        host = dict(zip(codes, host_results(config, symbol, codes, folder)))
        for core in targets:
            builds = [(compiler, level) for compiler in cores.compilers(core) for level in ('-Os', '-O2')]
            for i, (compiler, level) in enumerate(builds if every_build else builds[:1]):
                image = cores.build(core, [folder / f'{config["name"]}.c'], symbol, level, '-std=c99', *STRICT,
                                    compiler=compiler)
                assert image.ram == 0, f'{image.ram} bytes of RAM'
                codes = samples[core, 65536 if i == 0 and every_build else 2048]
                results = cores.simulate_config(image, codes, config)[0]
                for code, result in zip(codes, results):
                    assert result == host[code], \
                        f'{core}, {compiler} {level}: {symbol}({code}) is {result}, and {host[code]} on the host'


def routine_agrees(config, core):
    """On ucsim's cores too."""
    config = {**config, 'target': ucsim.CORES[core][0] if core in ucsim.CORES else core}
    folder, tuples = generate_once(config)[0], routines.sample(config, 300)
    calls = routines.commands(config, random.Random(1).sample(tuples, 20 if core in ('msp430', *ucsim.CORES) else min(len(tuples), 300)))
    expected = routines.host_answers(config, calls, folder)
    if core in ucsim.CORES:
        assert ucsim.results(core, routines.DRIVER, Path(), calls) == expected
        return
    for compiler in cores.compilers(core):
        assert cores.build(core, [folder / f'{config["name"]}.c'], config['name'], '-Os', '-std=c99', *STRICT, compiler=compiler).ram == 0
        assert cores.simulate_routine(core, config, folder, calls, '-Os', compiler=compiler)[0] == expected, compiler


def the_tutorials_check_finds_soft_float():
    driver, config, main, commands = re.findall(r'```\w[^\n]*\n(.*?)```', (ROOT / 'docs/routines.md').read_text(encoding='utf-8'), re.S)
    for name, text in ('cell.c', driver), ('cell.json', config), ('main.c', main):
        Path(name).write_text(text, encoding='utf-8')
    fpgen('cell.json')
    assert run('sh', '-ec', commands, status=1).stdout == '' and Path('image.elf').exists()
    assert '__aeabi_fmul' in run('sh', '-ec', commands.replace('main.c', 'main.c cell.c')).stdout


def bare_self_test(config, core):
    """The generated self-test needs no library, passes, and notices a wrong result."""
    name = config['name']
    folder = generate_once({**config, 'target': core})[0]
    source = (folder / f'{name}.c').read_text()
    Path('wrong.c').write_text(source.replace(' + ', ' + 64u + '))
    for code, expected in (folder / f'{name}.c', False), ('wrong.c', True):
        image = cores.build(core, [code, folder / f'{name}_test.c'], f'{name}_selftest', '-Os', '-I', folder,
                            f'-D{name.upper()}_TEST_BARE')
        assert bool(cores.simulate(image, [0], ['int16'], 'int16')[0][0]) == expected


def float_form_needs_no_soft_float(config, core):
    """With no FPU it gives the host's bits, and links no float routine. With one, it uses that."""
    config = {**config, 'float_name': 'of_floats', 'target': core}
    source, rng = generate_once(config)[0] / f'{config["name"]}.c', random.Random(1)
    codes = [rng.getrandbits(32) if i % 2 else 0x3C000000 + rng.getrandbits(26) for i in range(400)]
    Path('bits.c').write_text(f'#define {config["name"].upper()}_USES_FPU 0\n#include "{source}"\n'
                              'uint32_t bits(uint32_t n) { union { float f; uint32_t n; } own = {.n = n}; own.f = of_floats(own.f); return own.n; }')
    image = cores.build(core, [source], 'of_floats', '-Os', '-std=c99', *STRICT)
    assert not re.search(r'__aeabi_(f|u?[il]2f)|sf[23]\b|__fix|__float', run('nm', image.path).stdout)
    assert cores.simulate(image, codes, ['uint32'], 'uint32')[0] == list(host_results(BITS, 'bits', codes, '.'))
    assembly = run('arm-none-eabi-gcc', '-mcpu=cortex-m4', '-mfloat-abi=hard', '-mfpu=fpv4-sp-d16', '-Os', *STRICT, '-S', '-o', '-', source).stdout
    assert 'vcvt' in assembly and '__aeabi' not in assembly


def under_avr_gcc(text):
    Path('real.c').write_text(text)
    return cores.simulate(cores.build('avr', ['real.c'], 'f', '-Os', '-w', '-fno-builtin'), programs.CODES, ['int8'], 'int32')[0]


def second_loop_repays_its_flash():
    """On AVR, a root whose top byte has a loop of its own is a quarter faster for a fifth more flash."""
    config = {**example('hypot'), 'target': 'avr', 'optimize': 'size'}
    agrees(config, ['avr'])
    assert 'top_root' in (generate_once(config)[0] / f'{config["name"]}.c').read_text()


def is_silent_under_avr_gxx(config):
    run('avr-g++', '-mmcu=atmega2560', '-x', 'c++', '-std=c++11', *STRICT, '-fsyntax-only',
        generate_once(config)[0] / f'{config["name"]}.c')


def links_under_sdcc(config):
    """With the library that Debian ships, which has no 64-bit routines for the 8051."""
    name, folder = config['name'], generate_once(config)[0]
    Path('main.c').write_text(f'#include "{name}.h"\nvolatile int v;\nint main(void) {{ return {name}({", ".join("v" * len(arguments(config)))}); }}\n')
    for core in 'mcs51', 'stm8':
        options = ucsim.CORES[core][1]
        run('sdcc', *options, '--std-c99', '-c', folder / f'{name}.c')
        assert 'Undefined' not in run('sdcc', *options, '--std-c99', '-I', folder, 'main.c', f'{name}.rel').stderr


def agrees_under_sdcc(config, core):
    config = {key: value for key, value in config.items() if key != 'allow_int64'} | {'target': ucsim.CORES[core][0]}
    folder, codes = generate_once(config)[0], cores.sample(config, core, 256)
    codes = random.Random(1).sample(codes, min(len(codes), 200))
    for code, result, expected in zip(codes, ucsim.results(core, config, folder, codes), host_results(config, config['name'], codes, folder)):
        assert result == expected, f'{code} gives {result}, and {expected} on the host'


def clang_for_avr_never_reads_the_wrong_memory():
    config = {**example('battery'), 'target': 'avr'}
    done = run('clang', '--target=avr', '-mmcu=atmega328p', '-isystem', '/usr/lib/avr/include', '-S', '-o', '-',
               generate_once(config)[0] / f'{config["name"]}.c', status=None)
    assert 'ignores PROGMEM' in done.stderr if done.returncode else '.progmem' in done.stdout, done.stderr


def each_avr_has_its_target():
    """avr-gcc knows which of its devices multiply."""
    folder = Path(run('avr-gcc', '-print-file-name=device-specs').stdout.strip())
    chips = [path.name[len('specs-'):] for path in folder.glob('specs-*') if re.match('specs-(attiny|atmega|atxmega|at90(usb|can|pwm|s[0-9]))', path.name)]
    assert len(chips) > 200
    line = json.dumps({'name': 'fx', 'function': 'x', 'input': {'type': 'uint8'}, 'output': {'type': 'uint8'}})
    for chip in chips:
        known = run('avr-gcc', f'-mmcu={chip}', '-dM', '-E', '-', input='', status=None)
        for name in (chip, chip + '-10pu') if not known.returncode else ():
            target = json.loads(fpgen('-', '--json', '--set', f'target={name}', input=line).stdout)['estimates']['target']
            assert target == ('avr' if '__AVR_HAVE_MUL__' in known.stdout else 'attiny'), name


def passes_review(config):
    review.check(generate_once(config)[0], config['name'])


def tests():
    for name in examples():
        yield f'{name} under avr-g++', partial(is_silent_under_avr_gxx, narrowed(example(name)))
        if is_narrow(example(name)):
            yield f'{name} under sdcc', partial(links_under_sdcc, example(name))
    for seed in RANDOM_SEEDS:
        yield f'random {seed} under avr-g++', partial(is_silent_under_avr_gxx, draw(seed))
    for name in sorted(examples(), key=lambda name: not is_slow(example(name))):
        yield f'{name} as shipped', partial(agrees, example(name), cores.CORES)
    for seed in RANDOM_SEEDS:
        yield f'random {seed}', partial(agrees, draw(seed), cores.half_of(cores.CORES, str(seed)))
    dividing = [core for core in cores.CORES if core != 'msp430']  # its runtime here has no division
    for seed in range(5):
        yield f'random pairs {seed}', partial(agrees, draw_pair(seed), dividing if draw_pair(seed)['allow_division'] else cores.CORES)
    for seed in range(6):
        config = {**draw_several(seed), 'allow_division': False}
        yield f'random tuples {seed}', partial(agrees, config, dividing)  # nor does its driver pass arguments on the stack
    for core in ucsim.CORES:
        for name in examples():
            yield f'{name} in ucsim on {core}', partial(agrees_under_sdcc, example(name) if name == 'hypot' else narrowed(example(name)), core)
        for seed in range(200, 206):
            yield f'random {seed} in ucsim on {core}', partial(agrees_under_sdcc, draw(seed) if seed % 3 else draw_several(seed), core)
    for name in ROUTINES:
        for core in *cores.half_of(cores.CORES, example(name)['name']), *ucsim.CORES:
            yield f'{name} on {core}', partial(routine_agrees, example(name), core)
    for seed, core in enumerate(cores.CORES):
        yield f'random routine {seed} on {core}', partial(routine_agrees, {**routines.draw_routine(seed), 'allow_division': False}, core)
    yield 'self-test of a routine on cortex-m0', partial(bare_self_test, example('barometer'), 'cortex-m0')
    yield 'self-test of a filter on avr', partial(bare_self_test, example('low_pass'), 'avr')
    yield 'sources mean what avr-gcc says', partial(programs.agree, range(100, 130), under_avr_gcc, 0.2, target='uno', int_bits=16)
    for core, name in zip(cores.CORES, ['gamma', 'degrees', 'pitch', 'dac', 'lightness', 'q15', 'battery']):
        yield f'float form of {name} on {core}', partial(float_form_needs_no_soft_float, example(name), core)
    yield 'the tutorial of routines', the_tutorials_check_finds_soft_float
    yield 'clang for AVR', clang_for_avr_never_reads_the_wrong_memory
    yield 'each AVR has its target', each_avr_has_its_target
    for name in 'q15', 'tanh':
        yield f'{name} under Helium', partial(helium.agrees, helium.as_array(example(name)))
    quick = {name: example(name) for name in examples() if not is_slow(example(name))}
    quick['q15 for speed'] = {**example('q15'), 'optimize': 'speed'}
    small = {**example('degrees'), 'input': {'type': 'uint8', 'period': 200}}
    for name, config in quick.items():
        for core in cores.half_of(cores.CORES, config['name']):
            yield f'{name} on {core}', partial(agrees, {**config, 'target': core}, [core], True)
    for core in cores.CORES:
        yield f'self-test on {core}', partial(bare_self_test, small, core)
    for name in examples():
        for target in [*cores.half_of(cores.CORES, example(name)['name']), *cores.half_of(['generic', 'simd'], name)]:
            yield f'review of {name} on {target}', partial(passes_review, {**narrowed(example(name)), 'target': target})
    yield 'self-test of tuples on avr', partial(bare_self_test, example('dew_point'), 'avr')
    for core in 'rv32e', 'attiny':
        yield f'atan2 on {core}', partial(agrees, {**example('atan2'), 'target': core}, [core], True)
    yield 'a second loop repays its flash', second_loop_repays_its_flash
    yield 'self-test of pairs on avr', partial(bare_self_test, {**example('hypot'), 'input': {'type': 'int8'}}, 'avr')


if __name__ == '__main__':
    cores.prepare()
    sys.exit(run_tests(tests()))
