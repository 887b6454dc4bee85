"""Reads generated C as a reviewer would: its width, its names, and the names in its comments."""
import re

WIDTH = 100
# The constants and partial sums of a polynomial, the steps of the classic routine, and C's own names.
NUMBERED = re.compile(r'(?:\w+_)?[cpt]\d+|u?int\d+')


def faults(source, name, config=''):
    """`name` is the config's. Its banner is the user's own text, so only the rest is judged."""
    banner, mark, rest = source.partition(' * To change this file')
    source = rest.partition('*/')[2] if mark else banner
    given = set(re.findall(r'"(\w+)"', config) + re.findall(r'(\w+) = ', config))
    found = [f'too wide: {line}' for line in source.splitlines() if len(line) > WIDTH]
    code = re.sub(r'/\*.*?\*/', '', source, flags=re.S)
    declared = set(re.findall(r'\b(?:u?int\d+_t|\*const) \*?(\w+)', code))
    found += [f'numbered: {word}' for word in declared
              if word[-1].isdigit() and not NUMBERED.fullmatch(word) and not word.startswith(name) and f'{word}(' not in code
              and not any(word == own or word.endswith(f'_{own}') for own in given)]
    for comment in re.findall(r'/\*(.*?)\*/', source, flags=re.S):
        found += [f'unknown: `{word}`' for word in re.findall(r'`(\w+)`', comment) if word not in declared]
    for body in re.findall(r'^\{$.*?^\}$', source, flags=re.S | re.M):
        for comment in re.findall(r'/\*(.*?)\*/', body, flags=re.S):
            defined = set(re.findall(r'(?:where|and)[\s*]+(\w)[\s*]+=', comment)) | {'where', 'and'}
            is_formula = re.match(r'[\s*]*\w+ = ', comment)
            found += [f'unknown: {word} in {comment}' for word in re.findall(r'\b[a-z]\w*', comment)
                      if (is_formula or '_' in word) and word not in declared | defined | given and not re.fullmatch(r'c\d+(_fraction)?', word)]
    return found


def check(folder, name):
    config = (folder / f'{name}.c').read_text(encoding='utf-8').partition(' * To change this file')[2].partition('*/')[0]
    for ending in '.c', '.h':
        found = faults((folder / (name + ending)).read_text(encoding='utf-8'), name, config)
        assert not found, f'{name}{ending}: ' + '\n'.join(found)
