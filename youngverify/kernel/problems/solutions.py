"""The check of a solution file, in the order of its specification in docs/solution-certificates.md."""

from collections.abc import Iterable
from functools import partial
from itertools import chain

from flint import arb, ctx

from youngverify.kernel import limits
from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.exact.balls import decimal_ball, is_printed_as
from youngverify.kernel.exact.numbers import Vector, exact, exact_vector
from youngverify.kernel.exact.printing import nearest_texts
from youngverify.kernel.exact.vectors import in_bulk
from youngverify.kernel.generators.curve import integral_diverges
from youngverify.kernel.generators.monotonicity import require_decreasing
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.active import ActiveSet, Tie, assumed, confirmed
from youngverify.kernel.problems.box import Box, enclose_by_box
from youngverify.kernel.problems.budget import affordable_box, affordable_frame, affordable_gap
from youngverify.kernel.problems.equations import Equations
from youngverify.kernel.problems.forms import read_problem
from youngverify.kernel.problems.frame import Frame, enclose_by_frame
from youngverify.kernel.problems.gap import Gap, enclose_by_gap
from youngverify.kernel.problems.general import GeneralProblem
from youngverify.kernel.problems.reconciling import Reconciler
from youngverify.kernel.problems.reduction import Reduction, Weights
from youngverify.kernel.problems.restoring import proved_active, restored
from youngverify.kernel.problems.rounding import DOUBLE, is_rounded_double
from youngverify.kernel.problems.statement import StatedProblem
from youngverify.kernel.problems.terms import Enclosure

FORMATS = ("youngverify-solution/1", "youngverify-solution/2", "youngverify-solution/3")
_SECOND_VERSION = ("at_lower", "at_upper", "slack", "ties", "basis", "point", "frame")


def first_version(statement: StatedProblem, certificate: Document | None, reconciled: Document | None) -> int:
    """The earliest version of the format that holds this problem, this certificate and these changes."""
    if statement.stored_as or (reconciled and not _moves_only_doubles(reconciled)):
        return 3
    return max(statement.version, 2 if any(key in (certificate or {}) for key in _SECOND_VERSION) else 1)


def _moves_only_doubles(reconciled: Document) -> bool:
    """Whether it makes only the changes that the first two versions allow."""
    pairs = ((exact(change["from"]), exact(change["to"])) for change in reconciled["changes"])
    return "rows" not in reconciled and all(
        is_rounded_double(old) and abs(new - old) <= DOUBLE.relative_error * abs(old) for old, new in pairs
    )


def check_solution(document: Document) -> str:
    """Verifies a certified result, and returns a sentence on what was verified. Otherwise it raises."""
    statement = read_problem(document["problem"])
    problem = statement.general
    require_decreasing(problem.generator)
    require(document["shape"] == list(statement.shape), "the shape is not the problem's")
    _require_whole(document["shape"])
    version = FORMATS.index(document["format"]) + 1
    reconciled, targets, scope = document["reconciled"], problem.targets, ""
    if reconciled is not None:
        problem, targets = _reconciled(statement, reconciled)
        scope = ", for the reconciled rows and targets" if "rows" in reconciled else ", for the reconciled targets"
    require(
        version >= first_version(statement, document["certificate"], reconciled), "the contents need a later format"
    )
    require(version > 1 or "active" not in document, "the contents need a later format")
    if document["status"] == "infeasible":
        values = [document[key] for key in ("x", "z", "y", "objective")]
        if version > 1:
            values.append(document["active"])
        require(all(value is None for value in values), "an infeasible result has values")
        require_no_solution(problem, targets, document["certificate"])
        return f"the problem has no solution{scope}"
    require(document["status"] == "optimal", "only an optimal or an infeasible result can be certified")
    digits = _integer(document["digits"])
    require(1 <= digits <= limits.DIGITS, "the number of digits is out of range")
    shown = min(digits, len(str(document["objective"])))  # a short text cannot call for a long quadrature
    enclosure, precision = _enclosure(problem, targets, document["certificate"], digits, shown)
    if version > 1:
        require(document["active"] == proved_active(statement, enclosure), "active is not what is proved")
        _require_whole(chain(*document["active"].values()))
    with ctx.workprec(precision + 64):
        rounded, zeros = _check_digits(restored(statement, enclosure), document)
    apart = f"; {zeros:,} more printed as 0, each below {document['zero_bound']} in size" if zeros else ""
    return f"{rounded:,} numbers, each right to {document['digits']} digits{apart}{scope}"


def _integer(value: object) -> int:
    if type(value) is not int:
        raise NotEstablished("expected a whole number")
    return value


def _require_whole(values: Iterable[object]) -> None:
    """Requires whole numbers. Python takes true for 1, which another reader of the file may not."""
    for value in values:
        _integer(value)


def _weights(pairs: Iterable[tuple[object, object]]) -> Weights:
    """Weights on the rows, from the pairs [row, weight] of a file."""
    return {_integer(row): exact(weight) for row, weight in pairs}


