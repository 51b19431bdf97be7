"""A counterexample in words and tables, with all that a check by hand needs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from flint import fmpq

from youngverify.algebra.writing import Writer
from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.counterexamples.piecewise import Piecewise
from youngverify.kernel.logic.language.kinds import PRIMAL
from youngverify.kernel.logic.language.ratios import Variables
from youngverify.report.blocks import Block, Row, matrix_rows, vector_text
from youngverify.report.wording import names_in, theorem_of, unused_names

_FUNCTIONS_IN_A_TABLE = 4
_FORMULAS = {"itakura-saito": "1/t", "euclidean": "-t", "power(-1)": "t^-2", "power(1/2)": "t^(-1/2)"}


def primal_points(entry: Document, coordinate: int = 0) -> dict[fmpq, list[str]]:
    """The names at each place."""
    kinds, places = theorem_of(entry).kinds, dict[fmpq, list[str]]()
    for label, point in entry["evidence"]["points"].items():
        if label.startswith("psi(") or kinds.get((label.partition("[")[0], "[" in label)) == PRIMAL:
            places.setdefault(exact(point[coordinate]), []).append(label)
    return places


def functions_of(evidence: Document, coordinate: int = 0) -> dict[str, Piecewise]:
    """Those that are given in pieces."""
    functions = evidence.get("functions", {})
    return {name: Piecewise(each[0 if name == "h" else coordinate]) for name, each in functions.items()}


def _quadratic(function: Piecewise, variable: str) -> str | None:
    slopes = [(knot, function.slopes(knot)[0]) for knot in function.knots]
    bends = {(d - c) / (b - a) for (a, c), (b, d) in pairwise(slopes)}
    if len(bends) > 1 or not function.is_smooth:
        return None
    terms = {f"{variable}^2": bends.pop() / 2, variable: function.slopes(fmpq(0))[0], "1": function.value(fmpq(0))}
    text = ""
    for power, c in terms.items():
        if c:
            above = "*".join(factor for factor in (str(abs(c.p)), power) if factor != "1") or "1"
            text += f" {'+' if c > 0 else '-'} {above}" + ("" if c.q == 1 else f"/{c.q}")
    return "-" + text[3:] if text.startswith(" -") else text[3:] or "0"


def _slope(function: Piecewise, t: fmpq) -> str:
    left, right = function.slopes(t)
    return str(left) if left == right else f"[{left}, {right}]"


def _table(functions: Mapping[str, Piecewise], places: Mapping[fmpq, Sequence[str]], variable: str) -> list[list[str]]:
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
        if functions.keys() - {"h"}:
            yield Block(f"{where} functions are", rows, may_flow=True)
        elif rows and not coordinate:
            yield Block("The generator is", rows, may_flow=True)
        return
    names, places = list(functions), primal_points(entry, coordinate)
    lead = f"{where} slopes are linear in `{variable}` between these rows, and go on at the same rate beyond them."
    if not all(each.is_smooth for each in functions.values()):
        lead += " An interval is a jump of the slope."
    for start in range(0, len(names), _FUNCTIONS_IN_A_TABLE):
        some = {name: functions[name] for name in names[start : start + _FUNCTIONS_IN_A_TABLE]}
        yield Block("Likewise," if start else lead, table=_table(some, places, variable))
    if rows:
        yield Block("As a formula,", rows, may_flow=True)


def _set_row(name: str, region: Document) -> Row:
    points = sorted({tuple(map(exact, point)) for point in region["points"]})
    if region["hull"] and points[1:] and len(points[0]) == 1:
        return f"{name} =", f"[{points[0][0]}, {points[-1][0]}]", ""
    listed = f"{{{', '.join(map(vector_text, points))}}}"
    return f"{name} =", f"conv{listed}" if region["hull"] and points[1:] else listed, ""


def _closed_form_rows(evidence: Document) -> list[Row]:
    name = evidence["phi"]
    rows = [("phi =", _FORMULAS[name], name) if name in _FORMULAS else ("phi =", name, "")]
    if name == "itakura-saito" and any("Phi(" in text for text in evidence["values"].values()):
        rows.append(("Phi =", "log(t)", ""))
    return rows


def counterexample_blocks(entry: Document) -> list[Block]:
    evidence, theorem, variable = entry["evidence"], theorem_of(entry), next(unused_names(entry, "trsv"))
    rows = _closed_form_rows(evidence) if "phi" in evidence else []
    if theorem.is_stepped:
        rows.append((f"{theorem.spelling.step} =", str(evidence["k"]), ""))
    rows += [(f"{name} =", str(value), "") for name, value in evidence.get("scalars", {}).items()]
    rows += matrix_rows(evidence)
    rows += [(f"{name} =", vector_text(point), "") for name, point in evidence["points"].items()]
    rows += [_set_row(name, region) for name, region in evidence.get("sets", {}).items()]
    lead = f"A counterexample in dimension {evidence['n']}:" if evidence["points"] else "A counterexample:"
    blocks = [Block(lead, rows, may_flow=True)] if rows else []
    if evidence["points"] and "functions" in evidence:
        if evidence["n"] > 1:
            blocks.append(Block("A function of a vector is the sum of its values in each coordinate."))
        for coordinate in range(evidence["n"]):
            blocks += _function_blocks(entry, coordinate, variable)
    if "phi" not in evidence and names_in(entry) & {"phi", "psi", "S"}:
        blocks.append(Block("Here `phi(x) = -grad h(x)`, its inverse gives `psi(z)`, and `S(x, z) = D(x, psi(z))`."))
    if "phi" in evidence and "h" in names_in(entry):
        blocks.append(Block("Here the generator `h` is minus `Phi`, the antiderivative of `phi`."))
    values = [(f"{name} =", text if "," in text else text.strip("()"), "") for name, text in evidence["values"].items()]
    if len(values) == 1:  # the vector of a membership, under its own name
        vector = Writer(Variables(), theorem.spelling.step).tree(theorem.goal.assertions[0].args[0])
        values = [(f"{vector} =", *values[0][1:])]
    meets = "It meets the hypotheses"
    if any(line.is_stepped for line in theorem.hypotheses):
        meets += f" for {evidence['steps']} steps, from step 0 to step {evidence['steps'] - 1}"
    return [
        *blocks,
        Block(f"{meets}, but" if values[1:] else f"{meets}, but this vector is not in the subspace:", values),
    ]
