"""Documents that assert something false, and problems that tempt the solver to."""

import pytest
from mpmath import mp

from youngverify import check, prove, solve


def claims(statement, given, verdict, evidence, name="claim"):
    entry = {"id": name, "statement": statement, "given": given, "verdict": verdict, "evidence": evidence}
    return {"format": "youngverify-claims/1", "claims": [{**entry, "uses": [], "gaps": []}]}


def assert_rejected(document, reason):
    result = check(document)
    assert result.verdict == "rejected"
    assert reason in result.reason


def solution(problem, **fields):
    empty = dict.fromkeys(("x", "z", "y", "objective", "zero_bound", "reconciled"))
    shape = [len(problem["A"][0])]
    return {"format": "youngverify-solution/1", "certified": True, "problem": problem, "shape": shape} | empty | fields


def box(centre, radius, dependencies=()):
    bits = {"precision": 128, "jacobian_bits": 64}
    return {"faces": [], "dependencies": list(dependencies), "centre": centre, "radius": radius, **bits}


@pytest.mark.parametrize(
    ("phi", "domain", "prior", "total", "expected"),
    [
        ("-t", [0, "inf"], [0, 1], 3, [1, 2]),  # both entries move by the same amount
        ("-t", [0, "inf"], [0, 1], "1/2", [0, 0.5]),  # unless that leaves the domain
        ("kl", [1, 5], [1, 2], 6, [2, 4]),  # both are scaled
        ("-1/(1 + 1/t)", [0, "inf"], [0, 1], "10/3", [1 / 3, 3]),  # φ(0) is only a limit; 1/(1 + x) falls by 1/4
        ("kl", [0, "inf"], [0, 1], 3, [0, 3]),  # φ(0) is infinite
    ],
)
def test_a_prior_on_the_boundary_stays_only_where_phi_is_infinite(phi, domain, prior, total, expected):
    reference = solve({"phi": phi, "domain": domain, "A": [[1, 1]], "b": [total], "prior": prior}, digits=20)
    assert check(reference)
    assert list(map(float, reference.x)) == pytest.approx(expected)


FORCED_ZERO = {"phi": "kl", "A": [[1, 0]], "b": [0], "prior": [1, 1]}


@pytest.mark.parametrize(
    ("changes", "certificate", "reason"),
    [
        ({"phi": "-t", "b": [3], "prior": [0, 1]}, {"farkas": [[0, -1]]}, "no lower bound"),
        ({"phi": "t*log(t)", "domain": [0, "1/3"], "b": ["1/4"], "prior": [0, "1/9"]}, {"farkas": [[0, -1]]}, "show"),
        ({}, {"farkas": [[0, 1]]}, "does not show"),
        ({}, {"farkas": []}, "does not show"),
        ({}, {"farkas": [[-1, 1]]}, "no row"),
        ({"phi": "euclidean", "b": [-1]}, {"farkas": [[0, 1]]}, "no lower bound"),
        ({"phi": "1/t", "b": [1]}, {"faces": [[[0, 1]]], "infinite_at": 0}, "forces nothing"),
        ({"phi": "1/t", "prior": [0, 1]}, {"faces": [[[0, 1]]], "infinite_at": 0}, "not shown"),
        ({"phi": "t^(-999/1000)"}, {"faces": [[[0, 1]]], "infinite_at": 0}, "not shown"),
        ({"phi": "1/(t + 1e-200)"}, {"faces": [[[0, 1]]], "infinite_at": 0}, "not shown"),
    ],
)
def test_a_solvable_problem_is_not_shown_infeasible(changes, certificate, reason):
    document = solution(FORCED_ZERO | changes, status="infeasible", certificate={"faces": []} | certificate)
    assert_rejected(document, reason)


def test_two_equal_rows_cannot_excuse_each_other():
    problem = {"phi": "euclidean", "A": [[1], [1]], "b": [2, 2], "prior": [1]}
    both = [{"row": row, "weights": [[0, 1], [1, -1]]} for row in (0, 1)]
    assert_rejected(solution(problem, status="optimal", digits=1, certificate=box([], [], both)), "not implied")


def test_a_positive_entry_is_not_printed_as_zero():
    """x is about (1, exp(−10⁶)). The radius blurs z₂ by ±100, so that the ball round x₂ holds 0."""
    problem = {"A": [[1, "1e12"]], "x_hat": [1, "1e-30"], "z_hat": [-1, 10**6]}
    values = {"x": ["1.00", "0"], "z": ["-1.00", "1.00e6"], "y": ["0"], "objective": "0", "zero_bound": "1e-8"}
    document = solution(problem, status="optimal", digits=3, certificate=box(["0"], ["1e-10"]), **values)
    assert_rejected(document, "no significant digit")


