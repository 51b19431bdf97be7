"""The check of a finite run. Each honest instance was worked out by hand, and has twins with one thing forged."""

import pytest
from flint import fmpq

from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.logic.counterexamples.checker import Instance, check_counterexample
from youngverify.kernel.logic.counterexamples.piecewise import Piecewise
from youngverify.kernel.logic.language.reading import read_claim

BROKEN = "the conclusion is not broken"


def pieces(knots, slopes, value=0):
    return {"knots": knots, "slopes": slopes, "value": value}


SQUARE = pieces([0, 1], [0, 1])  # t²/2
ABSOLUTE = pieces([-1, 0, 1], [-1, [-1, 1], 1], 1)


def run(points, functions=None, **rest):
    """On a line, with D(x, y) = (x − y)²/2, unless the arguments say otherwise."""
    points = {name: point if isinstance(point, list) else [point] for name, point in points.items()}
    functions = {name: f if isinstance(f, list) else [f] for name, f in {"h": SQUARE, **(functions or {})}.items()}
    return {"n": 1, "k": 0, "scalars": {}, "points": points, "functions": functions, "sets": {}, **rest}


def values(statement, given, instance):
    return Instance(read_claim(statement, given), instance).refutation()


def refused(reason, statement, given, instance):
    with pytest.raises(NotEstablished, match=reason):
        values(statement, given, instance)


@pytest.mark.parametrize(
    ("t", "left", "right", "value"),
    [(-1, -1, -1, 5), (0, 0, 1, "9/2"), (1, 2, 2, 6), (2, 3, 4, "17/2"), (4, 8, 9, "41/2"), (5, 11, 11, "61/2")],
)
def test_slopes_and_values_inside_and_beyond_the_knots(t, left, right, value):
    function = Piecewise(pieces([0, 2, 4], [[0, 1], [3, 4], [8, 9]], "9/2"))
    assert (function.slopes(fmpq(t)), function.value(fmpq(t))) == ((left, right), fmpq(value))


@pytest.mark.parametrize(
    ("knots", "slopes", "reason"),
    [
        ([0], [0], "needs a slope"),
        ([0, 1, 2], [0, 1], "needs a slope"),
        (list(range(201)), list(range(201)), "needs a slope"),
        ([1, 0], [0, 1], "must increase"),
        ([0, 0], [0, 1], "must increase"),
    ],
)
def test_forged_pieces(knots, slopes, reason):
    with pytest.raises(NotEstablished, match=reason):
        Piecewise(pieces(knots, slopes))


def test_a_knot_has_at_most_two_slopes():
    with pytest.raises(InputError, match="expected 2 entries"):
        Piecewise(pieces([0, 1], [[0, 1, 2], 3]))


def test_the_printed_values_must_be_those_of_the_instance():
    theorem, instance = read_claim("D(x, y) <= 1", []), run({"x": 2, "y": 0})
    check_counterexample(theorem, {**instance, "values": {"left": "2", "right": "1", "left - right": "1"}})
    with pytest.raises(NotEstablished, match="printed values"):
        check_counterexample(theorem, {**instance, "values": {"left": "3", "right": "1", "left - right": "2"}})


@pytest.mark.parametrize(
    "h", [pieces([0, 1], [1, 0]), pieces([0, 1], [0, 0]), pieces([0, 1, 2], [0, 1, 1]), pieces([0, 1], [0, [1, 2]])]
)
def test_h_is_smooth_and_strictly_convex(h):
    refused("h must be", "D(x, y) = 7", [], run({"x": 1, "y": 0}, {"h": h}))


@pytest.mark.parametrize("n", [0, 41, True, "1"])
def test_a_forged_dimension(n):
    refused("dimension", "D(x, y) <= 0", [], run({"x": 1, "y": 0}, n=n))


