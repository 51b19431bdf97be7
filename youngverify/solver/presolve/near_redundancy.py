"""Finding the rows that others imply up to the rounding of their coefficients, as where two shares add up to 1.

Doubles propose a combination for such a row, and the kernel decides whether rounding explains the difference.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor, log10, sqrt

import numpy as np
from flint import fmpq
from scipy import sparse
from scipy.linalg import lstsq, qr, solve_triangular

from youngverify.kernel.exact.numbers import exact, rational, to_float
from youngverify.kernel.problems.reconciling import Reconciler
from youngverify.kernel.problems.reduction import Weights
from youngverify.solver.system.doubles import Doubles, Indices, indices, unit_rows

_SAMPLE = 2_000  # columns that are factored; the rest only test what those suggest
_ROUNDS = 6  # each adds columns on which a suggestion failed


def nearly_implied(reconciler: Reconciler, rows: Sequence[int], columns: Sequence[int]) -> dict[int, Weights]:
    """For each such row, the weights of the other rows whose sum it equals on those columns, up to rounding."""
    if not columns or not any(reconciler.row_rounding(i).is_rounded for i in rows):
        return {}
    scaled = _Rows(reconciler, rows, columns)
    sample = scaled.first_sample()
    for _ in range(_ROUNDS):
        found, failing = scaled.on(sample)
        larger = np.union1d(sample, failing)
        if len(larger) == len(sample):
            break
        sample = larger
    return found


class _Rows:
    """`values` are the rows, each scaled to about 1, and `errors` their possible errors on the same scale."""

    def __init__(self, reconciler: Reconciler, rows: Sequence[int], columns: Sequence[int]) -> None:
        doubles, exponents = unit_rows(reconciler.given_matrix)
        self._rows, self._scales = rows, [fmpq(2) ** exponents[i] for i in rows]
        whole = sparse.csr_array(doubles)
        errors = sparse.vstack([_errors(reconciler, i, whole[[i]], exponents[i]) for i in rows], format="csr")
        self._values, self._errors = whole[indices(rows)][:, indices(columns)], errors[:, indices(columns)]
        # A row that stands in for another one already has to stay as it is.
        serving = {i for weights in reconciler.replaced.values() for i in weights}
        self._must_stay = np.array([reconciler.row_rounding(i).is_exact or i in serving for i in rows])

    def first_sample(self) -> Indices:
        """Columns at random, and a few of each row, so that no rare category goes unseen."""
        height, width = self._values.shape
        if width <= _SAMPLE + 2 * height:
            return np.arange(width)
        draw = np.random.default_rng(0)
        own = [
            draw.choice(places, 3)
            for places in np.split(self._values.indices, self._values.indptr[1:-1])
            if places.size
        ]
        return np.unique(np.concatenate([draw.choice(width, _SAMPLE + height, replace=False), *own]))

    def on(self, sample: Indices) -> tuple[dict[int, Weights], Indices]:
        """The combinations that hold on every column, and columns on which the others fail."""
        values, errors = self._values[:, sample].toarray(), self._errors[:, sample].toarray()
        sizes = np.abs(values).max(axis=0)
        values, errors = (part[:, sizes > 0] / sizes[sizes > 0] for part in (values, errors))
        basis, suspects = self._split(values, errors)
        found: dict[int, Weights] = {}
        failing = [np.array([], dtype=np.int64)]
        if not (basis.size and suspects.size):
            return found, failing[0]
        q, r = qr(values[basis].T, mode="economic")
        inverse = solve_triangular(r, q.T)
        for k in suspects.tolist():
            misses = np.array([], dtype=np.int64)
            for weights in self._proposals(k, basis, inverse, values, errors):
                misses = self._misses(k, weights)
                if not misses.size:
                    found[self._rows[k]] = {self._rows[i]: weight for i, weight in weights.items()}
                    break
            failing.append(misses[:: max(1, len(misses) // 20)])
        return found, np.concatenate(failing)

    def _split(self, values: Doubles, errors: Doubles) -> tuple[Indices, Indices]:
        """Independent rows, and the rows that lie within their own error of the span of those.

        Exact rows go first. Pivoting on the rest, in units of their errors, leaves the coarsest rows to the last.
        """
        noise = np.linalg.norm(errors, axis=1)
        staying, others = np.flatnonzero(self._must_stay), np.flatnonzero(~self._must_stay & (noise > 0))
        if not others.size:
            return staying[:0], others
        rest = (values[others] / noise[others, None]).T
        if staying.size:
            q, r, order = qr(values[staying].T, mode="economic", pivoting=True)
            rank = np.count_nonzero(np.abs(r.diagonal()) > 1e-13 * abs(r[0, 0]))
            staying, q = staying[order[:rank]], q[:, :rank]
            for _ in range(2):  # once leaves too much rounding error of its own
                rest = rest - q @ (q.T @ rest)
        r, order = qr(rest, mode="r", pivoting=True)
        rank = np.count_nonzero(np.abs(r.diagonal()) > 1 + sqrt(len(others)))
        return np.concatenate([staying, others[order[:rank]]]), others[order[rank:]]

    def _proposals(
        self, k: int, basis: Indices, inverse: Doubles, values: Doubles, errors: Doubles
    ) -> Iterator[dict[int, fmpq]]:
        """Exact weights for row k, the plainest first: on few rows, and with few digits."""
        rough = inverse @ values[k]
        allowed = errors[k] + np.abs(rough) @ errors[basis]
        doubts = np.abs(inverse) @ allowed
        for share in (1, 1e-2, 1e-4):
            places = np.flatnonzero(np.abs(rough) > share * doubts)
            if not places.size:
                continue
            # Each column counts by its own allowance, as the kernel judges each by itself.
            allowed = errors[k] + np.abs(rough[places]) @ errors[basis[places]]
            allowed = np.maximum(allowed, 1e-6 * allowed.max())
            terms, wanted = (values[basis[places]] / allowed).T, values[k] / allowed
            lengths = np.linalg.norm(terms, axis=0)
            fitted = np.zeros(len(places))
            for _ in range(2):
                fitted += lstsq(terms / lengths, wanted - terms @ fitted, lapack_driver="gelsy")[0] / lengths
            for leeway in (1, 1e-2, 1e-4):
                weights = {
                    i: _plainest(exact(weight) * self._scales[k] / self._scales[i], leeway * doubt / abs(weight))
                    for i, weight, doubt in zip(basis[places].tolist(), fitted.tolist(), doubts[places], strict=True)
                    if weight
                }
                yield weights

    def _misses(self, k: int, weights: dict[int, fmpq]) -> Indices:
        """The columns on which rounding does not explain the difference between row k and the combination."""
        factors = np.zeros(len(self._rows))
        factors[k] = -1
        for i, weight in weights.items():
            factors[i] = to_float(weight * self._scales[i] / self._scales[k])
        # A margin keeps the error of these doubles from passing what the kernel would refuse.
        allowed = np.maximum(0.9 * np.abs(factors) @ self._errors, 2.0**-52 * (np.abs(factors) @ abs(self._values)))
        return np.flatnonzero(np.abs(factors @ self._values) > allowed)


def _errors(reconciler: Reconciler, row: int, values: sparse.csr_array, exponent: int) -> sparse.csr_array:
    """The possible errors of a row whose `values` were divided by 2^exponent."""
    rounding = reconciler.row_rounding(row)
    if not rounding.is_printed:
        return abs(values) * to_float(rounding.relative_error)
    coefficients, scale = reconciler.coefficients(row), fmpq(2) ** -exponent
    errors = [to_float(rounding.error(value) * scale) for value in coefficients.values()]
    return sparse.csr_array((errors, list(coefficients), [0, len(errors)]), shape=values.shape, dtype=float)


def _plainest(weight: fmpq, relative_doubt: float) -> fmpq:
    """A small fraction or a short decimal that is as near as that to the weight."""
    doubt = abs(weight) * exact(min(max(float(relative_doubt), 1e-17), 0.01))
    simple = rational(Fraction(int(weight.p), int(weight.q)).limit_denominator(100))
    if abs(simple - weight) <= doubt:
        return simple
    place = fmpq(10) ** floor(log10(int(doubt.p)) - log10(int(doubt.q)))
    return (weight / place).round() * place
