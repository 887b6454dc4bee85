"""Builds generated C with SDCC, and runs it in ucsim."""
import re
from pathlib import Path

from support import arguments, run, type_range

# For each core: a chip's name for fpgen, SDCC's options, the simulator, and where a program talks to it.
CORES = {
    'mcs51': ('8051', ['-mmcs51', '--model-large'], 's51', 'xram', '__xdata'),
    'stm8': ('stm8', ['-mstm8'], 'sstm8', 'rom', ''),
    'z80': ('z80', ['-mz80'], 'sz80', 'rom', ''),
}
PORT = 0x7FFF
DRIVER = '''#include "{name}.h"
static const struct {{ {members} }} calls[] = {{ {calls} }};
#define PORT (*(volatile {space} uint8_t *){port})
int main(void)
{{
    for (unsigned i = 0; i < sizeof calls / sizeof *calls; i++) {{
        volatile {result}_t result = {name}({arguments});
        for (unsigned j = 0; j < sizeof result; j++) {{
            PORT = 'w';
            PORT = ((volatile uint8_t *)&result)[j];
        }}
    }}
    PORT = 's';
    for (;;) {{
    }}
}}
'''


def results(core, config, folder, codes):
    _, options, simulator, memory, space = CORES[core]
    name, types, result = config['name'], [side['type'] for side in arguments(config)], config['output']['type']
    calls = [code if isinstance(code, tuple) else (code,) for code in codes]
    Path('main.c').write_text(DRIVER.format(
        name=name, space=space, port=PORT, result=result, members=' '.join(f'{kind}_t a{i};' for i, kind in enumerate(types)),
        calls=',\n'.join('{' + ', '.join(f'({kind}_t){code % 2**32}ul' for kind, code in zip(types, call)) + '}' for call in calls),
        arguments=', '.join(f'calls[i].a{i}' for i in range(len(types)))))
    run('sdcc', *options, '--std-c99', '-c', folder / f'{name}.c', '-o', 'own.rel')
    linked = run('sdcc', *options, '--std-c99', '-I', folder, 'main.c', 'own.rel')
    assert not re.search('Undefined', linked.stdout + linked.stderr), linked.stderr
    run(simulator, '-I', f'if={memory}[{PORT:#x}],out=results', 'main.ihx', input='run\nquit\n', timeout=300)
    data, size = Path('results').read_bytes(), int(result.lstrip('uint')) // 8
    assert len(data) == size * len(calls), f'{len(data)} bytes for {len(calls)} calls'
    return [int.from_bytes(data[i:i + size], 'big' if core == 'stm8' else 'little', signed=type_range(result)[0] < 0)
            for i in range(0, len(data), size)]
