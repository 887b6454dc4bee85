"""Tries ordinary formulas of several inputs, and lists refusals, slow runs, dear spellings and losses to soft float.

The status is 1 if a finding has no reason in reasons.py. Slow runs are only listed."""
import argparse
import collections
import multiprocessing
import random
import re
import sys

from runs import attempt, cost
from formulas import FORMULAS
from reasons import reason_for

SLOW_SECONDS = 5
STOP_SECONDS = 60
SPELLING_FACTOR = 1.25
TARGETS = ['cortex-m0', 'avr']  # soft float is the rival there; the formulas take them in turn


def findings(name, target, results):
    """`results` has each spelling's run."""
    best = min((cost(result['report']) for result in results.values() if result['report']), default=0)
    for text, result in results.items():
        title, report = f'{name} | {text} | {target}', result['report']
        if result['seconds'] > SLOW_SECONDS:
            yield f'slow: {title} | {result["seconds"]:.0f} s'
        if result['status']:
            cause = result['message'].split('error: ')[-1].splitlines() or [f'signal {-result["status"]}']
            yield f'{"refused" if result["status"] > 0 else "stopped"}: {title} | {cause[0]}'
        if result['warnings']:
            yield f'warned: {title} | {result["warnings"].split("error: ")[1].splitlines()[0]}'
        if report and cost(report) > SPELLING_FACTOR * best:
            yield f'spelling: {title} | {cost(report):.0f}, and {best:.0f} for another'
        if report and 'soft_float' in report and report['estimates']['time'] > report['soft_float']['time']:
            yield f'loss: {title} | {report["estimates"]["time"]}, and {report["soft_float"]["time"]} in float'


def examine(job):
    name, target = job
    return name, target, {config['function']: attempt({**config, 'target': target}, STOP_SECONDS) for config in FORMULAS[name]}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('words', nargs='*', help='keep only the formulas whose names match one of these patterns')
    parser.add_argument('--target', help='in place of one target a formula, in turn')
    parser.add_argument('--slice', type=int, help='so many formulas, drawn at random')
    parser.add_argument('--seed', type=int, default=1)
    parser.add_argument('--costs', action='store_true', help="print each run's seconds, time and flash too")
    options = parser.parse_args()
    jobs = [(name, options.target or TARGETS[i % len(TARGETS)]) for i, name in enumerate(FORMULAS)
            if any(re.search(word, name) for word in options.words or [''])]
    jobs = random.Random(options.seed).sample(jobs, options.slice) if options.slice else jobs
    counts, runs, failed = collections.Counter(), 0, 0
    with multiprocessing.Pool() as pool:
        for name, target, results in pool.imap(examine, jobs):
            if options.costs:
                print(f'{name} on {target}:', *(f'{result["seconds"]:.1f} s ' + '{time}/{flash};'.format(**result['report']['estimates'])
                                                if result['report'] else 'none;' for result in results.values()))
            found = list(findings(name, target, results))
            for line in found:
                print(line, f'| because {reason_for(line)}' if reason_for(line) else '', flush=True)
            counts.update(line.split(':')[0] for line in found)
            runs += len(results)
            failed += any(not line.startswith('slow') and not reason_for(line) for line in found)
    print(f'{len(jobs)} formulas in {runs} spellings: {counts["refused"]} refused, {counts["slow"]} over {SLOW_SECONDS} s, '
          f'{counts["stopped"]} stopped, {counts["spelling"]} dear spellings, {counts["loss"]} losses to soft float, '
          f'{counts["warned"]} with compiler warnings')
    print(f'{len(jobs) - failed} passed, {failed} failed')
    return 1 if failed or not jobs else 0


if __name__ == '__main__':
    sys.exit(main())
