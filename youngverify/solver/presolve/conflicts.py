"""From any proof of infeasibility to one that a sentence can state: one weighted sum of rows, and a simple one."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import fmpq

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.margins import Margins
from youngverify.kernel.problems.reduction import Reduction, Weights
from youngverify.solver.presolve.moving_targets import Room

_MOST_WORK = 10**7


def without_faces(unreduced: Reduction, faces: Sequence[Weights], weights: Weights) -> Weights:
    """Weights that need no entry to be forced first. Adding enough of a face does what forcing it did."""
    settled, newly_forced = set(unreduced.fixed), []
    for face in faces:
        newly_forced.append({j: c for j, c in unreduced.coefficients(face).items() if j not in settled})
        settled |= newly_forced[-1].keys()
    for face, forced in zip(reversed(faces), reversed(newly_forced), strict=True):
        coefficients = unreduced.coefficients(weights)
        needs = [-coefficients.get(j, 0) / c for j, c in forced.items()]
        needs += [-weights.get(i, 0) / u for i, u in face.items() if i in unreduced.open_rows and u > 0]
        multiple = max([fmpq(0), *needs])
        summed = {i: weights.get(i, 0) + multiple * face.get(i, 0) for i in {*weights, *face}}
        weights = {i: weight for i, weight in summed.items() if weight}
    return weights


def exceeds_rounding(room: Room, weights: Weights, surplus: fmpq) -> bool:
    """Whether the surplus is more than reconciling may take from those rows."""
    return bool(surplus > sum(abs(weight) * room(i) for i, weight in weights.items()))


def _surplus(unreduced: Reduction, weights: Weights) -> fmpq:
    """0 where there is no least value, as such weights show nothing."""
    with suppress(NotEstablished):
        return unreduced.surplus(weights)[0]
    return fmpq(0)


def _cuts(table: Margins, weights: Weights) -> Iterator[Weights]:
    signs = [1 if i < table.table_shape[0] else -1 for i in range(table.height)]
    levels = [sign * weights.get(i, fmpq(0)) for i, sign in enumerate(signs)]
    yield from ({i: fmpq(turn * sign) for i, sign in enumerate(signs)} for turn in (1, -1))
    for threshold in sorted(set(levels))[1:]:
        above = {i: fmpq(signs[i]) for i, level in enumerate(levels) if level >= threshold}
        below = {i: fmpq(-signs[i]) for i, level in enumerate(levels) if level < threshold}
        yield from sorted((above, below), key=len)


def simplest(unreduced: Reduction, weights: Weights, room: Room) -> Weights:
    """For a table, a set of rows against a set of columns, which reads better than general weights.

    A cut that fails only by rounding would hide the cause, unless the weights show no more than that.
    """
    matrix = unreduced.problem.matrix
    if isinstance(matrix, Margins):
        is_rounding = not exceeds_rounding(room, weights, _surplus(unreduced, weights))
        for cut in _cuts(matrix, weights):
            surplus = _surplus(unreduced, cut)
            if surplus > 0 and (is_rounding or exceeds_rounding(room, cut, surplus)):
                return cut
    return (
        _thinned(unreduced, weights)
        if unreduced.problem.inequalities or unreduced.problem.lower or unreduced.problem.upper
        else weights
    )


def _thinned(unreduced: Reduction, weights: Weights) -> Weights:
    """Without the rows that the clash does not need, and with short weights where those show it too."""

    def refutes(trial: Weights) -> bool:
        return bool(_surplus(unreduced, trial) > 0)

    if len(weights) ** 2 * unreduced.problem.matrix.width > _MOST_WORK:
        return weights
    for row in sorted(weights, key=lambda i: abs(weights[i])):
        if refutes(rest := {i: weight for i, weight in weights.items() if i != row}):
            weights = rest
    unit = min(map(abs, weights.values()))
    for fineness in (1, 10, 1000):
        if refutes(short := {i: fmpq((weight / unit * fineness).round(), fineness) for i, weight in weights.items()}):
            return short
    return weights
