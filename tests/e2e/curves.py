"""A config's curves in Python's floats, by other methods than fpgen's."""
import bisect
import csv
from fractions import Fraction


def points_of(curve):
    if 'points' in curve:
        return sorted(map(tuple, curve['points']))
    with open(curve['file']) as file:
        heads, *rows = csv.reader(line for line in file if line[0] != '#')
    x, y = ([head.startswith(curve[key]) for head in heads].index(True) for key in 'xy')
    return sorted((float(row[x]), float(row[y])) for row in rows)


def pchip_slope(us, ys, i):
    secant = lambda j: (ys[j + 1] - ys[j]) / (us[j + 1] - us[j])  # noqa: E731
    near, far = (0, 1) if i == 0 else (i - 1, i - 2) if i == len(us) - 1 else (i - 1, i)
    (a, b), (h, k) = map(secant, (near, far)), (us[j + 1] - us[j] for j in (near, far))
    if far == i:
        return 3 * (h + k) * a * b / ((h + 2 * k) * b + (2 * h + k) * a) if a * b > 0 else 0
    return sorted([0, a + (a - b) * h / (h + k), 3 * a])[1]


def fitted(us, ys, degree):
    """By projection onto polynomials that are orthogonal over the points."""
    us, basis = list(map(Fraction, us)), []
    dot = lambda p, q: sum(a * b for a, b in zip(p, q))  # noqa: E731
    for k in range(degree + 1):
        values, terms = [u**k for u in us], [Fraction(j == k) for j in range(degree + 1)]
        for other_values, other_terms in basis:
            share = dot(values, other_values) / dot(other_values, other_values)
            values, terms = ([a - share * b for a, b in zip(*pair)] for pair in ((values, other_values), (terms, other_terms)))
        basis.append((values, terms))
    shares = [dot(map(Fraction, ys), values) / dot(values, values) for values, _ in basis]
    terms = [float(dot(shares, [own[k] for _, own in basis])) for k in range(degree + 1)]
    return lambda u: sum(term * u**k for k, term in enumerate(terms))


def through_points(curve, variable):
    xs, ys = zip(*points_of(curve))
    us = [variable(x) for x in xs]
    fit = 'degree' in curve and fitted(us, ys, curve['degree'])
    slopes = curve.get('interpolation') == 'smooth' and [pchip_slope(us, ys, i) for i in range(len(us))]

    def value(x):
        x = min(max(x, xs[0]), xs[-1])
        if fit:
            return fit(variable(x))
        i = min(bisect.bisect(xs, x), len(xs) - 1) - 1
        width, rise = us[i + 1] - us[i], ys[i + 1] - ys[i]
        t = (variable(x) - us[i]) / width
        bend = (1 - t) * (slopes[i] * width - rise) - t * (slopes[i + 1] * width - rise) if slopes else 0
        return ys[i] + t * rise + t * (1 - t) * bend
    return value


def inverse(curve, forward):
    def value(y):
        lo, hi = curve['min'], curve['max']
        rises = forward(lo) < forward(hi)
        for _ in range(52):
            middle = (lo + hi) / 2
            lo, hi = (middle, hi) if (forward(middle) < y) == rises else (lo, middle)
        return lo
    return value


def function_of(curve, translate):
    if 'inverse_of' in curve:
        return inverse(curve, translate(curve['inverse_of']))
    return through_points(curve, translate(curve.get('variable', 'x')))
