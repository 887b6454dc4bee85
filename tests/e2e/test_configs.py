"""Configs as people save and type them."""
import json
import re
import xml.etree.ElementTree as xml
from pathlib import Path

from support import ROOT, STRICT, contents, example, fpgen, generate, refuse, run, slow

CLEAN = '''{
  "description": "Sinus f\u00fcr 45\u00b0 \u2013 Q12",
  "name": "fx",
  "function": "sin",
  "input": { "type": "int16", "period": 32768 },
  "output": { "type": "int16", "fraction_bits": 12 },
  "max_error": 1.5,
  "method": "classic"
}
'''


def test_every_way_of_writing_it_gives_the_same_files():
    variants = [CLEAN.encode(coding) for coding in ('utf-8-sig', 'utf-16', 'utf-16-le', 'utf-16-be', 'cp1252')]
    variants += [CLEAN.replace(old, new).encode() for old, new in [
        ('\n', '\r\n'), (',\n', ', // a "note", /* too\n'), ('{\n', '/* first */ {\n'), ('"classic"', '"classic",'),
        (' }', ', }'), ('"classic"', '["Classic ",]'), ('"max_error"', '" Max_Error "'), ('"sin"', '" SIN"'),
        ('int16', 'INT16_T'), ('32768', '"32768"'), ('32768', '"0x8000"'), ('32768', '"2^15"'), ('32768', '32768.0'),
        ('1.5', '"1.5"'), ('1.5', '1.50'), ('1.5', '15e-1'), ('{\n', '{"$schema": "fpgen.schema.json",\n')]]
    Path('config.json').write_text(CLEAN, encoding='utf-8')
    fpgen('config.json')
    for variant in variants:
        Path('config.json').write_bytes(variant)
        done = fpgen('config.json', '--check', status=None)
        assert done.returncode == 0, (variant, done.stderr)


def test_what_is_ambiguous_is_named_with_its_place():
    for old, new, words in [
        ('1.5', '1,5', [':7:', 'comma']), ('1.5', '"1,5"', [':7:', 'comma']),
        ('"name"', '\u201cname\u201d', [':3:3:', 'quote']),
        ('"fraction_bits": 12', '"fraction_bits": 12, "scale": 4096', [':6:53:', 'scale', 'fraction_bits']),
        ('"int16", "fraction_bits": 12', '"Q15"', [':6:24:', 'Q15', 'fraction_bits']),
        ('"fx",', '"fx"', [':4:3:']), ('"sin"', '"tahn(x)"', [':4:16:', 'tanh']),
    ]:
        refuse(CLEAN.replace(old, new), 2, *words)


def test_a_bad_escape_never_cuts_a_string_short():
    for escape in r'\u00b*', r'\u', r'\uXYZW', r'\u0000', r'\ud83d', r'\ude00', r'\ud83d\u0041':
        refuse(CLEAN.replace('"sin"', f'"x{escape}2 + 100"'), 2, ':4:17:', 'four hex digits')
        refuse(CLEAN.replace('"name"', f'"name{escape}"'), 2, ':3:8:', 'four hex digits')
    generate({**example('default'), 'description': '\U0001F600 \u00b0'})
    assert '\U0001F600 \u00b0' in Path('out/fpsin.c').read_text(encoding='utf-8')


def test_a_name_that_may_break_a_build_draws_a_warning():
    for name in 'ADC', 'SP', 'TIMER0_OVF_vect', 'fsqrt', 'ctanh', 'ctanhf', 'sinf128', 'strncat', 'wcslen', 'signal', 'stdbool':
        Path('config.json').write_text(CLEAN.replace('"fx"', f'"{name}"'), encoding='utf-8')
        done = fpgen('config.json', '--json')
        assert done.stderr.startswith(f'config.json:3: warning: name: "{name}"') and Path(f'out/{name}.c').exists()
        assert json.loads(done.stdout)['warnings'] == done.stderr.splitlines()
    for name in 'isqrt', 'torque', 'strain', 'Adc', 'fsin':
        assert generate({**example('default'), 'name': name})['warnings'] == []


@slow
def test_no_function_of_iso_c_is_taken_in_silence():
    headers = 'complex ctype fenv inttypes locale math setjmp signal stdio stdlib string time wchar wctype'.split()
    declared = run('cc', '-std=c11', '-E', '-P', '-', input=''.join(f'#include <{name}.h>\n' for name in headers)).stdout
    names = set(re.findall(r'extern [^;(]*\b([a-z]\w*) ?\(', declared))
    assert len(names) > 400
    for name in names:
        message = fpgen(ROOT / 'configs/default.json', '--list-files', '--set', f'name={name}', status=None).stderr
        assert f'"{name}"' in message, name


