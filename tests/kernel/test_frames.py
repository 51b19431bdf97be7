"""Each rule of a frame, and a twin that breaks only that rule."""

import numpy as np
import pytest
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat
from hypothesis import assume, given
from hypothesis import strategies as st
from mpmath import mp

from tests.support import CASES, GENERATORS, agree
from youngverify import Problem, check, solve
from youngverify.files.problem import statement_of
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.matrices import Dense, Sparse
from youngverify.kernel.exact.squares import Square
from youngverify.kernel.problems.equations import Equations
from youngverify.kernel.problems.frame import Frame, enclose_by_frame
from youngverify.kernel.problems.reduction import Reduction
from youngverify.solver.system import reduced

TWO_ROWS = {"A": [[1, 1, 1, 2], [0, 1, 2, 0]], "b": [14, 9], "prior": [1, 2, 3, 4]}


@pytest.fixture
def always_large(monkeypatch):
    monkeypatch.setattr(reduced, "_LARGE_ENTRIES", 0)


@pytest.fixture
def honest(always_large):
    document = solve(TWO_ROWS, 20).to_dict()
    assert "frame" in document["certificate"]
    assert check(document).accepted
    return document


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "x" in case])
def test_the_way_of_large_problems_gives_the_known_answers(always_large, name):
    reference = solve(CASES[name]["problem"], 30)
    assert check(reference).accepted
    assert agree(reference.x, np.ravel(CASES[name]["x"]).tolist(), 29)


@pytest.mark.parametrize("phi", [*GENERATORS, "-t - t^3"])
@pytest.mark.parametrize("extras", [{}, {"weights": [1, 30, "1/70", 2]}, {"upper": "17/5"}])
def test_a_frame_and_a_box_print_the_same(monkeypatch, phi, extras):
    unit = 10 if phi == "logit" else 1
    problem = TWO_ROWS | extras | {"phi": phi}
    problem |= {key: [fmpq(value, unit) for value in problem[key]] for key in ("b", "prior")}
    by_box = solve(problem, 25).to_dict()
    monkeypatch.setattr(reduced, "_LARGE_ENTRIES", 0)
    by_frame = solve(problem, 25).to_dict()
    assert "frame" in by_frame["certificate"]
    assert all(by_frame[key] == by_box[key] for key in ("x", "z", "y", "objective"))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"frame": [1]}, "wrong size"),
        ({"frame": [1, 1]}, "twice"),
        ({"frame": [1, 4]}, "not there"),
        ({"frame": [-1, 1]}, "not there"),
        ({"frame": [0, 3]}, "independent"),
        ({"centre": ["3", "3"]}, "too far"),
        ({"precision": 40}, "not the verified value"),
        ({"precision": 2**22}, "out of range"),
    ],
)
def test_a_forged_frame(honest, change, reason):
    honest["certificate"] |= change
    assert reason in check(honest).reason


def test_a_rough_centre_proves_too_few_digits(honest):
    honest["certificate"]["centre"] = [text[:12] for text in honest["certificate"]["centre"]]
    assert "not the verified value" in check(honest).reason


def test_a_frame_needs_the_second_version(honest):
    del honest["active"]
    assert "later format" in check(honest | {"format": "youngverify-solution/1"}).reason


def enclosed(problem, centre, columns):
    general = statement_of(Problem.from_dict(problem)).general
    return enclose_by_frame(Equations(Reduction(general, general.targets)), Frame(centre, columns, 128))


def test_a_box_on_which_another_column_leaves_the_range_of_phi():
    """x is 1/z. The frame's column is content with the box, but z = 1/1000 + y is negative on part of it."""
    problem = {"A": [[1, 1]], "b": ["1001.01"], "prior": [1, 1000], "phi": "itakura-saito"}
    with pytest.raises(NotEstablished, match="not defined"):
        enclosed(problem, ["0"], [0])


def test_a_column_that_is_held_at_an_end_has_no_slope():
    problem = {"A": [[1, 1]], "b": [1], "prior": [1, 5], "phi": "-t", "domain": [0, "inf"]}
    assert enclosed(problem, ["4"], [1]).x[1].contains(1)
    with pytest.raises(NotEstablished, match="no slope"):
        enclosed(problem, ["4"], [0])


