"""A generator and a matrix in NumPy's doubles."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import repeat
from operator import is_
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from flint import arb, ctx, fmpq
from numpy.typing import NDArray
from scipy import sparse

from youngverify.kernel.exact.margins import Margins
from youngverify.kernel.exact.matrices import Dense, DenseDoubles, Matrix
from youngverify.kernel.exact.numbers import to_float
from youngverify.kernel.exact.scaled import ScaledColumns
from youngverify.kernel.exact.vectors import Packed
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.generators.formula import Arithmetic, derivative, interpret
from youngverify.kernel.problems.general import GeneralProblem
from youngverify.kernel.problems.reduction import Reduction

# Of doubles or of balls, for code that runs in either arithmetic. NumPy's stubs have no operators for such a union.
Array: TypeAlias = NDArray[Any]
Real: TypeAlias = float | arb
Doubles: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
DoubleMatrix: TypeAlias = Doubles | sparse.csr_array
_UNIT_ROWS: WeakKeyDictionary[Matrix, tuple[DoubleMatrix, list[int]]] = WeakKeyDictionary()
_ENDS: WeakKeyDictionary[GeneralProblem, tuple[Doubles, Doubles]] = WeakKeyDictionary()


def settled(value: Real) -> Real:
    return value.mid() if isinstance(value, arb) else value


def indices(places: Sequence[int]) -> Indices:
    if isinstance(places, range):
        return np.arange(places.start, places.stop, places.step)
    return np.array(places, dtype=np.int64)


def in_doubles(vector: Sequence[fmpq | None], absent: float = np.nan) -> Doubles:
    """Near the exact values, and `absent` for None."""
    if isinstance(vector, Packed) and 1e-100 < (scale := to_float(vector.scale)) < 1e100:
        return np.frombuffer(vector.doubles) * scale + to_float(vector.shift)
    if len(vector) > 1 and vector[0] is vector[-1] and all(map(is_, vector, repeat(vector[0]))):
        return np.full(len(vector), in_doubles(vector[:1], absent)[0])
    with ctx.workprec(128):
        return np.array([absent if value is None else float(arb(value)) for value in vector], dtype=float)


def ends_in_doubles(reduction: Reduction) -> tuple[Doubles, Doubles]:
    """Of each entry's interval, and infinite where it has none."""
    if reduction.problem not in _ENDS:
        _ENDS[reduction.problem] = in_doubles(reduction.lows, -np.inf), in_doubles(reduction.highs, np.inf)
    return _ENDS[reduction.problem]


def _power(exponent: Fraction) -> Callable[[Real], Real]:
    power = float(exponent)
    return lambda u: u**power


DOUBLES: Arithmetic[Real] = Arithmetic(
    lambda value: np.float64(to_float(value)), lambda: np.float64(np.pi), _power, lambda name: getattr(np, name), True
)


def _ordinal(values: Array) -> Array:
    """Maps doubles to integers in the same order, and back."""
    bits = values.view(np.int64)
    return np.where(bits < 0, np.int64(-(2**63)) - bits, bits)


class DoubleCurve:
    def __init__(self, curve: Curve) -> None:
        generator = curve.generator
        self.phi = interpret(generator.phi, DOUBLES)
        self._slope = interpret(derivative(generator.phi), DOUBLES)
        self._psi = generator.psi and interpret(generator.psi, DOUBLES)
        self._psi_slope = generator.psi and interpret(derivative(generator.psi), DOUBLES)
        self._ends = [end if isinstance(end, float) else to_float(end) for end in generator.domain]
        self._limits = [float(limit) if isinstance(limit, arb) else np.nan for limit in curve.limits]
        self._is_kl = curve.is_kl
        self.clamps = bool((np.isfinite(self._ends) & np.isfinite(self._limits)).any())

    def is_exponential(self, z: Array) -> bool:
        """Whether every multiple of z is in the range of φ, and the weights at z are far from those at 0."""
        if np.isfinite(self._limits).any() or not np.isfinite(z).all():
            return False
        weights = self.psi(np.array([z.min(), 0.0, z.max()]))[1]
        return not weights.max() < 1e12 * weights.min()

    def psi(self, z: Array) -> tuple[Array, Array]:
        """ψ(z) and the weights −ψ′(z), with the kernel's rule beyond the range of φ."""
        if self._is_kl:
            x = np.exp(-1 - z)
            return x, x
        x = self._psi(z) if self._psi else self._bisect(z)
        weights = np.broadcast_to(-self._psi_slope(z) if self._psi_slope else -1 / self._slope(x), z.shape)
        weights = np.where(np.isnan(weights), 0.0, weights)
        for end, beyond in zip(self._ends, (z >= self._limits[0], z <= self._limits[1]), strict=True):
            if beyond.any():
                x, weights = np.where(beyond, end, x), np.where(beyond, 0.0, weights)
        return x, weights

    def _bisect(self, z: Array) -> Array:
        """Halves the set of doubles, not the interval, so 64 rounds reach any order of magnitude."""
        low, high = (np.full(z.shape, ordinal) for ordinal in _ordinal(np.array(self._ends)))
        for _ in range(64):
            middle = (low >> 1) + (high >> 1) + (low & high & 1)
            x = _ordinal(middle).view(np.float64)
            value = self.phi(x)
            above = np.where(np.isnan(value), x < 1, value > z)
            low, high = np.where(above, middle, low), np.where(above, high, middle)
        return _ordinal(high).view(np.float64)


