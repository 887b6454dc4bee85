"""The manual describes the tree and the generated C as they are."""
import json
import re
import shutil
from pathlib import Path

import routines
from support import ROOT, example, fpgen, generate, run, slow

PAGE = (ROOT / 'docs/architecture.md').read_text()
SOURCES = {str(path.relative_to(ROOT / 'gen')): path.read_text() for path in (ROOT / 'gen').rglob('*.[ch]')}


def folder_of(path):
    return path.rsplit('/', 1)[0]


def test_each_folder_is_listed_and_includes_only_those_above_it():
    order = re.findall(r'^\| `([a-z/]+)` \|', PAGE.split('\n## ')[0], re.M)
    assert sorted(order) == sorted({folder_of(path) for path in SOURCES})
    for path, text in SOURCES.items():
        for header in re.findall(r'#include "(.*)"', text):
            assert order.index(folder_of(header)) <= order.index(folder_of(path)), f'{path} includes {header}'


def test_no_proof_includes_the_search():
    """`solve` calls both. Its outcome holds the classic method's figures, which only comments show."""
    def reached(path, seen):
        for header in set(re.findall(r'#include "(.*)"', SOURCES[path])) - seen:
            seen.add(header)
            reached(header, seen)
        return seen
    for path in SOURCES:
        if not path.startswith(('cost/', 'design/', 'solve/', 'core/', 'cli/', 'page/')):
            found = {header for header in reached(path, set()) if header.startswith(('cost/', 'design/'))}
            assert found <= ({'design/classic/derive.h'} if path.startswith('emit/') else set()), f'{path} includes {found}'


def test_only_the_config_names_a_kind_outside_a_table():
    kinds = re.search(r'enum kind \{(.*?),\s*KIND_COUNT', SOURCES['read/config/config.h'], re.S)[1].replace(',', ' ').split()
    for path, text in SOURCES.items():
        if not path.startswith('read/config/'):
            assert not re.search(rf'(?<!\[)\b({"|".join(kinds)})\b|spec(->|\.)kind\b(?!\])', text), path


def test_the_names_on_the_page_exist():
    everything = '\n'.join(SOURCES.values())
    for name in re.findall(r'`([a-z]+_[a-z_]+)`', PAGE):
        assert re.search(rf'\b{name}\b', everything), name
    for name in re.findall(r'`([a-z_/]+\.[ch])`', PAGE):
        assert any(f'/{path}'.endswith(f'/{name}') for path in SOURCES), name


def test_the_listing_in_the_manual_is_current():
    generate({**example('q15'), 'target': 'cortex-m0'})
    listing = re.search(r'```c\n(.*?)```', (ROOT / 'docs/generated-c.md').read_text(), re.S)[1]
    assert listing in Path('out/q15_sin.c').read_text()


@slow
def test_the_tutorial_shows_what_fpgen_prints():
    page = (ROOT / 'docs/sensor.md').read_text()
    shutil.copy(ROOT / 'configs/ntc_table.csv', 'ntc.csv')
    first = re.search(r'```json\n(.*?)```', page, re.S)[1]
    second = {**json.loads(first), 'input': {'type': 'uint16', 'min': 'auto', 'max': 'auto'}}
    configs = first, json.dumps(second), json.dumps({**second, 'max_error': 5})
    runs = re.findall(r'^    \$ fpgen (.*)\n((?:    .*\n)+)', page, re.M)
    assert len(runs) == len(configs)
    for text, (arguments, shown) in zip(configs, runs):
        Path('ntc.json').write_text(text)
        done = fpgen(*arguments.split(), status=None)
        for part in re.sub(r'^    ', '', shown, flags=re.M).split('...\n'):
            assert part in done.stdout + done.stderr, part
    assert Path('out/ntc_celsius_error.svg').read_text() == (ROOT / 'docs/ntc_celsius_error.svg').read_text()


@slow
def test_the_routine_of_the_tutorial_keeps_its_error():
    driver, config, main = re.findall(r'```(?:c|json)\n(.*?)```', (ROOT / 'docs/routines.md').read_text(encoding='utf-8'), re.S)
    Path('cell.c').write_text(driver)
    config, draft = json.loads(config), json.loads(re.sub('//.*', '', fpgen('--from', 'cell.c').stdout))
    for key in 'inputs', 'settings', 'outputs':
        assert {own['name'] for own in draft[key]} == {own['name'] for own in config[key]}
    formulas = ['sensor*330/4095 - 50', '500*(1 + drift*(sensor*330/4095 - 75)/100000)*(bridge - zero)/span']
    routines.check(config, formulas={'outputs': [{**own, 'function': text} for own, text in zip(config['outputs'], formulas)]}, count=500)
    Path('main.c').write_text(main)
    run('cc', '-Wall', '-Werror', 'main.c', 'out/cell.c')


def test_each_link_leads_somewhere():
    for page in ROOT / 'README.md', *(ROOT / 'docs').glob('*.md'):
        for name, section in re.findall(r'\]\((?!http)([^)#\s]*)#?([^)\s]*)\)', page.read_text()):
            text = (page.parent / name if name else page).read_text(errors='replace')
            sections = [re.sub(r'[^\w -]', '', title).replace(' ', '-') for title in re.findall(r'^#+ (.*)', text.lower(), re.M)]
            assert not section or section in sections, f'{page.name}: {name}#{section}'


def test_each_type_has_one_name():
    tags = re.findall(r'^(?:struct|enum) (\w+) \{', '\n'.join(SOURCES.values()), re.M)
    assert not {tag for tag in tags if tags.count(tag) > 1}
