"""Linear constraints, solved for some of their unknowns in terms of the rest."""

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array

_NOISE = 1e-10  # of the largest term that went into a sum
_PIVOT = 1e-5  # of a row's largest term, above which a preferred unknown is taken

Terms = dict[int, float]


def eliminate(rows: sparse.csr_array, first: Array, held: Array, scale: Array) -> tuple[sparse.csr_array, Array]:
    """T and `kept`, such that u = T u[kept] whenever rows @ u = 0 and u[held] = 0.

    Each row is solved, if it can be, for one of the six unknowns from its `first`. `scale` is each one's usual size.
    """
    rules: dict[int, Terms] = {motion: {} for motion in held.tolist()}
    columns, values, starts = rows.indices.tolist(), (rows.data * scale[rows.indices]).tolist(), rows.indptr.tolist()
    for start, stop, own in zip(starts[:-1], starts[1:], first.tolist(), strict=True):
        row = dict(zip(columns[start:stop], values[start:stop], strict=True))
        _update(rules, [motion for motion in row if motion in rules])
        if row := _substituted(row, rules):  # else it says nothing new
            sizes = {motion: abs(value) for motion, value in row.items()}
            least = _PIVOT * max(sizes.values())
            preferred = [motion for motion, size in sizes.items() if own <= motion < own + 6 and size > least]
            pivot = max(preferred or sizes, key=sizes.__getitem__)
            factor = -1 / row.pop(pivot)
            rules[pivot] = {motion: factor * value for motion, value in row.items()}
    _update(rules, list(rules))

    free = np.ones(len(scale), bool)
    free[list(rules)] = False
    kept = np.flatnonzero(free)
    led = np.r_[kept, np.repeat(np.fromiter(rules, int), [len(rule) for rule in rules.values()])]
    leading = np.r_[kept, np.fromiter((motion for rule in rules.values() for motion in rule), int)]
    terms = np.r_[np.ones(len(kept)), [value for rule in rules.values() for value in rule.values()]]
    places = led, np.cumsum(free)[leading] - 1
    return sparse.csr_array((terms * scale[led] / scale[leading], places), shape=(len(scale), len(kept))), kept


def _update(rules: dict[int, Terms], waiting: list[int]) -> None:
    """Restates these rules in unknowns that are still free. Chains may be too long for recursion."""
    while waiting:
        rule = rules[waiting[-1]]
        bound = [motion for motion in rule if motion in rules]
        if stale := [motion for motion in bound if not rules.keys().isdisjoint(rules[motion])]:
            waiting += stale
        elif bound:
            rules[waiting.pop()] = _substituted(rule, rules)
        else:
            waiting.pop()


def _substituted(row: Terms, rules: dict[int, Terms]) -> Terms:
    total: Terms = {}
    largest = max(map(abs, row.values()), default=0.0)
    for motion, value in row.items():
        if motion not in rules:
            total[motion] = total.get(motion, 0.0) + value
            continue
        for other, factor in rules[motion].items():
            total[other] = total.get(other, 0.0) + value * factor
            largest = max(largest, abs(value * factor))
    return {motion: value for motion, value in total.items() if abs(value) > _NOISE * largest}
