"""A note is a claim too: each is read back as a reader would, and tested against the problem."""

import re
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.support import effort
from youngverify import check, solve

DOMAINS = {"kl": (0, None), "logit": (0, 1), "euclidean": (None, None), "-t": (0, 1)}


def ranges(problem):
    """What each entry may be. A prior stays at an end where φ is infinite."""
    low, high = DOMAINS[problem["phi"]]
    stays = problem["phi"] in ("kl", "logit")
    return [(p, p) if stays and p in (low, high) else (low, high) for p in np.ravel(problem["prior"])]


def rows_and_targets(problem):
    if "A" in problem:
        return {f"b[{i}]": (np.array(row), problem["b"][i]) for i, row in enumerate(problem["A"])}
    where = np.indices(np.shape(problem["prior"]))
    return {
        f"{key}[{i}]": (1 * (where[axis] == i).ravel(), target)
        for axis, key in enumerate(("row_sums", "col_sums"))
        for i, target in enumerate(problem[key])
    }


def extreme(problem, coefficients, sign):
    found = linprog(sign * np.array(coefficients, dtype=float), bounds=ranges(problem))
    return sign * found.fun if found.status == 0 else -sign * np.inf


def margin(problem, words):
    """The cells and the total of "rows 0, 2"."""
    key, rows = "row_sums" if words.startswith("row") else "col_sums", rows_and_targets(problem)
    chosen = [rows[f"{key}[{i}]"] for i in re.findall(r"\d+", words)]
    return sum(row for row, _ in chosen) > 0, pytest.approx(sum(target for _, target in chosen))


def number(text):
    return float(Fraction(text))


def assert_true(note, problem):
    zero = np.array([limits == (0, 0) for limits in ranges(problem)])
    if found := re.fullmatch(r"rows add up to (\S+) but columns to (\S+)", note):
        assert list(map(number, found.groups())) == [sum(problem["row_sums"]), sum(problem["col_sums"])]
        assert found[1] != found[2]
    elif found := re.fullmatch(r"(.+) must add up to (\S+), but can use only cells in (.+), which allow (\S+)", note):
        (needy, need), (giving, gift) = margin(problem, found[1]), margin(problem, found[3])
        assert need == number(found[2]) > number(found[4]) == gift
        assert (zero | giving)[needy].all()
        assert extreme(problem, 1 * needy - 1 * giving, -1) <= 0
    elif found := re.fullmatch(r"(.+) must add up to (\S+), but (no cell can be negative|every cell .*)", note):
        cells, total = margin(problem, found[1])
        assert total == number(found[2])
        if found[3].startswith("no"):
            assert number(found[2]) < 0 <= extreme(problem, cells, 1)
        else:
            assert zero[cells].all() and number(found[2]) != 0
    else:
        found = re.fullmatch(r"the targets are [a-z ]+: (.+) is (\S+), but .* it (at \w+ )?([^\s,]+)(.*)", note)
        rows, combined, total = rows_and_targets(problem), 0, 0
        for sign, factor, name in re.findall(r"(-?) ?(?:([\d/]+)\*)?(\w+\[\d+\])", found[1]):
            weight = number(sign + (factor or "1"))
            combined, total = combined + weight * rows[name][0], total + weight * rows[name][1]
        assert total == pytest.approx(number(found[2]))
        for sign in {"at least ": [1], "at most ": [-1], None: [1, -1]}[found[3]]:
            assert extreme(problem, combined, sign) == pytest.approx(number(found[4]))
            assert found[2] != found[4] and (not found[3] or sign * number(found[4]) > sign * total)
        leans_on_the_prior = any(
            low == high is not None for (low, high), c in zip(ranges(problem), combined, strict=True) if c
        )
        assert ("a prior on the boundary" in found[5]) == leans_on_the_prior


def grid(draw, values, height, width):
    return [draw(st.lists(st.sampled_from(values), min_size=width, max_size=width)) for _ in range(height)]


@st.composite
def problems(draw):
    phi = draw(st.sampled_from(["kl", "kl", *DOMAINS]))
    head = {"phi": phi, **({"domain": [0, 1]} if phi == "-t" else {})}
    height, width, priors = draw(st.integers(1, 4)), draw(st.integers(1, 4)), [0, 0, 0.25, 0.5, 0.5, 1]
    if draw(st.integers(0, 2)) == 0:
        targets, prior = grid(draw, [-1, 0, 0.5, 1, 3], 1, height)[0], grid(draw, priors, 1, width)[0]
        return {**head, "A": grid(draw, [-1, 0, 0, 1, 2], height, width), "b": targets, "prior": prior}
    cells = np.array(grid(draw, [0, 0, 0.25, 0.5, 1, 2, -0.25], height, width))
    cells[0, 0] += (off := draw(st.sampled_from([0] * 7 + [1])))
    margins = {"row_sums": cells.sum(1).tolist(), "col_sums": cells.sum(0).tolist()}
    margins["row_sums"][0] -= off
    return {**head, "prior": grid(draw, priors, height, width), **margins}


@given(problems())
@effort(10)
def test_a_note_on_infeasibility_is_true_of_the_problem(problem):
    reference = solve(problem, 5)
    rows, targets = zip(*rows_and_targets(problem).values(), strict=True)
    feasible = linprog(np.zeros(len(rows[0])), A_eq=rows, b_eq=targets, bounds=ranges(problem)).status == 0
    assert feasible == (reference.status != "infeasible")
    if not feasible:
        assert check(reference)
        assert_true(reference.notes[0], problem)


BANDED = {"phi": "kl", "prior": [[8, 1, 0], [1, 8, 1], [0, 1, 8]]}


def test_every_banded_table_in_eighths_gets_a_true_note():
    sums = [[a / 8, b / 8, (8 - a - b) / 8] for a, b in product((1, 2, 5), repeat=2) if a + b < 8]
    cases = [BANDED | {"row_sums": rows, "col_sums": columns} for rows, columns in product(sums, repeat=2)]
    refused = [(found.notes[0], case) for case in cases if (found := solve(case, 5)).status == "infeasible"]
    assert refused
    for note, case in refused:
        assert_true(note, case)


def test_a_column_is_not_denied_a_cell_that_it_can_use():
    problem = BANDED | {"row_sums": ["0.2", "0.3", "0.5"], "col_sums": ["0.6", "0.15", "0.25"]}
    assert solve(problem).notes[0] in (
        "column 0 must add up to 0.6, but can use only cells in rows 0, 1, which allow 0.5",
        "row 2 must add up to 0.5, but can use only cells in columns 1, 2, which allow 0.4",
    )
    doubles = BANDED | {"row_sums": [0.2, 0.3, 0.5], "col_sums": [0.6, 0.15, 0.25]}
    with pytest.raises(AssertionError):
        assert_true("column 0 must add up to 0.6, but can use only cells in row 1, which allow 0.3", doubles)


@pytest.mark.parametrize("nudge", [-1, 1])
@pytest.mark.parametrize("is_transposed", [False, True])
def test_totals_that_differ_by_rounding_do_not_hide_an_empty_line(nudge, is_transposed):
    prior, first, second = [[1, 2], [0, 0], [3, 1]], [1 / 3, 0.25, 1 / 7], [1 / 3 + nudge * 2**-53, 0.25 + 1 / 7]
    problem = {"prior": prior, "row_sums": first, "col_sums": second}
    if is_transposed:
        problem = {"prior": list(map(list, zip(*prior, strict=True))), "row_sums": second, "col_sums": first}
    line = "column" if is_transposed else "row"
    assert solve(problem).notes[0] == f"{line} 1 must add up to 0.25, but every cell there must stay 0"
