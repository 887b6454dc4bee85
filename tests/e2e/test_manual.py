"""The manual describes the tree and the generated C as they are."""
import json
import os
import re
import shutil
from functools import partial
from pathlib import Path

import routines
import rust
from support import FPGEN, ROOT, example, fpgen, generate, run, slow

MOST_PAGES, MOST_WORDS = 17, 23000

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


def follows(page):
    """Saves each block that names a file, runs each transcript and config, and builds each main.c."""
    shutil.copy(ROOT / 'configs/ntc_table.csv', '.')
    Path('fpgen').symlink_to(FPGEN)
    env = {**os.environ, 'PATH': f'{Path.cwd()}:{rust.TOOLS}:{os.environ["PATH"]}'}
    text = page.read_text(encoding='utf-8')
    assert not re.search(r'^    \$ ', text, re.M), 'a transcript must be a console block'
    for language, name, block in re.findall(r'^```(\w+) ?(\S*)\n(.*?)^```', text, re.S | re.M):
        assert name or language != 'json', 'a config must name its file'
        if name:
            Path(name).write_text(block, encoding='utf-8')
        if language == 'json' and f'$ fpgen {name}' not in text:
            fpgen(name)
        if name == 'main.c':
            run('cc', '-Wall', '-Werror', name, *(own for own in Path('out').glob('*.c') if not own.stem.endswith('_test')))
        for command, shown in re.findall(r'^\$ (.*)\n((?:[^$].*\n)*)', block, re.M) if language == 'console' else ():
            done = run('sh', '-c', command, status=None, env=env)
            pattern = re.escape(shown).replace(re.escape('...\n'), '...').replace(re.escape('...'), '...').replace('...', '.*')
            assert re.fullmatch(pattern, done.stderr + done.stdout, re.S) and bool(done.returncode) == ('error:' in shown), done.stderr + done.stdout
    for name in re.findall(r'\]\((\w+\.svg)\)', text):
        assert Path('out', name).read_text() == (ROOT / 'docs' / name).read_text()


PAGES = [ROOT / 'README.md', *sorted((ROOT / 'docs').glob('*.md'))]
for own in PAGES:
    if re.search('```(json|console)', own.read_text(encoding='utf-8')):
        globals()[f'test_the_page_{own.stem}'] = slow(partial(follows, own))


def test_the_manual_stays_short():
    assert len(PAGES) <= MOST_PAGES and sum(len(own.read_text(encoding='utf-8').split()) for own in PAGES) <= MOST_WORDS


@slow
def test_the_routine_of_the_tutorial_keeps_its_error():
    driver, config, _ = re.findall(r'```(?:c|json) \S+\n(.*?)```', (ROOT / 'docs/routines.md').read_text(encoding='utf-8'), re.S)
    Path('cell.c').write_text(driver)
    config, draft = json.loads(config), json.loads(re.sub('//.*', '', fpgen('--from', 'cell.c').stdout))
    for key in 'inputs', 'settings', 'outputs':
        assert {own['name'] for own in draft[key]} == {own['name'] for own in config[key]}
    formulas = ['sensor*330/4095 - 50', '500*(1 + drift*(sensor*330/4095 - 75)/100000)*(bridge - zero)/span']
    routines.check(config, formulas={'outputs': [{**own, 'function': text} for own, text in zip(config['outputs'], formulas)]}, count=500)


def test_each_link_leads_somewhere():
    for page in PAGES:
        for name, section in re.findall(r'\]\((?!http)([^)#\s]*)#?([^)\s]*)\)', page.read_text()):
            text = (page.parent / name if name else page).read_text(errors='replace')
            sections = [re.sub(r'[^\w -]', '', title).replace(' ', '-') for title in re.findall(r'^#+ (.*)', text.lower(), re.M)]
            assert not section or section in sections, f'{page.name}: {name}#{section}'


def test_each_type_has_one_name():
    tags = re.findall(r'^(?:struct|enum) (\w+) \{', '\n'.join(SOURCES.values()), re.M)
    assert not {tag for tag in tags if tags.count(tag) > 1}