def test_huge_and_deep_configs_are_refused():
    refuse(CLEAN + ' ' * 2**20, 2, '1 MB')
    refuse('{"input": ' + '[' * 33 + ']' * 33 + '}', 2, '32')
    assert '1 MB' in fpgen('/dev/zero', status=2).stderr


def schema_keys():
    schema = json.loads((ROOT / 'packaging/fpgen.schema.json').read_text())
    yield '', schema
    for side in 'input', 'output':
        yield side + '.', schema['properties'][side]


def test_the_schema_and_the_reader_agree():
    default = ROOT / 'configs/default.json'
    manual = (ROOT / 'docs/config.md').read_text()
    for prefix, schema in schema_keys():
        message = fpgen(default, '--set', prefix + 'qqqqqqqqqqqq=1', status=2).stderr
        assert set(re.search('the keys here are (.*)', message)[1].split(', ')) == set(schema['properties'])
        for key in schema['required']:
            config = example('default')
            del (config[prefix[:-1]] if prefix else config)[key]
            refuse(config, 2, key)
        for key, rule in schema['properties'].items():
            assert f'`{key}`' in manual or f'`{prefix}{key}`' in manual, key
            if 'enum' in rule:
                message = fpgen(default, '--set', f'{prefix}{key}=qqqqqqqqqqqq', status=2).stderr
                assert set(re.findall(r'[\w-]+', message.split('fix:')[1])) - {'give', 'or'} == set(rule['enum']), message
            for limit, beyond in ('minimum', -1), ('maximum', 1):
                if limit in rule:
                    source = ROOT / 'configs/radians.json' if key == 'fraction_bits' else default
                    setting = f'--set={prefix}{key}='
                    assert f'{prefix}{key} ' in fpgen(source, '--list-files', f'{setting}{rule[limit] + beyond}', status=2).stderr
                    assert f'{prefix}{key} ' not in fpgen(source, '--list-files', f'{setting}{rule[limit]}', status=None).stderr


def test_the_schema_and_the_reader_agree_on_lists():
    schema = next(schema_keys())[1]['properties']
    for key, item, like in ('inputs', 'raw_t', 'inputs'), ('settings', 't1', 'inputs'), ('outputs', 'celsius', 'outputs'):
        message = fpgen(ROOT / 'configs/barometer.json', '--set', f'{key}.{item}.qqqqqqqqqqqq=1', status=2).stderr
        assert set(re.search('the keys here are (.*)', message)[1].split(', ')) == set(schema[like]['items']['properties'])


def test_the_schema_and_the_reader_agree_on_a_state():
    keys = set(next(schema_keys())[1]['properties']['state']['items']['properties'])
    message = fpgen(ROOT / 'configs/low_pass.json', '--set', 'state.y.qqqqqqqqqqqq=1', status=2).stderr
    assert set(re.search('the keys here are (.*)', message)[1].split(', ')) == keys
    assert all(f'`{key}`' in (ROOT / 'docs/filters.md').read_text() for key in keys)


def test_the_schema_and_the_reader_agree_on_a_curve():
    keys = set(next(schema_keys())[1]['properties']['curves']['additionalProperties']['properties'])
    message = fpgen(ROOT / 'configs/default.json', '--set', 'curves.c.qqqqqqqqqqqq=1', status=2).stderr
    assert set(re.search('the keys here are (.*)', message)[1].split(', ')) == keys
    assert all(f'`{key}`' in (ROOT / 'docs/curves.md').read_text() for key in keys)


def test_text_stays_text():
    hostile = '*/ #error out /* ??/\n#error line \\\n</text><script>&"\' ]]> --> {{name}} \u202e\u0007 ??/'
    config = {'name': 'fx', 'description': hostile, 'function': 'x*(x<9)/\t3 +\n1', 'input': {'type': 'uint8'},
              'output': {'type': 'uint8'}}
    assert generate(config, '--plot')['function'] == config['function']
    run('cc', '-std=c99', '-trigraphs', *STRICT, '-fsyntax-only', 'out/fx.c', 'out/fx_test.c')
    assert 'error' not in run('cc', '-std=c99', '-E', '-P', 'out/fx.c').stdout
    plot = xml.parse('out/fx_error.svg').getroot()
    assert not plot.findall('.//{*}script') and '</text><script>&"\' ]]> --> {{name}}' in ''.join(plot.itertext())

    name = 'a\nb\x1b[31m.json'
    Path(name).write_text(json.dumps(config))
    fpgen(name, '--plot', '-o', 'named')
    assert contents('named') == contents()
    assert fpgen(name, '--set', 'name=if', status=2).stderr.startswith('a b [31m.json')
