"""Small integer matrices A and B for a counterexample, and the choice of rows from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from random import Random

from flint import fmpq

from youngverify.algebra.spaces import null_space
from youngverify.model.claim import ORIGIN, PRIMAL, Membership

Rows = list[list[int]]


def _integer_null_space(rows: Rows, size: int) -> Rows:
    basis = null_space([list(map(fmpq, row)) for row in rows], size)
    return [[int(value * scale) for value in row] for row in basis for scale in [lcm(*(int(v.q) for v in row))]]


@dataclass(frozen=True)
class Frame:
    size: int
    a: Rows
    b: Rows
    rows: dict[str, int]

    def normals(self, membership: Membership) -> list[list[Fraction]]:
        """Rows that are orthogonal to exactly the vectors of the membership's subspace."""
        name = membership.matrix
        own = (
            []
            if name == ORIGIN
            else self.a
            if name == "A"
            else [(self.a if name[0] == "a" else self.b)[self.rows[name]]]
        )
        is_null_space = name != ORIGIN and (membership.side == PRIMAL) == (name[0] in "Aa")
        return [list(map(Fraction, row)) for row in (own if is_null_space else _integer_null_space(own, self.size))]


def _row_names(matrices: Sequence[str], letter: str) -> list[str]:
    return sorted(name for name in matrices if name[0] == letter)


def smallest_size(matrices: Sequence[str]) -> int:
    """Large enough for rows with different names to be different rows."""
    return max(1, len(_row_names(matrices, "a"))) + len(_row_names(matrices, "b"))


def random_frame(matrices: Sequence[str], size: int, random: Random, plain: bool) -> Frame:
    """`plain` asks for entries of 0 and 1."""
    if not matrices:
        return Frame(size, [], [], {})
    a_names, b_names = _row_names(matrices, "a"), _row_names(matrices, "b")
    fewest = max(1, len(a_names))
    height = random.randint(fewest, max(fewest, size - max(1, len(b_names))))
    while True:
        a = [[random.choice((1, 1, 0) if plain else (1, 1, 0, -1, 2)) for _ in range(size)] for _ in range(height)]
        b = _integer_null_space(a, size)
        if len(b) == size - height:
            return Frame(size, a, b, {name: k for names in (a_names, b_names) for k, name in enumerate(names)})
