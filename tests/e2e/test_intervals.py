"""The stand-in for MPFI, which the builds for other hosts use, gives MPFI's own intervals."""
import os

from support import ROOT, run

PROGRAM = ROOT / os.environ.get('FPGEN_BUILD', 'build') / 'tests/e2e/intervals'


def test_the_stand_in_agrees_with_mpfi():
    real, own = (run(f'{PROGRAM}{ending}').stdout.replace('-0x0p', '0x0p').splitlines() for ending in ('', '_stand_in'))
    assert len(real) == len(own) > 40000 and not any('escapes' in line for line in own)
    for first, second in zip(real, own):
        name, *operands = second.split(' =')[0].split()
        # For 0 over 0, MPFI gives NaN or one side of 0. Every number is the safe answer.
        is_zero_over_zero = 'div' in name and '0x0p+0' in operands[2:] + operands[:2] * (name[1] == '_') and second.endswith('= -inf inf')
        assert first == second or is_zero_over_zero, f'{first}\n{second}'
