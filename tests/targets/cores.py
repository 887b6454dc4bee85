"""Cross-compiles a C function for a microcontroller, and runs it in a simulator."""
import array
import functools
import random
import re
import sys
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / 'e2e'))
import routines  # noqa: E402
from pairs import choose_pairs  # noqa: E402
from support import ROOT, arguments, domain, run, takes_pairs, type_range  # noqa: E402
from tuples import choose_tuples  # noqa: E402

SIMULATORS = ROOT / 'build' / 'simulators'
PICOLIBC = '/usr/lib/picolibc/riscv64-unknown-elf'
RETURN_TIME = {'avr': 4, 'attiny': 4}
FLAT = ['-nostartfiles', '-T', HERE / 'flat32.ld', '-Wl,--gc-sections']


def arm(cpu):
    flags = f'-mthumb -mfloat-abi=soft -mcpu={cpu}'
    return {'gcc': f'arm-none-eabi-gcc {flags}',
            'clang': f'clang --target=arm-none-eabi -ffreestanding -fshort-enums {flags}',
            'link': ['arm-none-eabi-gcc', *flags.split(), '--specs=nano.specs', *FLAT], 'libraries': ['-lm']}


def riscv(isa, library_isa, abi):
    """Debian has no libgcc for rv32imc or rv32ec. Those with atomics are the compressed ones."""
    return {'gcc': f'riscv64-unknown-elf-gcc -mabi={abi} -march={isa} -isystem {PICOLIBC}/include',
            'link': ['riscv64-unknown-elf-gcc', f'-mabi={abi}', f'-march={library_isa}', '-nostdlib', *FLAT],
            'libraries': [f'-L{PICOLIBC}/lib/{library_isa}/{abi}', '-lc', '-lgcc']}


def avr(chip):
    """The loops that set up RAM go into the empty image too, so that they cancel."""
    return {'gcc': f'avr-gcc -mmcu={chip}', 'libraries': ['-lm'],
            'link': f'avr-gcc -mmcu={chip} -nostartfiles -u __do_copy_data -u __do_clear_bss -Wl,--gc-sections'.split()}


CORES = {
    'cortex-m0': arm('cortex-m0'),
    'cortex-m4': arm('cortex-m4'),
    'rv32': {**riscv('rv32imc', 'rv32imac', 'ilp32'), 'clang': 'clang --target=riscv32 -ffreestanding -march=rv32imc'},
    'avr': avr('atmega328p'),
    'msp430': {'clang': 'clang --target=msp430 -ffreestanding -mllvm -mhwmult=16bit',
               'link': ['ld.lld', '-n', '-T', HERE / 'msp430.ld', '--gc-sections'],
               'libraries': [SIMULATORS / 'msp430_runtime.o']},
    'rv32e': riscv('rv32ec', 'rv32eac', 'ilp32e'),
    'attiny': avr('attiny167'),  # it has the ATtiny85's instructions, and room for the self-test
}


def half_of(choices, name):
    """Every second one, starting at one that the name picks. CI has no time for all."""
    return list(choices)[sum(name.encode()) % 2::2]


def compilers(core):
    """The first is the one that the cost model describes."""
    return [name for name in ('gcc', 'clang') if name in CORES[core]]


def prepare():
    SIMULATORS.mkdir(parents=True, exist_ok=True)
    for name, library in ('avr', '-lsimavr'), ('unicorn', '-lunicorn'):
        run('cc', '-O2', HERE / 'sim.c', HERE / f'sim_{name}.c', library, '-o', SIMULATORS / name)
    run('clang', '--target=msp430', '-c', HERE / 'msp430_runtime.S', '-o', SIMULATORS / 'msp430_runtime.o')


@dataclass
class Image:
    core: str
    path: str
    entry: int
    flash: int
    ram: int


def link(core, sources, symbol, flags, compiler):
    objects = [f'{symbol}_{i}.o' for i in range(len(sources))]
    for source, target in zip(sources, objects):
        run(*CORES[core][compiler].split(), '-ffunction-sections', '-fdata-sections', *flags, '-c', source, '-o', target)
    path = f'{symbol}.elf'
    kept = ['-u', f'{symbol}_init'] * (f' {symbol}_init' in run('nm', *objects).stdout) if objects else []
    run(*CORES[core]['link'], '-e', symbol, '-u', symbol, *kept, *objects, *CORES[core]['libraries'], '-o', path)
    text, data, bss = map(int, run('size', path).stdout.splitlines()[1].split()[:3])
    entry = re.search(rf'^(\w+) [TW] {symbol}$', run('nm', path).stdout, re.M)[1]
    return Image(core, path, int(entry, 16), text + data, data + bss)


@functools.cache
def empty_image(core):
    Path('empty.c').write_text('void empty(void) {}\n')
    return link(core, ['empty.c'], 'empty', ['-Os'], compilers(core)[0])


