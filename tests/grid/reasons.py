"""The findings of the grid that have a true reason. docs/limits.md gives each."""
import re

# A finding's line must match the pattern.
REASONS = [
    (r'^cliff: ((asin|acos|atanh|tan)\(x\)|.*x/\(1 - x\).*) \|.* for half the domain', 'the slope is infinite at an end'),
    (r'^cliff: ((exp|expm1|exp2|sinh|cosh)\(-?x\)|x\^2) \|.* for (half the domain|its positive inputs)', 'the results span more bits'),
    (r'^cliff: (fmod|round|floor)\(.* \| int.* for its positive inputs', 'the sign needs steps of its own'),
    (r'^cliff: log1p\(x\) \| uint32 .* for half the domain', 'x + 1 needs 33 bits'),
    (r'^refused: tan\(x\) \| u?int32 ', 'beside its poles, an absolute limit needs more than 32 bits of phase'),
    (r'^spelling: (limited gain|dead band|median|rough length) \|', 'a choice is a min or a max only where its own two arms meet'),
    (r'^spelling: (envelope|average by shifts|other leg) \|', 'sums and products are not factored or multiplied out'),
    (r'^spelling: signed tenth \|', 'an arm is designed for all inputs, and not only for those that take it'),
    (r'^loss: parallel resistors \| .* \| avr', 'for size, a long division finds each bit that the types allow'),
    (r'^slow: .* \| u?int32 |^slow: hypot \| u?int16 ', 'billions of inputs must be run'),
]


def reason_for(line):
    return next((reason for pattern, reason in REASONS if re.search(pattern, line)), None)