def unit_rows(matrix: Matrix) -> tuple[DoubleMatrix, list[int]]:
    """The matrix in doubles with row i divided by 2^exponents[i], so that each row's largest entry is about 1."""
    if matrix not in _UNIT_ROWS:
        shortcuts = {Margins: _margins, DenseDoubles: _dense_doubles, ScaledColumns: _scaled}
        _UNIT_ROWS[matrix] = shortcuts.get(type(matrix), _numerators)(matrix)  # type: ignore[operator]
    return _UNIT_ROWS[matrix]


def _margins(matrix: Margins) -> tuple[DoubleMatrix, list[int]]:
    height, width = matrix.table_shape
    owners = np.column_stack(np.divmod(indices(matrix.cells), width)) + np.array([0, height])
    starts = np.arange(0, owners.size + 1, 2)
    lines = sparse.csc_array((np.full(owners.size, 0.5), owners.ravel(), starts), shape=(height + width, matrix.width))
    doubles = lines.tocsr()[indices(matrix.lines)]
    return doubles, (np.diff(doubles.indptr) > 0).astype(int).tolist()


def _scaled(matrix: ScaledColumns) -> tuple[DoubleMatrix, list[int]]:
    doubles, exponents = unit_rows(matrix.base)
    if matrix.divisor != 1 or not set(matrix.factors) <= {1, -1} or isinstance(doubles, np.ndarray):
        return _numerators(matrix)
    return with_weights(doubles, np.array(matrix.factors, dtype=float)), exponents


def _dense_doubles(matrix: DenseDoubles) -> tuple[DoubleMatrix, list[int]]:
    doubles = np.frombuffer(matrix.doubles).reshape(matrix.height, matrix.width)
    exponents = np.frexp(np.abs(doubles).max(axis=1, initial=0))[1]
    return np.ldexp(doubles, -exponents[:, None]), exponents.tolist()


def _numerators(matrix: Matrix) -> tuple[DoubleMatrix, list[int]]:
    rows = list(matrix.rows())
    tops = [max(max(numerators), -min(numerators)).bit_length() if numerators else 0 for _, numerators in rows]
    bottom = matrix.denominator.bit_length() - 1
    factor = (1 << bottom) / matrix.denominator
    scaled = [
        np.ldexp(np.array(numerators, dtype=float), -top) * factor
        if top < 1000
        else np.array([n / (1 << top) for n in numerators]) * factor
        for (_, numerators), top in zip(rows, tops, strict=True)
    ]
    exponents = [top - bottom for top in tops]
    if isinstance(matrix, Dense) or not rows:
        return np.array(scaled).reshape(matrix.height, matrix.width), exponents
    places = np.concatenate([indices(columns) for columns, _ in rows])
    starts = np.cumsum([0, *map(len, scaled)])
    return sparse.csr_array((np.concatenate(scaled), places, starts), shape=(matrix.height, matrix.width)), exponents


def weighted_gram(matrix: DoubleMatrix, weights: Doubles) -> Doubles:
    if isinstance(matrix, np.ndarray):
        return (matrix * weights) @ matrix.T
    return (with_weights(matrix, weights) @ matrix.T).toarray()


def with_weights(matrix: sparse.csr_array, weights: Doubles) -> sparse.csr_array:
    return sparse.csr_array((matrix.data * weights[matrix.indices], matrix.indices, matrix.indptr), matrix.shape)


def heaviest_basis(matrix: DoubleMatrix, order: Sequence[int]) -> list[int]:
    """The columns, taken in that order, that earlier ones do not span as far as doubles can tell."""
    columns = sparse.csr_array(matrix.T)[np.asarray(order, dtype=np.int64)]
    sizes = np.sqrt(columns.multiply(columns).sum(axis=1))
    draw, rest, basis = np.random.default_rng(0), np.eye(matrix.shape[0]), []
    for _ in range(matrix.shape[0]):
        # `rest` projects onto what is not yet spanned, and a random vector of that meets every column outside it.
        probes = rest @ draw.standard_normal((len(rest), 2))
        outside = np.flatnonzero(np.abs(columns @ probes).max(axis=1, initial=0) > 1e-8 * sizes)
        if not outside.size:
            break
        new = rest @ (rest @ columns[outside[:1]].toarray()[0])
        rest -= np.outer(new, new / (new @ new))
        basis.append(order[outside[0]])
    return basis
