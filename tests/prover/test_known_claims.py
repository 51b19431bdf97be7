"""Claims with scalars, functions, sets and sequences. Each verdict is known from a textbook or a line of algebra."""

import tomllib

import pytest

from tests.support import ROOT
from youngverify import InputError, check, prove
from youngverify.files.claims import read_claims
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.logic.counterexamples.checker import as_counterexample
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.prover import stages
from youngverify.prover.decide import finding_for
from youngverify.prover.prove.prover import Prover
from youngverify.prover.prove.search import Proof, Search

KNOWN = tomllib.loads((ROOT / "youngverify/examples/convergence.toml").read_text(encoding="utf-8"))
SMOOTH = ["f convex", "L > 0", "L*h - f convex"]
STEP = "grad h(x[k+1]) = grad h(x[k]) - gamma*grad f(x[k])"
DESCENT = [*SMOOTH, "0 < gamma <= 1/L", STEP]
RATE = "gamma*k*(f(x[k]) - f(u)) <= D(u, x[0])"


def proof_of(statement, given=()):
    decision = prove(statement, given)
    assert decision.verdict == "proved"
    assert check(decision).accepted
    return decision.evidence


@pytest.mark.usefixtures("shared_searches")
@pytest.mark.parametrize("name", KNOWN)
def test_the_shipped_results_are_proved(name):
    proof_of(KNOWN[name]["show"], KNOWN[name].get("given", []))


@pytest.mark.parametrize(
    ("statement", "given"),
    [
        ("f(m) <= t*f(x) + (1 - t)*f(y)", ["f convex", "0 <= t <= 1", "m = t*x + (1 - t)*y"]),
        ("f(x) = f(y)", ["gamma > 0", "gamma*D(x, y) <= 0"]),
        ("psi(z) = x", ["t > 0", "t*S(x, z) <= 0"]),
        ("y[k] = x[k]", ["D(x[k], y[k]) <= 0"]),
        ("x = y", ["gamma != 0", "gamma*(x - y) = 0"]),
        ("p = q", ["C convex set", "p = proj(C, y)", "q = proj(C, y)"]),
        ("D(p, y) <= D(u, y)", ["u in C", "p = proj(C, y)"]),
        ("x[k] = u", ["grad f(u) = 0", "x[0] = u", STEP]),
        ("z[k] - z[0] in row(A)", ["z[k+1] - z[k] in row(a[k])"]),
        ("(t^2 - t + 1)*D(x, y) >= 0", []),
        ("2*p*q*D(x, y) <= (p^2 + q^2)*D(x, y)", []),
        ("t*D(x, y) >= 0", ["t^3 >= 0"]),
        ("(1 + t)^k >= 1 + k*t", ["t >= 0"]),
        ("sum(i < k, i) = k*(k - 1)/2", []),
        ("sum(i < k, rho^i) <= 1/(1 - rho)", ["0 < rho < 1"]),
        ("e[k] <= rho^k*e[0] + c/(1 - rho)", ["0 <= rho < 1", "c >= 0", "e[k+1] <= rho*e[k] + c"]),
        ("k*(f(x[k]) - f(u)) <= 2*L*R", [*SMOOTH, "gamma = 1/(2*L)", STEP, "D(u, x[0]) <= R"]),
        ("gamma*(f(x[5]) - f(u)) <= D(u, x[0])/5", DESCENT),
        (RATE, [*SMOOTH, "0 < gamma <= 1/L", "grad h(x[k]) = grad h(x[k-1]) - gamma*grad f(x[k-1])"]),
        (RATE, ["f convex", "L*h - f convex", "0 < γ <= 1/L", "∇h(x[k+1]) = ∇h(x[k]) − γ·∇f(x[k])"]),
        (
            "sum(i < k, f(x[i]) - f(u)) <= mu*sum(i < k, (i + 1)*D(x[i], x[i+1]))",
            ["mu > 0", "f - mu*h convex", "grad h(x[k+1]) = grad h(x[k]) - grad f(x[k])/(mu*(k + 1))"],
        ),
    ],
    ids=str,
)
def test_true_claims(statement, given):
    proof_of(statement, given)


