"""The general problem, into which every form is translated."""

from dataclasses import dataclass, field
from typing import TypeAlias

from flint import fmpq

from youngverify.kernel.exact.matrices import Matrix
from youngverify.kernel.exact.numbers import Vector
from youngverify.kernel.generators.generator import Generator

Bounds: TypeAlias = tuple[fmpq | None, ...]  # None where an entry has no bound


@dataclass(frozen=True, eq=False)
class GeneralProblem:
    """Minimise constant + Σ weights_j·(D(x_j‖prior_j) + tilt_j·x_j) over lower ≤ x ≤ upper, where matrix·x = targets.

    The last `inequalities` rows say ≤ instead. An empty vector stands for no weights, tilt or bounds, and without a
    prior the terms are S(x_j, tilt_j). Either way a term has the slope weights_j·(ẑ_j − φ(x_j)), with
    ẑ = φ(prior) + tilt.
    """

    generator: Generator
    matrix: Matrix
    targets: Vector
    prior: Vector = ()
    tilt: Vector = ()
    interior: Vector = ()  # a feasible point inside the domain, where the form has one. No certificate rests on it.
    weights: Vector = ()
    lower: Bounds = ()
    upper: Bounds = ()
    inequalities: int = 0
    constant: fmpq = field(default_factory=fmpq)

    @property
    def equations(self) -> int:
        """How many rows are equations."""
        return self.matrix.height - self.inequalities

    def numbers(self) -> Vector:
        """All the data but the matrix."""
        bounds = (bound for bound in (*self.lower, *self.upper) if bound is not None)
        return (*self.targets, *self.prior, *self.tilt, *self.weights, *bounds, self.constant)