def test_points_and_functions_have_that_dimension():
    points, both = {"x": [1, 2]}, [SQUARE, ABSOLUTE]
    assert values("f(x) <= h(x) - 1", [], run(points, {"f": both}, n=2))["left - right"] == "1"
    refused("one function for each", "f(x) <= 0", [], run(points, {"f": SQUARE}, n=2))
    with pytest.raises(InputError, match="expected 2 entries"):
        values("f(x) <= 0", [], run({"x": 1}, {"f": both}, n=2))


@pytest.mark.parametrize(
    ("statement", "breaks", "meets"), [("t <= 1", 2, 1), ("t < 1", 1, 0), ("t^2 = 1", 0, 1), ("t != 1", 1, 2)]
)
def test_comparisons_at_their_ends(statement, breaks, meets):
    assert values(statement, [], run({}, scalars={"t": breaks}))
    refused(BROKEN, statement, [], run({}, scalars={"t": meets}))
    assert values("t > 5", [statement], run({}, scalars={"t": meets}))
    refused("hypothesis", "t > 5", [statement], run({}, scalars={"t": breaks}))


@pytest.mark.parametrize(("statement", "given"), [("t/t <= 0", []), ("t >= 2", ["0/t = 0"]), ("t^(-1) <= 0", [])])
def test_no_denominator_may_vanish(statement, given):
    assert values(statement, given, run({}, scalars={"t": 1}))
    refused("denominator", statement, given, run({}, scalars={"t": 0}))


def test_a_function_whose_gradient_is_named_has_no_kink():
    assert values("f(x) <= 0", [], run({"x": 2}, {"f": ABSOLUTE}))["left"] == "2"
    refused("differentiable", "f(x) <= dot(grad f(x), x) - 1", [], run({"x": 2}, {"f": ABSOLUTE}))


@pytest.mark.parametrize(
    ("given", "f"),
    [
        ("f convex", pieces([0, 1, 2], [0, 2, 1])),
        ("f convex", pieces([0, 1], [[1, 0], 1])),  # a kink the wrong way, at an outer knot
        ("h - f convex", pieces([0, 1], [0, 2])),
        ("h - f convex", pieces([0, 50, 51], [0, 1, 3])),  # far from every point
        ("h - f convex", ABSOLUTE),
        ("f - h convex", ABSOLUTE),
    ],
)
def test_convexity_holds_on_the_whole_line(given, f):
    assert values("f(x) <= -9", [given], run({"x": 0}, {"f": SQUARE}))
    refused("hypothesis", "f(x) <= -9", [given], run({"x": 0}, {"f": f}))


def test_convexity_holds_in_every_coordinate():
    refused("hypothesis", "f(x) <= -9", ["f convex"], run({"x": [0, 0]}, {"f": [SQUARE, pieces([0, 1], [1, 0])]}, n=2))


def test_subgradients():
    claim = "dot(s, y) = 0", ["s in subgrad g(x)"]
    for s in (-1, "1/2", 1):
        assert values(*claim, run({"x": 0, "y": 1, "s": s}, {"g": ABSOLUTE}))["left"] == str(s)
    for x, s in ((0, 2), (0, -2), (1, "1/2")):
        refused("hypothesis", *claim, run({"x": x, "y": 1, "s": s}, {"g": ABSOLUTE}))
    refused("hypothesis", *claim, run({"x": 0, "y": 1, "s": 1}, {"g": pieces([0, 1], [1, 0])}))  # only a tangent


def test_psi_inverts_phi():
    assert values("S(x, z) <= 0", [], run({"x": 0, "z": 2, "psi(z)": -2}))["left"] == "2"
    refused("not that point", "S(x, z) <= 0", [], run({"x": 0, "z": 2, "psi(z)": 2}))


def in_set(points, members, hull, **rest):
    members = [member if isinstance(member, list) else [member] for member in members]
    return run(points, sets={"C": {"points": members, "hull": hull}}, **rest)


