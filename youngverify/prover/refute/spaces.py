"""Small integer matrices A and B for a counterexample, and the choice of rows from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from random import Random

from flint import fmpq

from youngverify.algebra.spaces import null_space
from youngverify.kernel.logic.language.kinds import PRIMAL, Kind

Rows = list[list[int]]


def _integer_null_space(rows: Rows, size: int) -> Rows:
    basis = null_space([list(map(fmpq, row)) for row in rows], size)
    return [[int(value * scale) for value in row] for row in basis for scale in [lcm(*(int(v.q) for v in row))]]


@dataclass(frozen=True)
class Space:
    """The dimension of an instance, its matrices A and B, and the row that each name such as a1 stands for."""

    size: int
    a: Rows
    b: Rows
    rows: dict[str, int]

    def row(self, name: str) -> list[int]:
        return (self.a if name[0] == "a" else self.b)[self.rows[name]]

    def normals(self, side: Kind, name: str | None) -> list[list[Fraction]]:
        """Rows that are orthogonal to exactly the subspace of a matrix or a row; or with no name, only to 0."""
        own = [] if name is None else self.a if name == "A" else [self.row(name)]
        is_null_space = name is not None and (side == PRIMAL) == (name[0] in "Aa")
        return [list(map(Fraction, row)) for row in (own if is_null_space else _integer_null_space(own, self.size))]


def _row_names(matrices: Sequence[str], letter: str) -> list[str]:
    return sorted(name for name in matrices if name[0] == letter)


def distinct_rows(matrices: Sequence[str]) -> dict[str, int]:
    """A row of its own for each name."""
    return {name: k for letter in "ab" for k, name in enumerate(_row_names(matrices, letter))}


def shared_rows(matrices: Sequence[str], random: Random) -> dict[str, int]:
    """Rows for the names, of which any may be the same."""
    rows = {}
    for letter in "ab":
        names, sharing = _row_names(matrices, letter), random.choice((0.3, 0.6, 1))
        used = 0
        for name in random.sample(names, len(names)):
            rows[name] = random.randrange(used) if used and random.random() < sharing else used
            used = max(used, rows[name] + 1)
    return dict(sorted(rows.items()))


def _count(rows: Mapping[str, int], letter: str) -> int:
    return len({index for name, index in rows.items() if name[0] == letter})


def smallest_size(rows: Mapping[str, int]) -> int:
    return max(1, _count(rows, "a")) + _count(rows, "b")


def random_space(rows: dict[str, int], size: int, random: Random, plain: bool) -> Space:
    """`plain` asks for entries of 0 and 1."""
    fewest = max(1, _count(rows, "a"))
    height = random.randint(fewest, max(fewest, size - max(1, _count(rows, "b"))))
    while True:
        a = [[random.choice((1, 1, 0) if plain else (1, 1, 0, -1, 2)) for _ in range(size)] for _ in range(height)]
        b = _integer_null_space(a, size)
        if len(b) == size - height:
            return Space(size, a, b, rows)