def build(core, sources, symbol, *flags, compiler=None):
    """Builds in the current folder. Sizes have all that `symbol` needs, less those of an empty function."""
    empty = empty_image(core)
    image = link(core, sources, symbol, flags, compiler or compilers(core)[0])
    image.flash -= empty.flash
    image.ram -= empty.ram
    return image


def simulate_msp430(image, calls, sizes):
    """Counts instructions, because mspdebug's cycles are too many for some constant operands."""
    home, top = 0x3FF0, 0x3F00
    commands = ['simio add tracer t', 'simio add hwmult m', f'prog {image.path}',
                f'mw {top:#x} {home & 255:02x} {home >> 8:02x}', f'setbreak {home:#x}']
    for call in calls:
        words = [code >> shift & 0xFFFF for code, size in zip(call, sizes) for shift in range(0, 8 * size, 16)]
        assert len(words) <= 4, 'the arguments must fit the registers'
        commands += [*(f'set {12 + i} {word:#x}' for i, word in enumerate(words)), f'set 1 {top:#x}',
                     f'set 0 {image.entry:#x}', 'simio config t clear', 'run', 'simio info t']
    Path('commands').write_text('\n'.join(commands) + '\n')
    log = run('mspdebug', '-n', 'sim', 'read commands', input='', timeout=600).stdout
    ends = re.findall(rf'Running\.[^(]*\( PC: 0*{home:x}\).*?R12: (\w+).*?R13: (\w+).*?Instruction count: (\d+)',
                      log, re.S)
    assert len(ends) == len(calls), log[-1500:]
    return [int(low, 16) | int(high, 16) << 16 for low, high, _ in ends], [int(end[2]) for end in ends]


def simulate_each(image, codes, input_types, result_type):
    """Returns each call's result, and each call's time: cycles on AVR, else instructions."""
    calls = [((code if isinstance(code, tuple) else (code,)) + (0,) * 3)[:4] for code in codes]
    *sizes, result_size = (int(name.lstrip('uint')) // 8 for name in (*input_types, result_type))
    if image.core == 'msp430':
        results, times = simulate_msp430(image, calls, sizes)
    else:
        Path('inputs').write_bytes(array.array('I', (code & 0xFFFFFFFF for call in calls for code in call)).tobytes())
        run(SIMULATORS / ('avr' if image.core in ('avr', 'attiny') else 'unicorn'), image.core, image.path, image.entry,
            ''.join(map(str, sizes)), result_size, 'inputs', 'calls')
        words = array.array('I', Path('calls').read_bytes())
        results, times = words[0::2], words[1::2]
    lo, hi = type_range(result_type)
    return [lo + (result - lo) % (hi - lo + 1) for result in results], times


def simulate(*arguments):
    """Returns each call's result, and the time of the slowest."""
    results, times = simulate_each(*arguments)
    return results, max(times)


def simulate_routine(core, config, folder, calls, *flags, compiler=None):
    """Returns the driver's answers, and the time of the slowest call of the routine, less the driver's own."""
    routines.write_driver(config, folder, includes_source=False)
    header = (folder / f'{config["name"]}.h').read_text(encoding='utf-8')
    prototypes = re.findall(rf'^(\w+) ({config["name"]}(?:_init|_configure)?\(.*?\));', header, re.S | re.M)
    Path('stub.c').write_text(header + ''.join(f'{kind} {rest} {{ {"return 0;" * (kind != "void")} }}\n' for kind, rest in prototypes))
    runs = [simulate_each(build(core, ['drive.c', source], 'drive', *flags, '-w', compiler=compiler), own, ['uint32', 'uint16'], 'uint32')
            for source, own in ((folder / f'{config["name"]}.c', calls), ('stub.c', [(0, routines.CALL)]))]
    slowest = max(time for call, time in zip(calls, runs[0][1]) if call[1] == routines.CALL)
    return runs[0][0], slowest - runs[1][1][0] + RETURN_TIME.get(core, 1)


def simulate_config(image, codes, config):
    return simulate(image, codes, [side['type'] for side in arguments(config)], config['output']['type'])


def sample(config, core, most=65536):
    """Every input if the simulator has time; else each edge, and a seeded spread of the type and the domain."""
    most = 1024 if core == 'msp430' else most
    if 'inputs' in config:
        return choose_tuples(config, min(most, 4096))
    lo, hi = type_range(config['input']['type'])
    if takes_pairs(config):
        return choose_pairs(config, min(most, 8192))
    if hi - lo < most:
        return list(range(lo, hi + 1))
    rng = random.Random(1)
    edges = [sign * 2**k for sign in (1, -1) for k in range(33)] + [0, *domain(config)]
    codes = {edge + step for edge in edges for step in (-1, 0, 1)}
    for first, last in (lo, hi), domain(config):
        codes.update(rng.randint(first, last) for _ in range(min(most, 8192) // 2))
    return sorted(code for code in codes if lo <= code <= hi)
