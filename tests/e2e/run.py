"""Runs the end-to-end tests, one process for each core. Arguments keep only tests whose names have them.

With no argument the long tests are left out. --long runs those alone.
FPGEN_SKIP leaves out those whose names have any of its words."""
import importlib
import multiprocessing
import os
import sys
import time
import traceback
from pathlib import Path

from support import in_empty_folder

# Each takes about two seconds or more, and `make test` must stay under two minutes.
LONG = ('no_function_of_iso_c respelling serves_every_octave each_explored_row example_tilt an_irregular_formula '
        'relative_limit the_users_name wrapped_sum a_coarse_angle on_a_long_domain both_sides_of_a_pole '
        'cover_its_seams type_k type_j a_division_interpolates plot_and_explore '
        'exact_roots_and_quotients a_saturated_pole a_large_table_draws out_of_a_cores_reach arithmetic_of_the_host '
        'example_atan2 example_exp example_radians example_q31 type_t each_piece_of_advice edges_of_a_signed_turn '
        'the_tutorial in_place_and_vectorised q16_radians where_narrow_products monotonic_on_a_wide whatever_cancels '
        'the_peak_of_a_wave keeps_every_symmetry length_of_three a_clamped_line example_dew_point '
        'example_tanh the_review_finds as_a_reviewer q31_of_a_short a_signed_term correct_rounding_needs '
        'products_and_tables each_key_with pieces_of_a_ratio nested_choices_3 nested_choices_4 nested_choices_5 '
        'random_functions_from_10 cmake_takes cmake_notice cmake_from the_plot_keeps whose_arms_meet whatever_its_package '
        'renaming_changes more_bits_pass 1.3.0_rotor 1.1.0_compass an_odd_period_with no_target_means a_range_is_near '
        'example_ph example_degrees each_refusal_shows by_a_constant_is_shifts seed_15 seed_11 q24_without '
        'example_barometer example_park hue_and_saturation').split()


def run_one(test):
    name, function = test
    start = time.monotonic()
    with in_empty_folder():
        try:
            function()
            failure = ''
        except Exception:
            failure = traceback.format_exc()
    return f'{name} ({time.monotonic() - start:.1f} s)', failure


def run_tests(tests, words=sys.argv[1:]):
    """Takes pairs of a name and a function, and returns the exit status."""
    skipped = os.environ.get('FPGEN_SKIP', '').split()
    tests = [test for test in tests
             if all(word in test[0] for word in words) and not any(word in test[0] for word in skipped)]
    failed = 0
    with multiprocessing.Pool() as pool:
        for name, failure in pool.imap_unordered(run_one, tests):
            print('FAIL' if failure else 'ok  ', name, failure and '\n' + failure, flush=True)
            failed += bool(failure)
    print(f'{len(tests) - failed} passed, {failed} failed')
    return 1 if failed or not tests else 0


if __name__ == '__main__':
    modules = sorted(path.stem for path in Path(__file__).parent.glob('test_*.py'))
    found = [(f'{module}.{name}', function) for module in modules
             for name, function in vars(importlib.import_module(module)).items() if name.startswith('test_')]
    if sys.argv[1:] in ([], ['--long']):
        wants_long = bool(sys.argv[1:])
        sys.exit(run_tests([test for test in found if any(word in test[0] for word in LONG) == wants_long], []))
    sys.exit(run_tests(found))
