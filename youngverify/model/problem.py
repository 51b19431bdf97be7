"""A problem in exact numbers, read from and written as a plain document."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq

from youngverify.model import limits
from youngverify.model.errors import InputError, brief, suggestion
from youngverify.model.generator import CATALOGUE, Generator, parse_generator
from youngverify.model.matrices import Dense, Matrix, Sparse
from youngverify.model.numbers import Vector, exact, exact_vector, rational, to_json, to_text

FORMAT = "youngverify-problem/1"
FORMS = {
    "young": ("A", "x_hat", "z_hat"),
    "projection": ("A", "b", "prior"),
    "table": ("prior", "row_sums", "col_sums"),
    "transport": ("cost", "reg", "row_sums", "col_sums"),
}
KEYS = ("format", "phi", "domain", *dict.fromkeys(key for keys in FORMS.values() for key in keys))


@dataclass(frozen=True, eq=False)
class ProblemData:
    """Minimise Σ S(x_j, ẑ_j) subject to matrix·x = targets. Where a prior is given, ẑ = φ(prior)."""

    form: str
    generator: Generator
    matrix: Matrix
    targets: Vector
    shape: tuple[int, ...]
    prior: Vector = ()
    x_hat: Vector = ()
    given_z_hat: Vector = ()
    cost: Vector = ()
    reg: fmpq | None = None

    @cached_property
    def z_hat(self) -> Vector:
        """ẑ where it is rational, which is where no prior is given. For transport, φ(exp(−c/reg)) = c/reg − 1."""
        return tuple([cost / self.reg - 1 for cost in self.cost]) if self.cost else self.given_z_hat

    def entry_name(self, index: int) -> str:
        return f"[{index}]" if len(self.shape) == 1 else "[{}][{}]".format(*divmod(index, self.shape[1]))

    def target_name(self, row: int) -> str:
        if len(self.shape) == 1:
            return f"b[{row}]"
        return f"row_sums[{row}]" if row < self.shape[0] else f"col_sums[{row - self.shape[0]}]"

    def document(self) -> dict[str, Any]:
        if len(self.shape) == 1:
            vectors = {"x_hat": self.x_hat, "z_hat": self.z_hat, "b": self.targets, "prior": self.prior}
            rest = {key: to_json(vectors[key]) for key in FORMS[self.form][1:]}
            return {**self.generator.document(), "A": _matrix_document(self.matrix), **rest}
        height, width = self.shape
        cells = to_json(self.cost or self.prior)
        table = [cells[i * width : (i + 1) * width] for i in range(height)]
        sums = {"row_sums": to_json(self.targets[:height]), "col_sums": to_json(self.targets[height:])}
        if self.cost:
            return {"cost": table, "reg": to_json([self.reg])[0], **sums}
        return {**self.generator.document(), "prior": table, **sums}


def _matrix_document(matrix: Matrix) -> Any:
    if isinstance(matrix, Dense):
        return [to_json([fmpq(n, matrix.denominator) for n in row]) for row in matrix.numerators]
    entries = [[i, j, *to_json([value])] for i, j, value in matrix.entries()]
    return {"shape": [matrix.height, matrix.width], "entries": entries}


def read_problem(document: Any) -> ProblemData:
    if not isinstance(document, Mapping):
        raise InputError(f"a problem is a table of keys such as A, b and prior, found {brief(document)}")
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"format: expected {FORMAT!r}, found {brief(document['format'])}")
    form = _form(document)
    generator = parse_generator(document.get("phi", "kl"), document.get("domain"))
    if form in ("table", "transport"):
        return _read_table(document, form, generator)
    matrix = _read_matrix(document["A"])
    shape = (matrix.width,)

    def per_column(key: str) -> Vector:
        return _sized(document, key, matrix.width, "column of A")

    if form == "projection":
        targets = _sized(document, "b", matrix.height, "row of A")
        return _in_domain(ProblemData(form, generator, matrix, targets, shape, prior=per_column("prior")))
    x_hat, z_hat = per_column("x_hat"), per_column("z_hat")
    targets = tuple(matrix.times(x_hat))
    return _in_domain(ProblemData(form, generator, matrix, targets, shape, x_hat=x_hat, given_z_hat=z_hat))


def _form(document: Mapping[Any, Any]) -> str:
    for key in document:
        if key not in KEYS:
            raise InputError(f"unknown key {brief(key)}; {suggestion(str(key), KEYS)}")
    present = set(document) - {"format", "phi", "domain"}
    form = min(FORMS, key=lambda name: len(present ^ set(FORMS[name])))
    wanted = f"the {form} form has the keys {', '.join(FORMS[form])}"
    if missing := [key for key in FORMS[form] if key not in present]:
        raise InputError(f"missing key {missing[0]!r}: {wanted}")
    if extra := sorted(present - set(FORMS[form])):
        raise InputError(f"key {extra[0]!r} does not belong here: {wanted}")
    return form


def _sized(document: Mapping[str, Any], key: str, length: int, per: str) -> Vector:
    values = document[key]
    if isinstance(values, list | tuple) and len(values) != length:
        raise InputError(f"{key}: expected {length} entries, one for each {per}, found {len(values)}")
    return exact_vector(values, key)


def _require_size(key: str, rows: int, columns: int, entries: int, most_rows: int = limits.ROWS) -> None:
    for count, limit, what in (
        (rows, most_rows, "constraints"),
        (columns, limits.COLUMNS, "unknowns"),
        (entries, limits.ENTRIES, "entries"),
    ):
        if count > limit:
            raise InputError(f"{key}: {count:,} {what} are beyond the limit of {limit:,}")


def _rectangle(rows: Any, key: str) -> tuple[int, int]:
    if not isinstance(rows, list | tuple) or not rows:
        raise InputError(f"{key}: expected a matrix, as a list of one or more rows")
    for i, row in enumerate(rows):
        if not isinstance(row, list | tuple) or not row:
            raise InputError(f"{key}[{i}]: expected a row of one or more numbers, found {brief(row)}")
        if len(row) != len(rows[0]):
            raise InputError(f"{key}[{i}]: expected {len(rows[0])} entries like the first row, found {len(row)}")
    return len(rows), len(rows[0])


def _read_matrix(rows: Any) -> Matrix:
    if isinstance(rows, Mapping):
        return read_sparse(rows)
    height, width = _rectangle(rows, "A")
    _require_size("A", height, width, height * width)
    if all(set(map(type, row)) == {int} and max(row) < 2**64 and min(row) > -(2**64) for row in rows):
        return Dense([tuple(row) for row in rows], width)
    return Dense.of([exact_vector(row, f"A[{i}]") for i, row in enumerate(rows)], width)


def read_sparse(document: Mapping[str, Any], most_rows: int = limits.ROWS) -> Sparse:
    shape, triples = document.get("shape", ()), document.get("entries")
    if len(document) != 2 or not isinstance(triples, list) or not _are_indices(shape) or 0 in shape:
        raise InputError('A: a sparse matrix is {"shape": [rows, columns], "entries": [[row, column, value], ...]}')
    _require_size("A", shape[0], shape[1], len(triples), most_rows)
    entries = {}
    for k, triple in enumerate(triples):
        if not isinstance(triple, list | tuple) or len(triple) != 3 or not _are_indices(triple[:2]):
            raise InputError(f"A.entries[{k}]: expected [row, column, value], with indices from 0")
        i, j, value = triple
        if i >= shape[0] or j >= shape[1] or (i, j) in entries:
            raise InputError(f"A.entries[{k}]: the place ({i}, {j}) is outside the shape or given twice")
        entries[i, j] = exact(value, f"A[{i}][{j}]")
    return Sparse.of(entries, *shape)


def _are_indices(pair: Any) -> bool:
    return isinstance(pair, list | tuple) and len(pair) == 2 and all(type(k) is int and 0 <= k < 2**63 for k in pair)


def _read_table(document: Mapping[str, Any], form: str, generator: Generator) -> ProblemData:
    key = FORMS[form][0]
    height, width = shape = _rectangle(document[key], key)
    _require_size(key, height + width, height * width, height * width)
    cells = tuple(cell for i, row in enumerate(document[key]) for cell in exact_vector(row, f"{key}[{i}]"))
    targets = _sized(document, "row_sums", height, f"row of {key}")
    targets += _sized(document, "col_sums", width, f"column of {key}")
    matrix = Sparse.margins(height, width)
    if form == "table":
        return _in_domain(ProblemData(form, generator, matrix, targets, shape, prior=cells))
    if generator != CATALOGUE["kl"]:
        raise InputError("phi: the transport form is defined under kl alone; use the table form for another generator")
    reg = exact(document["reg"], "reg")
    if not reg > 0:
        raise InputError(f"reg: must be positive, found {brief(to_text(reg))}")
    return ProblemData(form, generator, matrix, targets, shape, cost=cells, reg=reg)


def _in_domain(problem: ProblemData) -> ProblemData:
    """A prior may lie on the boundary of the domain; x̂ may not."""
    key = "prior" if problem.prior else "x_hat"
    values: Sequence[fmpq] = problem.prior or problem.x_hat
    for end, extreme, sign in zip(problem.generator.domain, (min, max), (1, -1), strict=True):
        if isinstance(end, float):
            continue
        value = extreme(values)
        room = sign * (value - rational(end))
        if room < 0 or (room == 0 and key == "x_hat"):
            raise InputError(
                f"{key}{problem.entry_name(values.index(value))}: {to_text(value)[:60]} is outside "
                f"the domain {problem.generator.domain_text} of {problem.generator.name}"
            )
    return problem