@pytest.mark.at_least(enclosed=5)
@given(
    st.lists(st.tuples(*[st.integers(-3, 3)] * 2), min_size=2, max_size=5),
    st.lists(st.sampled_from([fmpq(1, 40), 1, 25]), min_size=5, max_size=5),
    st.tuples(*[st.sampled_from([0, 1e-9, -1e-5, 1e-3, -1e-2, 0.1])] * 2),
    st.booleans(),
)
def test_whatever_a_frame_encloses_holds_a_chosen_optimum(cases, columns, weights, errors, is_kl):
    """y is chosen, and b follows from it to 100 digits."""
    weights = weights[: len(columns)]
    assume(columns[0][0] * columns[1][1] != columns[0][1] * columns[1][0])
    with mp.workdps(100):
        y, sizes = [mp.mpf(1) / 700, -mp.mpf(1) / 300], [mp.mpf(int(fmpq(w).p)) / int(fmpq(w).q) for w in weights]
        pushes = [mp.fdot(column, y) / w for column, w in zip(columns, sizes, strict=True)]
        x = [mp.exp(-push) if is_kl else 1 / (1 + push) for push in pushes]
        terms = [v * mp.log(v) - v + 1 if is_kl else v - 1 - mp.log(v) for v in x]
        rows = list(map(list, zip(*columns, strict=True)))
        problem = {"A": rows, "b": [mp.fdot(row, x) for row in rows], "prior": [1] * len(x), "weights": weights}
        centre = [mp.nstr(value + error, 25) for value, error in zip(y, errors, strict=True)]
        truth = [mp.nstr(value, 90) for value in (*x, *y, mp.fdot(terms, sizes))]
    try:
        found = enclosed(problem | {"phi": "kl" if is_kl else "itakura-saito"}, centre, [0, 1])
    except NotEstablished:
        assert max(map(abs, errors)) > 1e-9
        return
    cases["enclosed"] += 1
    with ctx.workprec(400):
        assert all(map(arb.overlaps, (*found.x, *found.y, found.objective), map(arb, truth)))


@pytest.mark.at_least(singular=3, solved=5)
@given(
    st.integers(1, 6).flatmap(lambda n: st.lists(st.sampled_from([0, 0, 0, 1, -2, 7]), min_size=n * n, max_size=n * n))
)
@pytest.mark.parametrize("is_dense", [False, True])
def test_a_square_encloses_the_exact_solutions_or_is_singular(cases, is_dense, entries):
    size = round(len(entries) ** 0.5)
    exact, right = fmpq_mat(size, size, entries) / 3, list(range(1, size + 1))
    places = {divmod(k, size): value for k, value in enumerate(exact.entries())}
    matrix = Dense.of(exact.tolist(), size) if is_dense else Sparse.of(places, size, size)
    if exact.det() == 0:
        with pytest.raises(NotEstablished):
            Square(matrix)
        cases["singular"] += 1
        return
    cases["solved"] += 1
    square = Square(matrix, lambda core: core.inv().mid() * arb(1.001))
    for solver, system in ((square.solve, exact), (square.solve_transposed, exact.transpose())):
        found, truth = solver(list(map(arb, right))), system.solve(fmpq_mat(size, 1, right)).entries()
        with ctx.workprec(300):
            assert all(ball.overlaps(arb(value)) and ball.is_finite() for ball, value in zip(found, truth, strict=True))


def test_a_poor_inverse_is_refused():
    with pytest.raises(NotEstablished):
        Square(Dense([[2, 1], [1, 1]], 2), lambda core: arb_mat([[1, 0], [0, 1]]))


def test_a_centre_at_which_another_column_is_outside_the_range_of_phi():
    problem = {"A": [[1, 1]], "b": [3], "prior": [1, 1000], "phi": "itakura-saito"}
    with pytest.raises(NotEstablished, match="not defined at the centre"):
        enclosed(problem, ["-0.5"], [0])