def test_sets_and_their_members():
    claim = "h(x) <= 0", ["x in C"]
    assert values(*claim, in_set({"x": 1}, [0, 2], True)) == values(*claim, in_set({"x": 1}, [1, 2], False))
    refused("hypothesis", *claim, in_set({"x": 1}, [0, 2], False))
    refused("hypothesis", *claim, in_set({"x": 3}, [0, 2], True))
    refused("hypothesis", *claim, in_set({"x": 1}, [], True))
    refused("hypothesis", *claim, in_set({"x": [1, 5]}, [[0, 0], [2, 0]], True, n=2))
    refused("hull must be", *claim, in_set({"x": 1}, [1], "yes"))
    refused("hypothesis", "h(x) <= 0", ["x in C", "C convex set"], in_set({"x": 1}, [1, 2], False))


def test_projections():
    claim = "D(p, y) <= 0", ["p = proj(C, y)"]
    assert values(*claim, in_set({"p": 1, "y": 0}, [1, 3], True))["left"] == "1/2"
    assert values(*claim, in_set({"p": 1, "y": 0}, [-2, 1], False))["left"] == "1/2"
    refused("hypothesis", *claim, in_set({"p": 1, "y": 0}, [-2, 1], True))  # 0 is in the hull
    refused("hypothesis", *claim, in_set({"p": 3, "y": 0}, [1, 3], False))
    refused("hypothesis", *claim, in_set({"p": 1, "y": 0}, [-1, 1], False))  # a tie
    refused("hypothesis", *claim, in_set({"p": 1, "y": 0}, [2, 3], True))  # p is outside


def test_relations_among_points():
    claim = "x = y", ["m = (x + y)/2", "h(m) >= 0"]
    assert values(*claim, run({"x": 0, "y": 2, "m": 1})) == {"left": "(0)", "right": "(2)"}
    refused("hypothesis", *claim, run({"x": 0, "y": 2, "m": 2}))
    refused(BROKEN, *claim, run({"x": 2, "y": 2, "m": 2}))


def test_subspaces():
    claim, frame = ("x in null(a)", ["x, y in P"]), {"n": 2, "A": [[1, 1]], "B": [[1, -1]], "rows": {"a": 0}}
    points = {"x": [1, 0], "y": [0, 1]}
    assert values(*claim, run(points, **frame)) == {"left": "(1, 0)"}
    refused("hypothesis", *claim, run({**points, "y": [0, 2]}, **frame))
    refused(BROKEN, *claim, run({"x": [1, -1], "y": [0, 0]}, **frame))
    refused("null space", *claim, run(points, **{**frame, "B": [[1, 0]]}))
    refused("rank", *claim, run(points, **{**frame, "B": []}))
    refused("not a row", *claim, run(points, **{**frame, "rows": {"a": 1}}))


HALVING = "h(x[k+1]) <= 0", ["x[k+1] = x[k]/2", "k >= 1"]
RUN = {"x[0]": 4, "x[1]": 2, "x[2]": 1}


def test_a_hypothesis_holds_for_three_steps_past_the_statement():
    long = {f"x[{i}]": f"4/{2**i}" for i in range(7)}  # the statement names x[2], so step 5 gives x[6]
    assert values(*HALVING, run({**long, "x[7]": 7}, k=1, steps=6))["left"] == "1/2"
    refused("needs 6 steps", *HALVING, run(long, k=1, steps=5))
    refused("hypothesis", *HALVING, run({**long, "x[7]": 7}, k=1, steps=7))
    for spoilt in ("x[0]", "x[2]", "x[6]"):
        refused("hypothesis", *HALVING, run({**long, spoilt: 5}, k=1, steps=6))


@pytest.mark.parametrize("k", [0, -1, 201, True, "1"])
def test_a_forged_k(k):
    refused("k is out of range", *HALVING, run(RUN, k=k))


def test_sums_and_powers_are_taken_at_k():
    found = values("sum(i < k, h(x[i])) <= 3^k", [], run(RUN, k=2, steps=6))
    assert found == {"left": "10", "right": "9", "left - right": "1"}
    refused(BROKEN, "sum(i < k, h(x[i])) <= 3^k", [], run(RUN, k=3, steps=7))