@pytest.mark.parametrize(("phi", "half", "factor"), [("kl", 1, 2), ("logit", "1/4", 1)])
def test_an_entry_with_a_sixty_digit_exponent_keeps_its_digits(phi, half, factor):
    document = solve({"phi": phi, "A": [[1, 1]], "x_hat": [half, half], "z_hat": [0, "1e60"]}, digits=5).to_dict()
    assert check(document)
    mantissa, exponent = document["x"][1].split("e")
    with mp.workdps(90):  # x₂ = factor·exp(−10⁶⁰), as x₁ takes nearly the whole sum
        expected = mp.log(factor) - mp.mpf(10) ** 60
        assert abs(mp.log(mp.mpf(mantissa)) + int(exponent) * mp.log(10) - expected) < 1e-4


@pytest.mark.parametrize(
    ("statement", "given", "step", "reason"),
    [
        ("S(x, z) = 0", [], ("1", "S(x, z) = 0", "young"), "does not follow"),
        ("S(x, z) = 0", [], ("1", "S(x, z) >= 0", "young"), "the right sign"),
        ("S(x, z) <= 0", [], ("-1", "S(x, z) >= 0", "young"), "the right sign"),
        ("S(x, z) = 0", ["x in P", "z in D"], ("1", "S(x, z) = 0", "curve"), "does not follow"),
        ("dot(x, z) = 0", ["dot(x, z) >= 0"], ("1", "dot(x, z) = 0", "given"), "does not follow"),
        ("dot(x, z) = 0", ["x in P", "z in D"], ("1", "dot(x, z) = 0", "orthogonal", "A"), "does not follow"),
        ("dot(x, z) = 0", ["x in null(a1)", "z in row(a2)"], ("1", "dot(x, z) = 0", "orthogonal", "a1"), "not follow"),
        ("dot(x, z) = 0", ["x in null(a)", "z in row(A)"], ("1", "dot(x, z) = 0", "orthogonal", "a"), "not follow"),
        ("dot(x, z) = 0", ["x in null(A)", "z in null(b)"], ("1", "dot(x, z) = 0", "orthogonal", "B"), "not follow"),
        ("dot(x, z) >= 0", [], ("1", "S(x, z) >= 0", "young"), "does not provide"),
    ],
)
def test_a_false_claim_is_not_proved(statement, given, step, reason):
    relation = next(word for word in statement.split() if word in ("=", "<=", ">="))
    steps = [dict(zip(("multiplier", "fact", "rule", "matrix"), step, strict=False))]
    evidence = {"kind": "proof", "lemmas": [], "unneeded": [], "parts": [{"relation": relation, "steps": steps}]}
    assert_rejected(claims(statement, given, "proved", evidence), reason)


@pytest.mark.parametrize(
    ("statement", "given", "changes", "reason"),
    [
        ("D(x, y) >= 0", [], {"phi": "t"}, "not proved to be negative"),
        ("D(x, y) >= 0", [], {"points": {"x": [-2], "y": [1]}}, "outside the domain"),
        ("D(x, y) = 0", [], {"domain": [5, 6]}, "outside the domain"),
        ("x - y in null(a)", ["x, y in P"], {"A": [[1]], "rows": {"a": 0}}, "does not hold"),
        ("x - y in null(a)", ["x, y in P"], {"A": [[0]], "B": [[1]], "rows": {"a": 0}}, "wrong rank"),
        ("x - y in null(a)", [], {"A": [[1]], "rows": {"a": -1}}, "not a row"),
        ("x = y", ["D(x, y) <= 0"], {"points": {"x": ["1." + "0" * 99 + "1"], "y": [1]}}, "cannot be told"),
    ],
)
def test_an_instance_outside_the_hypotheses_refutes_nothing(statement, given, changes, reason):
    instance = {"phi": "1/t", "n": 1, "A": [], "B": [], "rows": {}, "points": {"x": [2], "y": [1]}, "values": {}}
    assert_rejected(claims(statement, given, "refuted", {"kind": "counterexample"} | instance | changes), reason)


def analysis(phi, **header):
    statement = f"phi = {phi} is strictly decreasing on (0, inf)"
    document = claims(statement, [], "proved", {"kind": "decreasing", "phi": phi}, "decreasing")
    return document | {"format": "youngverify-phi/1", "name": phi, "phi": phi, "domain": ["0", "inf"]} | header


@pytest.mark.parametrize(
    "phi",
    [
        "1/t + 1e-60*t",  # rises beyond 1e30
        "1/t + 1e-30/(t - pi)",  # the derivative is negative on both sides of the pole
        "atan(1/(t - pi))",  # and here of a jump
        "-sqrt((t - pi)^2)",
        "-t + 1.0000001*sin(t)",
        "1/t + 0*log(t - 1)",
        "sin(t)^2 + cos(t)^2",
    ],
)
def test_a_generator_that_does_not_decrease_is_not_proved_to(phi):
    assert_rejected(analysis(phi), "not proved")


