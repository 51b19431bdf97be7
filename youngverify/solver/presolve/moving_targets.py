"""Moving targets that disagree only by rounding, so that they agree. docs/rounding.md states the rule."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence

import numpy as np
from flint import fmpq
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from youngverify.algebra.simplex import combine
from youngverify.kernel.errors import InputError
from youngverify.kernel.exact.margins import grouped
from youngverify.kernel.exact.numbers import Vector, exact, to_float
from youngverify.kernel.problems.reduction import Weights
from youngverify.solver.system.doubles import in_doubles, weighted_gram

Room = Callable[[int], fmpq]  # how far the target of a row may move
Conflicts = Sequence[tuple[Weights, fmpq]]
_MOST_EXACT_WORK = 10**6


def reconciled(targets: Vector, conflicts: Conflicts, room: Room, replaced: Collection[int]) -> Vector | None:
    """Targets under which each weighted sum of rows has no surplus, or None if rounding does not explain them."""
    moved = list(targets)
    for group in _sharing_rows(conflicts, len(targets)):
        rooms = {i: own for i in sorted({i for weights, _ in group for i in weights}) if (own := room(i))}
        for changes in _proposals(group, rooms, replaced):
            if changes is not None and all(abs(change) <= rooms[i] for i, change in changes.items()):
                break
        else:
            return None
        for i, change in changes.items():
            moved[i] += change
    return tuple(moved)


def _proposals(conflicts: Conflicts, rooms: Weights, replaced: Collection[int]) -> Iterator[Weights | None]:
    """Changes d that remove every surplus, each of which minimises some Σ d²/size."""
    if own := {i: rooms[i] for i in replaced if i in rooms}:  # these rows have changed already
        yield _least(conflicts, own)
    if any(abs(surplus) > sum(abs(w) * rooms.get(i, 0) for i, w in weights.items()) for weights, surplus in conflicts):
        return
    # The first shares out a table's conflict in proportion to the rooms. The second suits rows in different units.
    for sizes in (rooms, {i: room**2 for i, room in rooms.items()}):
        if len(conflicts) ** 2 * len(rooms) > _MOST_EXACT_WORK:
            yield _nearly_least(conflicts, sizes)
        yield _least(conflicts, sizes)


def _sharing_rows(conflicts: Conflicts, height: int) -> list[Conflicts]:
    """Groups with no row in common, as the blocks of a table are. Those that have no surplus are left out."""
    links = np.array([(height + k, i) for k, (weights, _) in enumerate(conflicts) for i in weights]).T
    graph = sparse.coo_array((np.ones(links.shape[1]), tuple(links)), shape=(height + len(conflicts),) * 2)
    count, labels = connected_components(graph, directed=False)
    groups = ([conflicts[k] for k in group] for group in grouped(labels[height:].tolist(), count))
    return [group for group in groups if any(surplus for _, surplus in group)]


def _least(conflicts: Conflicts, room: Weights) -> Weights | None:
    shapes = [{i: weight * room[i] for i, weight in weights.items() if i in room} for weights, _ in conflicts]
    effects = [{k: _weighted(weights, shape) for k, (weights, _) in enumerate(conflicts)} for shape in shapes]
    amounts = combine(effects, [], {k: surplus for k, (_, surplus) in enumerate(conflicts)}).solution
    if amounts is None:
        return None
    changes: dict[int, fmpq] = {}
    for k, amount in amounts.items():
        for i, share in shapes[k].items():
            changes[i] = changes.get(i, 0) + amount * share
    return changes


def _nearly_least(conflicts: Conflicts, room: Weights) -> Weights | None:
    """Doubles in place of fractions with thousands of digits. A row that no other conflict has takes what is left."""
    uses, places = Counter(i for weights, _ in conflicts for i in weights), {i: k for k, i in enumerate(room)}
    own_rows = [next((i for i in weights if uses[i] == 1 and i in room), None) for weights, _ in conflicts]
    entries = [(to_float(w), k, places[i]) for k, (row, _) in enumerate(conflicts) for i, w in row.items() if i in room]
    values, *where = zip(*entries, strict=True)
    matrix, sizes = sparse.csr_array((values, where), (len(conflicts), len(room))), in_doubles(list(room.values()))
    try:
        amounts = np.linalg.solve(weighted_gram(matrix, sizes), in_doubles([surplus for _, surplus in conflicts]))
        changes = dict(zip(room, map(exact, (matrix.T @ amounts * sizes).tolist()), strict=True))
    except (np.linalg.LinAlgError, InputError):
        return None
    for own, (weights, surplus) in zip(own_rows, conflicts, strict=True):
        if own is None:
            return None
        changes[own] += (surplus - _weighted(weights, changes)) / weights[own]
    return changes


def _weighted(weights: Weights, changes: Weights) -> fmpq:
    return sum((weights[i] * changes[i] for i in weights.keys() & changes.keys()), fmpq(0))
