"""Tries the neighbours of configs that work, and lists each refusal, slow run and cliff in cost.

A cell's domain is its whole type, narrowed only as fpgen's own messages advise. Results are kept in build/ until fpgen
changes. The status is 1 if a finding has no reason in reasons.py. Slow runs are only listed."""
import argparse
import collections
import json
import multiprocessing
import random
import re
import sys

from runs import attempt, cost
from cells import cells
from reasons import reason_for
from support import domain, fpgen, in_empty_folder, takes_pairs

SLOW_SECONDS = 30
STOP_SECONDS = 45  # a run that is already listed as slow is not waited for
MOST_ADVICE = 2  # one message for where the function is undefined, and one for where it is out of range
CLIFF_FACTOR = 2
LEAST_CLIFF = 48  # in cost; a sign or a clamp, which a neighbour may not need, takes up to this


def with_domain(config, **ends):
    return {**config, 'input': {**config['input'], **ends}}


def follow_advice(config):
    result = attempt(config, STOP_SECONDS)
    for _ in range(MOST_ADVICE):
        ends = {end: int(code) for end, code in re.findall(r'input\.(min|max) to (-?\d+)', result['message'])}
        if result['status'] != 2 or not ends:
            break
        config = with_domain(config, **ends)
        result = attempt(config, STOP_SECONDS)
    return config, result


def neighbours(config, respelt):
    if takes_pairs(config):
        return {}
    first, last = domain(config)
    centre = min(max(0, first), last)
    half = with_domain(config, min=(first + centre + 1) // 2, max=(last + centre) // 2)
    positive = {'its positive inputs': with_domain(config, min=0)} if first < 0 < last else {}
    return {'half the domain': half, **positive, respelt: {**config, 'function': respelt}}


def title(config):
    source, output = config['input'], config['output']
    ends = '' if takes_pairs(config) else ' %d..%d' % domain(config)
    return (f'{config["function"]} | {source["type"]}{ends} to {output["type"]}{" turn" * ("period" in output)}'
            f'{" clamped" * bool(output.get("saturate"))} | {config["target"]}')


def faults(config, result):
    if result['seconds'] > SLOW_SECONDS:
        yield f'slow: {title(config)} | {"stopped at " * (result["status"] < 0)}{result["seconds"]:.0f} s'
    if result['status'] > 0 or (result['status'] < 0 and result['seconds'] <= SLOW_SECONDS):
        cause = result['message'].split('error: ')[-1].splitlines() or [f'signal {-result["status"]}']
        yield f'refused: {title(config)} | {cause[0]}'
    if result.get('warnings'):
        yield f'warned: {title(config)} | {result["warnings"].split("error: ")[1].splitlines()[0]}'


def examine(cell):
    """The findings of one cell, or None if it only repeats another."""
    config, respelt = cell
    if config['output'].get('saturate') and 'max' not in config['output']:
        # Where nothing leaves the range, a clamp changes nothing.
        plain = {**config, 'output': {**config['output'], 'saturate': False}}
        with in_empty_folder():
            if fpgen('-', '--list-files', input=json.dumps(plain), status=None).returncode != 2:
                return None
    config, result = follow_advice(config)
    found = list(faults(config, result))
    own = cost(result['report']) if result['report'] else 0
    for words, other in neighbours(config, respelt).items() if own > CLIFF_FACTOR * LEAST_CLIFF else []:
        report = attempt(other, STOP_SECONDS)['report']
        if report and own > CLIFF_FACTOR * cost(report):
            found.append(f'cliff: {title(config)} | {own:.0f}, and {cost(report):.0f} for {words}')
            break
        if report and other['function'] != config['function'] and cost(report) > CLIFF_FACTOR * own:
            found.append(f'cliff: {title(other)} | {cost(report):.0f}, and {own:.0f} for {config["function"]}')
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('words', nargs='*', help='keep only the cells whose titles match these patterns')
    parser.add_argument('--every-target', action='store_true', help='in place of one target a cell, in turn')
    parser.add_argument('--slice', type=int, help='so many cells, drawn at random')
    parser.add_argument('--most-bits', type=int, default=32, help='of the input')
    parser.add_argument('--seed', type=int, default=1)
    parser.add_argument('--jobs', type=int)
    options = parser.parse_args()
    chosen = [cell for cell in cells(options.every_target) if all(re.search(word, title(cell[0])) for word in options.words)
              and int(cell[0]['input']['type'].lstrip('uint')) <= options.most_bits]
    chosen = random.Random(options.seed).sample(chosen, options.slice) if options.slice else chosen
    counts, tried, failed = collections.Counter(), 0, 0
    with multiprocessing.Pool(options.jobs) as pool:
        for found in filter(lambda found: found is not None, pool.imap(examine, chosen)):
            for line in found:
                print(line, f'| because {reason_for(line)}' if reason_for(line) else '', flush=True)
            counts.update(line.split(':')[0] for line in found)
            tried += 1
            failed += any(not line.startswith('slow') and not reason_for(line) for line in found)
    print(f'{tried} cells: {counts["refused"]} refused, {counts["slow"]} slow, {counts["cliff"]} cliffs, {counts["warned"]} with compiler warnings')
    print(f'{tried - failed} passed, {failed} failed')
    return 1 if failed or not tried else 0


if __name__ == '__main__':
    sys.exit(main())