@pytest.mark.parametrize("header", [{"name": "t"}, {"domain": ["-inf", "inf"]}])
def test_an_analysis_is_about_the_generator_that_heads_it(header):
    assert check(analysis("1/t"))
    assert_rejected(analysis("1/t", **header), "not about this claim")
    report = {"format": "youngverify-report/1", "claims": [], "generators": [analysis("1/t", **header)]}
    assert_rejected(report, "not about this claim")


@pytest.mark.parametrize("borrowed", [lambda: analysis("kl"), lambda: prove("0 = 0").to_dict()])
def test_a_property_cannot_borrow_the_evidence_for_another_claim(borrowed):
    document = analysis("kl")
    document["claims"].append(borrowed()["claims"][0] | {"id": "d2-always"})  # but ∫₀ log converges
    assert_rejected(document, "not about this claim")


def test_a_rise_does_not_refute_a_claim_with_hypotheses():
    document = analysis("t + 1/t")
    document["claims"][0] |= {"verdict": "refuted", "evidence": {"kind": "rise", "phi": "t + 1/t", "points": [2, 3]}}
    assert check(document)
    document["claims"][0]["given"] = ["t <= 1"]
    assert_rejected(document, "another statement")


def test_what_the_kernel_skips_is_listed():
    assert any("psi" in line for line in check(analysis("1/t", psi="t^2")).not_checked)
    report = analysis("1/t") | {"format": "youngverify-report/1", "solutions": [{"x": ["1"]}]}
    assert any(line.startswith("solutions") for line in check(report).not_checked)


@pytest.mark.parametrize("verdict", ["proved", "refuted"])
def test_no_evidence_settles_nothing(verdict):
    assert_rejected(claims("D(x, y) >= 0", [], verdict, {"kind": "none"}), "does not support the verdict")


def test_two_claims_cannot_share_an_id():
    document = prove("S(x, z) >= 0").to_dict()
    assert check(document)
    assert_rejected(document | {"claims": 2 * document["claims"]}, "share an id")


@pytest.mark.parametrize(
    ("phi", "verdict", "kind", "points", "reason"),
    [
        ("1/t", "refuted", "decreasing", [], "does not support the verdict"),
        ("t", "proved", "rise", [1, 2], "does not support the verdict"),
        ("1/t", "refuted", "rise", [2, 1], "bad points"),  # φ(2) < φ(1) is a fall
        ("1/t", "refuted", "rise", [-1, 1], "bad points"),  # φ(−1) < φ(1), but across the pole
    ],
)
def test_evidence_on_a_generator_cannot_be_turned_round(phi, verdict, kind, points, reason):
    document = analysis(phi)
    document["claims"][0] |= {"verdict": verdict, "evidence": {"kind": kind, "phi": phi, "points": points}}
    assert_rejected(document, reason)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"unneeded": ["x in P"]}, "not among the hypotheses"),
        ({"lemmas": [{"shows": "x in null(A)", "steps": []}]}, "not a comparison"),
        ({"lemmas": [{"shows": "0 <= 1", "steps": []}]}, "a single S"),
    ],
)
def test_a_proof_with_a_false_aside_is_rejected(changes, reason):
    parts = [{"relation": ">=", "steps": [{"multiplier": "1", "fact": "S(x, z) >= 0", "rule": "young"}]}]
    document = claims("S(x, z) >= 0", [], "proved", {"kind": "proof", "lemmas": [], "unneeded": [], "parts": parts})
    assert check(document)
    document["claims"][0]["evidence"] |= changes
    assert_rejected(document, reason)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"n": 0, "points": {"x": [], "z": []}}, "out of range"),
        ({"points": {"x": [1], "y": [2]}}, "missing"),
        ({"phi": "exp(-t) - t"}, "no closed forms"),
        ({"points": {"x": [1], "z": [0]}}, "power is not defined"),
        ({"phi": "t^(-1/2)", "points": {"x": [1], "z": [-1]}}, "outside the range of phi"),  # though ψ(−1) = 1
        ({"phi": "t^(-1/65)", "points": {"x": [1], "z": [1]}}, "too high an order"),
    ],
)
def test_an_instance_that_cannot_be_evaluated_refutes_nothing(changes, reason):
    instance = {"phi": "1/t", "n": 1, "A": [], "B": [], "rows": {}, "points": {"x": [1], "z": [2]}, "values": {}}
    assert_rejected(claims("S(x, z) = 0", [], "refuted", {"kind": "counterexample"} | instance | changes), reason)
