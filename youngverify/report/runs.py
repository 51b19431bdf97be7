"""A counterexample of the wider language in words and tables, with all that a check by hand needs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from flint import fmpq

from youngverify.kernel.claims.claim import PRIMAL
from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.json_data import Document
from youngverify.kernel.theorems.pieces import Pieces
from youngverify.report.blocks import Block, Row, matrix_rows, vector_text
from youngverify.report.wording import names_in, theorem_of, unused_names

_FUNCTIONS_IN_A_TABLE = 4


def primal_points(entry: Document, coordinate: int = 0) -> dict[fmpq, list[str]]:
    """The names at each place."""
    kinds, places = theorem_of(entry).kinds, dict[fmpq, list[str]]()
    for label, point in entry["evidence"]["points"].items():
        if label.startswith("psi(") or kinds.get((label.partition("[")[0], "[" in label)) == PRIMAL:
            places.setdefault(exact(point[coordinate]), []).append(label)
    return places


def functions_of(evidence: Document, coordinate: int = 0) -> dict[str, Pieces]:
    return {name: Pieces(each[coordinate * (name != "h")]) for name, each in evidence["functions"].items()}


def _quadratic(function: Pieces, variable: str) -> str | None:
    slopes = [(knot, function.slopes(knot)[0]) for knot in function.knots]
    bends = {(d - c) / (b - a) for (a, c), (b, d) in pairwise(slopes)}
    if len(bends) > 1 or not function.is_smooth:
        return None
    terms = {f"{variable}^2": bends.pop() / 2, variable: function.slopes(fmpq(0))[0], "1": function.value(fmpq(0))}
    text = ""
    for power, c in terms.items():
        if c:
            above = "*".join(factor for factor in (str(abs(c.p)), power) if factor != "1") or "1"
            text += f" {'+' if c > 0 else '-'} {above}" + f"/{c.q}" * (c.q != 1)
    return "-" * text.startswith(" -") + text[3:] or "0"


def _slope(function: Pieces, t: fmpq) -> str:
    left, right = function.slopes(t)
    return str(left) if left == right else f"[{left}, {right}]"


def _table(functions: Mapping[str, Pieces], places: Mapping[fmpq, Sequence[str]], variable: str) -> list[list[str]]:
    heads = (
        f"{word}{name}({variable})"
        for name, f in functions.items()
        for word in ("", "grad " if f.is_smooth else "subgrad ")
    )
    table = [["", variable, *heads]]
    for t in sorted({*places, *(knot for function in functions.values() for knot in function.knots)}):
        cells = (text for function in functions.values() for text in (str(function.value(t)), _slope(function, t)))
        table.append([" = ".join(_shortened(places.get(t, ()))), str(t), *cells])
    return table


def _shortened(names: Sequence[str]) -> Sequence[str]:
    """The list above the table has them all."""
    return names if len(names) <= 4 else [*names[:3], names[-1]]


def _function_blocks(entry: Document, coordinate: int, variable: str) -> Iterator[Block]:
    functions = functions_of(entry["evidence"], coordinate)
    formulas = {name: _quadratic(function, variable) for name, function in functions.items()}
    rows = [(f"{name}({variable}) =", text, "") for name, text in formulas.items() if text]
    where = f"In coordinate {coordinate + 1}, the" if entry["evidence"]["n"] > 1 else "The"
    if len(rows) == len(functions):
        if rows[1:] or not coordinate:
            yield Block(f"{where} functions are" if rows[1:] else "The generator is", rows, may_flow=True)
        return
    names, places = list(functions), primal_points(entry, coordinate)
    lead = f"{where} slopes are linear in `{variable}` between these rows, and go on at the same rate beyond them."
    lead += " An interval is a jump of the slope." * (not all(each.is_smooth for each in functions.values()))
    for start in range(0, len(names), _FUNCTIONS_IN_A_TABLE):
        some = {name: functions[name] for name in names[start : start + _FUNCTIONS_IN_A_TABLE]}
        yield Block("Likewise," if start else lead, table=_table(some, places, variable))
    if rows:
        yield Block("As a formula,", rows, may_flow=True)


def _set_row(name: str, region: Document) -> Row:
    points = sorted({tuple(map(exact, point)) for point in region["points"]})
    if region["hull"] and points[1:] and len(points[0]) == 1:
        return f"{name} =", f"[{points[0][0]}, {points[-1][0]}]", ""
    return f"{name} =", "conv" * bool(region["hull"] and points[1:]) + f"{{{', '.join(map(vector_text, points))}}}", ""


def run_blocks(entry: Document) -> list[Block]:
    evidence, variable = entry["evidence"], next(unused_names(entry, "trsv"))
    theorem = theorem_of(entry)
    rows = [(f"{theorem.spelling.step} =", str(evidence["k"]), "")] if theorem.is_stepped else []
    rows += [(f"{name} =", str(value), "") for name, value in evidence["scalars"].items()]
    rows += [(f"{name} =", vector_text(point), "") for name, point in evidence["points"].items()]
    rows += [_set_row(name, region) for name, region in evidence["sets"].items()] + matrix_rows(evidence)
    has_points = bool(evidence["points"])
    lead = "A counterexample" + f" in dimension {evidence['n']}" * has_points + ":"
    blocks = [Block(lead, rows, may_flow=True)] * bool(rows)
    if evidence["n"] > 1:
        blocks.append(Block("A function of a vector is the sum of its values in each coordinate."))
    for coordinate in range(evidence["n"] * has_points):
        blocks += _function_blocks(entry, coordinate, variable)
    if names_in(entry) & {"phi", "psi", "S"}:
        blocks.append(Block("Here `phi(x) = -grad h(x)`, its inverse gives `psi(z)`, and `S(x, z) = D(x, psi(z))`."))
    values = [(f"{name} =", text if "," in text else text.strip("()"), "") for name, text in evidence["values"].items()]
    meets = "It meets the hypotheses"
    if any(line.is_stepped for line in theorem.hypotheses):
        meets += f" for {evidence['steps']} steps, from step 0 to step {evidence['steps'] - 1}"
    return [
        *blocks,
        Block(f"{meets}, but" if values[1:] else f"{meets}, but this vector is not in the subspace:", values),
    ]
