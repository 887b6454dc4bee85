"""Random configs hold every promise. FPGEN_SEEDS=FIRST:END tries others."""
import json
import os
from functools import partial

import promises
from draw import draw, draw_pair
from support import slow
from tuples import draw_several


def trial(config):
    try:
        promises.check(config)
    except AssertionError as failure:
        raise AssertionError(json.dumps(config)) from failure


for number in range(*map(int, os.environ.get('FPGEN_SEEDS', '0:16').split(':'))):
    globals()[f'test_seed_{number}'] = slow(partial(trial, draw(number)), number in (5, 8, 11, 15))
    if number % 4 == 0:
        globals()[f'test_seed_{number}_of_tuples'] = slow(partial(trial, draw_several(number // 4)), number == 4)
        globals()[f'test_seed_{number}_of_pairs'] = partial(trial, draw_pair(number // 4))