def _reconciled(statement: StatedProblem, reconciled: Document) -> tuple[GeneralProblem, Vector]:
    """The problem with its rows replaced, and its new targets. Those may move only if no x meets the old ones."""
    reconciler = Reconciler(statement)
    for replaced in reconciled.get("rows", ()):
        reconciler.replace_row(_integer(replaced["row"]), _weights(replaced["weights"]))
    problem = reconciler.problem()
    if reconciled["changes"] or not reconciler.replaced:
        _faces(problem, problem.targets, reconciled).refute(_weights(reconciled["farkas"]))
    targets = list(problem.targets)
    for change in reconciled["changes"]:
        row, old, new = _integer(change["row"]), exact(change["from"]), exact(change["to"])
        require(0 <= row < len(targets) and old == problem.targets[row], "a reconciled target is not the problem's")
        require(reconciler.room(row) > 0, f"{statement.row_name(row)} is not rounded, so it may not move")
        require(abs(new - old) <= reconciler.room(row), "a target moved by more than rounding error")
        targets[row] = new
    return problem, tuple(targets)


def _faces(problem: GeneralProblem, targets: Vector, certificate: Document) -> Reduction:
    """The problem with the entries fixed that the certificate's faces force."""
    reduction = Reduction(problem, targets)
    for face in certificate["faces"]:
        reduction.force(_weights(face))
    return reduction


def require_no_solution(problem: GeneralProblem, targets: Vector, certificate: Document) -> None:
    """Verifies a certificate of infeasibility."""
    reduction = _faces(problem, targets, certificate)
    if "farkas" in certificate:
        reduction.refute(_weights(certificate["farkas"]))
        return
    column = _integer(certificate["empty_at" if "empty_at" in certificate else "infinite_at"])
    require(0 <= column < problem.matrix.width, f"there is no entry {column}")
    if "empty_at" in certificate:
        require(reduction.is_empty_at(column), "the bounds leave that entry a value")
        return
    at_an_end = column in reduction.fixed and column not in reduction.kept and reduction.fixed[column] in reduction.ends
    diverges = at_an_end and integral_diverges(problem.generator, reduction.ends.index(reduction.fixed[column]))
    require(diverges, "the divergence is not shown to be infinite")


def _enclosure(
    problem: GeneralProblem, targets: Vector, certificate: Document, digits: int, shown: int
) -> tuple[Enclosure, int]:
    """What the certificate proves of the optimum, and the precision at which it did."""
    reduction = _faces(problem, targets, certificate)
    require(not reduction.empty_entries(), "the bounds leave an entry no value")
    for dependency in certificate["dependencies"]:
        reduction.drop(_integer(dependency["row"]), _weights(dependency["weights"]))
    precision = _integer(certificate["precision"])
    if "point" in certificate:
        point, radius, multipliers = (exact_vector(certificate[key], key) for key in ("point", "radius", "multipliers"))
        gap = affordable_gap(reduction, Gap(point, radius, multipliers, precision), digits)
        return enclose_by_gap(reduction, gap, shown), gap.precision
    low, high, slack, basis = (
        list(map(_integer, certificate.get(key, ()))) for key in ("at_lower", "at_upper", "slack", "basis")
    )
    ties = [Tie(_integer(t["row"]), _weights(t["weights"]), exact(t["amount"])) for t in certificate.get("ties", ())]
    active = ActiveSet((low, high), slack, ties)
    smooth = assumed(reduction, active)
    if "frame" in certificate:
        frame = Frame(certificate["centre"], list(map(_integer, certificate["frame"])), precision)
        frame = affordable_frame(smooth, frame, digits)
        enclosure = enclose_by_frame(Equations(smooth), frame, objective_digits=shown)
        return confirmed(reduction, active, enclosure, frame.precision), frame.precision
    box = Box(certificate["centre"], certificate["radius"], precision, _integer(certificate["jacobian_bits"]), basis)
    box = affordable_box(smooth, box, digits)
    return confirmed(reduction, active, enclose_by_box(smooth, box, None, shown), box.precision), box.precision


def _check_digits(enclosure: Enclosure, document: Document) -> tuple[int, int]:
    """How many numbers have their digits, and how many are only known to be tiny."""
    digits, count, zeros = document["digits"], 0, 0
    bound = arb(0) if document["zero_bound"] is None else decimal_ball(document["zero_bound"])
    require(bound >= 0 and bound < arb(10) ** -digits, "the bound on zeros is too loose")
    printed = {**document, "objective": [document["objective"]]}
    for name, values in (
        ("x", enclosure.x),
        ("z", enclosure.z),
        ("y", enclosure.y),
        ("objective", [enclosure.objective]),
    ):
        if values is None:
            require(printed[name] is None, f"{name} is not proved to be unique, so it must be null")
            continue
        require(isinstance(printed[name], list) and len(printed[name]) == len(values), f"{name} has the wrong length")
        texts = in_bulk(partial(nearest_texts, digits=digits), values)
        agree = all(texts) and printed[name] == texts
        for index in () if agree else [k for k, text in enumerate(printed[name]) if text is None or text != texts[k]]:
            value, text = values[index], printed[name][index]
            place = name if name == "objective" else f"{name}[{index}]"
            require(is_printed_as(value, text, digits, bound), f"{place} is not the verified value to {digits} digits")
            if text == "0" and isinstance(value, arb) and not value.is_zero():
                zeros += 1
        count += len(values)
    return count - zeros, zeros