def test_the_potential_of_mirror_descent_is_the_textbook_one():
    [lemma] = proof_of(RATE, DESCENT)["lemmas"]
    assert lemma["shows"] == "D(u, x[k]) + gamma*k*(f(x[k]) - f(u)) <= D(u, x[0])"


def test_a_descent_needs_no_convexity():
    assert proof_of("f(x[k]) <= f(x[0])", DESCENT)["unneeded"] == ["f convex"]


@pytest.mark.parametrize(
    ("statement", "given", "denominator"),
    [("D(x, y)/(2*t - 1)^2 >= 0", ["0 <= t <= 1"], "(2*t - 1)^2"), ("D(u, x[k])/k >= 0", [], "k")],
)
@pytest.mark.usefixtures("brief_refutation")
def test_a_denominator_that_vanishes_at_one_point_is_named(statement, given, denominator):
    decision = prove(statement, given)
    assert decision.verdict == "undecided"
    assert f"denominator {denominator} is not shown to differ from 0" in decision.evidence["reason"]


@pytest.mark.parametrize(
    "given",
    [
        ["t > 1", "t < 1/2"],
        ["t > 0", "D(x[k+1], x[k]) <= -t"],
        ["0 < L < mu", "f - mu*h convex", "L*h - f convex", "grad f(u) = 0"],
    ],
)
def test_hypotheses_that_cannot_be_met_are_flagged(given):
    decision = prove("D(u, x[k]) <= 0", given)
    assert (decision.verdict, decision.evidence["kind"]) == ("undecided", "contradiction")
    assert check(decision).accepted


def test_phi_in_place_of_the_gradient_gets_a_hint():
    textbook = prove("D(u, x) = D(u, y) + D(y, x) + dot(u - y, phi(y) - phi(x))")
    assert textbook.verdict == "refuted"
    assert "grad h in place of phi" in str(textbook)
    assert "grad h" not in str(prove("dot(x - y, phi(x) - phi(y)) = 0"))


def test_a_potential_that_is_offered_serves_where_the_search_would_not(monkeypatch):
    monkeypatch.setattr(Prover, "proof_by_potential", lambda *_, **__: None)
    monkeypatch.setattr(stages, "find_run", lambda *_, **__: None)
    claim = {"show": RATE, "given": DESCENT}
    hinted = claim | {"potential": "gamma*k*(f(x[k]) - f(u)) + D(u, x[k])"}
    wrong = claim | {"potential": "gamma*k*(f(x[k]) - f(u))"}
    verdicts = [finding_for(named).verdict for named in read_claims({"a": claim, "b": hinted, "c": wrong})]
    assert verdicts == ["undecided", "proved", "undecided"]
    assert prove(RATE, DESCENT, potential=hinted["potential"])


@pytest.mark.parametrize(
    "claim", [{"show": RATE, "potential": "D(w, x[k])"}, {"show": "D(x, y) >= 0", "potential": "1"}]
)
def test_a_potential_that_does_not_fit_is_refused(claim):
    with pytest.raises(InputError, match="potential"):
        read_claims({"claim": claim})


def test_version_1_holds_only_basic_claims():
    document = prove("h(x) >= h(y) + dot(grad h(y), x - y)").to_dict()
    assert document["format"] == "youngverify-claims/3"
    assert "later format" in check(document | {"format": "youngverify-claims/1"}).reason


def test_a_statement_may_not_name_an_index_below_zero():
    with pytest.raises(InputError, match="assume k >= 1"):
        prove("f(x[k]) <= f(x[k-1])", DESCENT)
    proof_of("f(x[k]) <= f(x[k-1])", [*DESCENT, "k >= 1"])


def test_points_count_as_equal_only_where_the_scalars_make_them_so():
    document = prove("f(m) = f(y)", ["t = 0", "m = t*x + (1 - t)*y"]).to_dict()
    assert check(document).accepted
    document["claims"][0]["given"][0] = "t >= 0"
    assert check(document).verdict == "rejected"


@pytest.mark.parametrize(
    ("hypotheses", "advice"),
    [
        (["x[k+1] = x[k] - gamma*grad f(x[k])"], "moves grad h"),
        (["C convex", "p = proj(C, y)"], "C convex set"),
        (["h > 0"], "h is the generator"),
    ],
)
def test_common_slips_get_advice(hypotheses, advice):
    with pytest.raises(InputError, match=advice):
        prove("f(x[k+1]) <= f(x[k])", hypotheses)


