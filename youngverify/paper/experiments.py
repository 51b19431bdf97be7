"""Runs on Example 6.1: the table of Section 6.2, and the data behind the figures."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import count
from math import log10

from youngverify.algorithms.mp_curve import MpCurve
from youngverify.algorithms.row_action import METHODS, Instance, RowAction
from youngverify.audits.identities import step_residuals
from youngverify.kernel.json_data import Document
from youngverify.kernel.verdicts import Verdict
from youngverify.paper import example
from youngverify.paper.sampling import error_of
from youngverify.solver.results.reference import Reference
from youngverify.symbolic.argument import Outcome

_BITS, _BUDGET = 100, 2_000
_ANCHORED = "with the anchor step"
_PRECISIONS = (53, 113, 200, 333)


@dataclass(frozen=True)
class Runs:
    """The error after each sweep, from sweep 0, by choice of rows and by method."""

    errors: dict[str, dict[str, list[float]]]

    @classmethod
    def on(cls, instance: Instance, solution: Reference) -> "Runs":
        variants = {
            "rows as printed": instance,
            _ANCHORED: replace(instance, anchored=True),
            "after Gram-Schmidt": instance.after_gram_schmidt(),
        }
        return cls({name: {m: _errors(rows, m, solution) for m in METHODS} for name, rows in variants.items()})

    def sweeps(self) -> dict[str, dict[str, list[str]]]:
        def needed(errors: list[float], epsilon: str) -> str:
            return next((f"{k:,}" for k, error in enumerate(errors) if error < float(epsilon)), f">{_BUDGET:,}")

        return {
            name: {method: [needed(errors, e) for e in example.EPSILONS] for method, errors in by_method.items()}
            for name, by_method in self.errors.items()
        }

    def table(self) -> Document:
        return {"epsilons": list(example.EPSILONS), "rows": {"the paper": example.PRINTED_TABLE, **self.sweeps()}}

    def curves(self) -> dict[str, dict[str, list[float]]]:
        return {
            name: {method: [_log(error) for error in errors] for method, errors in by_method.items()}
            for name, by_method in self.errors.items()
        }

    def outcome(self, instance: Instance) -> Outcome:
        null_rows = "[" + ", ".join(f"[{', '.join(map(str, row))}]" for row in instance.null_rows) + "]"
        gaps = self.errors["rows as printed"]["primal-dual"]
        lines = [
            f"Sweeps until the error is below {' / '.join(example.EPSILONS)}. The error is S(x*, z) for the primal "
            f"algorithm, S(x, z*) for the dual and S(x, z) for Algorithm 2, with B = {null_rows}.",
            f"With the rows as printed, Algorithm 2's gap after two sweeps is {gaps[2]:.3g}.",
        ]
        printed = [counts for name, counts in self.sweeps().items() if name != _ANCHORED]
        verdict = Verdict.TESTED if example.PRINTED_TABLE in printed else Verdict.NOT_REPRODUCED
        return verdict, {"kind": "experiment", "instances": 1, "lines": lines, "table": self.table()}


def _log(value: float) -> float:
    return round(log10(max(value, 1e-300)), 2)


def _errors(instance: Instance, method: str, solution: Reference) -> list[float]:
    run, errors = RowAction(instance, method, _BITS), []
    for sweep in count():
        errors.append(error_of(run, solution))
        if errors[-1] < float(example.EPSILONS[-1]) or sweep == _BUDGET:
            break
        list(run.sweep())
    return errors


def pythagorean_residuals(instance: Instance, sweeps: int = 10) -> dict[str, list[float]]:
    """log₁₀ of the residual at each step of Algorithm 2, by precision in bits."""
    found = defaultdict(list)
    for bits in _PRECISIONS:
        for residual in step_residuals(instance, RowAction(instance, "primal-dual", bits).steps(sweeps), bits):
            if residual.identity == "pythagorean":
                found[str(bits)].append(_log(float(abs(residual.value))))
    return dict(found)


def equation_7_sides(instance: Instance) -> tuple[float, float]:
    """Both sides in the first sweep of Algorithm 2."""
    run = RowAction(instance, "primal-dual", _BITS)
    x_hat, z_hat = instance.start(run.curve)
    steps = list(run.sweep())
    primal, dual = ([step for step in steps if step.side == side] for side in ("primal", "dual"))
    x, z = primal[-1].x, [z_hat, *(step.z for step in primal)][-2]
    y, w = [x_hat, *(step.x for step in dual)][-2], dual[-1].z
    inaccuracy = run.curve.inaccuracy
    return float(inaccuracy(x, z) + inaccuracy(y, w)), float(inaccuracy(x, w) + inaccuracy(y, z))


def area_picture(instance: Instance, x: float = 2.0, z: float = 1.6) -> Document:
    """The curve z = φ(t), and the point whose inaccuracy is the area between it and the curve."""
    curve = MpCurve(instance.generator, _BITS)
    point, level = curve.mp.mpf(x), curve.mp.mpf(z)
    partner = float(curve.psi(level))
    ts = sorted({round(k / 20, 4) for k in range(5, 61)} | {round(partner, 4)})
    return {
        "phi": instance.generator.name,
        "t": ts,
        "values": [round(float(curve.phi(curve.mp.mpf(t))), 4) for t in ts],
        "x": x,
        "z": z,
        "psi": round(partner, 4),
        "S": round(float(curve.inaccuracy([point], [level])), 4),
    }