EMPTY_PROOF = Proof([], [{"at": "0", "ranges": [], "signs": [], "new": [], "parts": [{"steps": []}]}])


def test_the_hint_rests_on_the_kernel_and_not_on_the_search(monkeypatch):
    monkeypatch.setattr(Search, "plainly", lambda search, hint: search.goal.line.text.count("(-1)") and EMPTY_PROOF)
    assert "hint" not in prove("dot(x - y, phi(x) - phi(y)) = 0").evidence


@pytest.mark.parametrize(
    ("statement", "given"),
    [
        ("S(x, w) >= S(x, z)", ["S(x, w) + S(y, z) <= 0", "w = phi(y)"]),  # z = φ(y) = w
        ("z - w in row(A)", ["z = phi(x)", "S(u, z) <= S(x, z)", "phi(u) - w in row(A)"]),  # u = x
        ("D(h, k) + D(sum, grad) >= 0", []),
        ("x = 1 - 1", ["2*x = x"]),
    ],
)
def test_basic_claims(statement, given):
    assert check(prove(statement, given)).checked == ("claim: proved",)


@pytest.mark.parametrize(
    ("statement", "given", "instance"),
    [
        ("D(h, y) <= 1", [], {"phi": "1/t", "n": 1, "points": {"h": [9], "y": [1]}}),  # 8 − ln 9
        ("t*D(x, y) <= 1", ["t > 0"], {"phi": "1/t", "n": 1, "scalars": {"t": 7}, "points": {"x": [2], "y": [1]}}),
        (
            "h(x[k]) <= 40",
            [],
            {
                "n": 1,
                "k": 3,
                "points": {"x[3]": [9]},
                "functions": {"h": [{"knots": [0, 1], "slopes": [0, 1], "value": 0}]},
            },
        ),
    ],
)
def test_an_instance_to_try_serves_any_claim(statement, given, instance):
    decision = prove(statement, given, try_first=instance)
    assert list(decision.evidence["points"].values()) == list(instance["points"].values())
    assert check(decision).checked == ("claim: refuted",)
    assert "A counterexample in dimension 1" in str(decision)


def test_an_instance_to_try_that_lacks_a_point_is_refused():
    with pytest.raises(InputError, match="try: the instance has no 'y'"):
        prove("D(x, y) <= 1", try_first={"phi": "1/t", "n": 1, "points": {"x": [9]}})


@pytest.mark.parametrize("assumed", ["f - h convex", "s in subgrad h(x)", "x = proj(C, y)"])
def test_a_closed_form_vouches_for_no_convexity(assumed):
    pieces, region = [{"knots": [0, 1], "slopes": [0, 1], "value": 0}], {"points": [[2]], "hull": True}
    instance = {"phi": "1/t", "n": 1, "points": {"x": [2], "y": [1], "s": [0]}, "functions": {"f": pieces}}
    with pytest.raises(NotEstablished, match="need h in pieces"):
        as_counterexample(read_claim("D(x, y) <= 0", [assumed]), instance | {"sets": {"C": region}})


def test_the_time_limit_ends_a_search_and_the_result_says_what_was_tried(cli):
    decision = prove(RATE, DESCENT, time_limit=1e-9)
    assert decision.verdict == "undecided"
    assert "The time limit ended a search for a contradiction" in decision.evidence["reason"]
    assert cli("prove", "D(x, y) + D(y, x) >= D(x, y)", "--time-limit", "1e-9").returncode == 3
    assert prove("D(x, y) >= 0", time_limit=600)
    with pytest.raises(InputError, match="above 0"):
        prove("D(x, y) >= 0", time_limit=0)


@pytest.mark.parametrize(("name", "mark"), [("a.html", "<img"), ("a.md", "!["), ("a.tex", "A false claim")])
def test_a_decision_is_saved_as_a_page(name, mark, tmp_path):
    prove("D(x, y) = D(y, x)").save(tmp_path / name)
    assert mark in (tmp_path / name).read_text(encoding="utf-8")
