"""What a claim with steps means. The reason for each verdict stands beside it."""

import json

import pytest

from tests.support import ROOT
from youngverify import InputError, check, prove
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.logic.counterexamples.checker import check_counterexample
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.prover.stages import has_a_proof

PROJECTIONS = ["C[k] convex set", "u in C[k]", "x[k+1] = proj(C[k], x[k])"]
MOVES = ["d[k] = D(x[k+1], x[k])", *PROJECTIONS]
COUNTDOWN = ["r[k] >= 0", "r[k+1] <= r[k] - 2"]
MEAN = "c = (x[k] + x[k+1])/2"


def verdict(statement, given=()):
    decision = prove(statement, given)
    assert check(decision).verdict == ("unsettled" if decision.evidence["kind"] == "none" else "accepted")
    assert bool(decision) == (decision.verdict == "proved")
    return decision.verdict


@pytest.mark.parametrize(
    ("expected", "statement", "given"),
    [
        ("refuted", "t[k] >= 2", ["k >= 1", "t[k] = 2/k"]),  # t[2] = 1
        ("proved", "t[k] <= 2", ["k >= 1", "t[k] = 2/k"]),
        ("proved", "t[k] <= 2", ["0 < k <= 9", "t[k] = 2/k"]),
        ("refuted", "t[k] >= 1", ["1 <= k < 4", "t[k] = 2/k"]),  # t[3] = 2/3
        ("refuted", "t[k] <= 2", ["t[k] = 2/k"]),  # nothing is said of t[0]
        ("refuted", "(k - 2)*t[k] = 1", ["t[k] = 1/(k - 2)"]),  # 0 = 1 at k = 2
        ("proved", "(k - 2)*t[k] = 1", ["k >= 3", "t[k] = 1/(k - 2)"]),
        ("refuted", "t[k]*(2^k - 8) = 1", ["t[k] = 1/(2^k - 8)"]),
        ("proved", "t[k]*(2^k + 1) = 1", ["t[k] = 1/(2^k + 1)"]),
        ("refuted", "t[k]*(1 - r^k) = 1", ["0 < r < 1", "t[k] = 1/(1 - r^k)"]),
        ("proved", "t[k]*(1 - r^k) = 1", ["k >= 1", "0 < r < 1", "t[k] = 1/(1 - r^k)"]),
        ("refuted", "w[k]*sum(i < k, t[i]) = 1", ["t[k] > 0", "w[k] = 1/sum(i < k, t[i])"]),
        ("proved", "w[k]*sum(i < k, t[i]) = 1", ["k >= 1", "t[k] > 0", "w[k] = 1/sum(i < k, t[i])"]),
        ("proved", "d[k] >= 0", MOVES[:1]),
        ("proved", "b[k] >= 0", ["b[k] = d[k+1]", *MOVES[:1]]),  # through two definitions
        ("proved", "sum(i < k, d[i]) <= D(u, x[0])", MOVES),
        ("refuted", "3*sum(i < k, d[i]) <= D(u, x[0])", MOVES),  # one step may go all the way
        ("proved", "D(u, w) <= D(u, x[1])", ["w = x[3]", *PROJECTIONS]),
        ("proved", "2*k <= r[0]", COUNTDOWN),
        ("proved", "c <= 1/6", ["k >= 5", "c <= t[k]", "t[k] = 1/(k + 1)"]),  # every run reaches t[5]
        ("refuted", "c <= 1/20", ["k >= 5", "c <= t[k]", "t[k] = 1/(k + 1) + 1/10"]),
        ("proved", "θ_k ≤ 1", ["θ_k = 2/(k + 2)"]),
        ("proved", "sum(i < k, γ_i) ≥ 0", ["γ_k ≥ 0"]),
        ("refuted", "a_{k+1} = a_k", ["a_k = b_k'"]),
        ("proved", "γ_k ≤ 2*γ_{max}", ["0 ≤ γ_k ≤ γ_{max}"]),
        ("proved", "x[k+2] = x[k]", ["c fixed", MEAN]),
        ("proved", "D(c, x[k]) >= 0", [MEAN]),  # whether or not c has an index
        ("refuted", "D(c, x[k]) <= 0", [MEAN]),
        ("proved", "g(x[k]) <= g(u)", ["g convex", "0 = s", "s in subgrad g(x[k])"]),
        ("proved", "sum(i < k, t[i]) = k*c", ["t[k] = c"]),
        ("proved", "D(u, x[k+1]) <= D(u, x[k])", ["C[k] convex set", "u = proj(C[k], u)", PROJECTIONS[2]]),
        ("proved", "f[k](u) <= f[k](y)", ["f[k] convex", "grad f[k](u) = 0"]),
        ("proved", "D(u, x[t]) <= D(u, x[0])", [line.replace("k", "t") for line in PROJECTIONS]),
        ("proved", "sum(j < i, k*a[j]) >= 0", ["a[i] >= 0", "k > 0"]),  # here k is a scalar
        ("proved", "(1 + t)^n >= 1", ["t > 0"]),
        ("proved", "D(u, x_k) ≤ D(u, x_0)", ["C_k convex set", "u ∈ C_k", "x_{k+1} = proj(C_k, x_k)"]),
        ("proved", "⟨gₙ, xₙ₊₁ − xₙ⟩ ≤ 0", ["ηₙ > 0", "∇h(xₙ₊₁) = ∇h(xₙ) − ηₙ·gₙ"]),  # grad h is monotone
        ("proved", "⟨∇f(x_k), x_{k+1} − x_k⟩ ≤ 0", ["γ_k > 0", "∇h(x_{k+1}) = ∇h(x_k) − γ_k∇f(x_k)"]),
    ],
)
def test_verdicts(expected, statement, given):
    assert verdict(statement, given) == expected


@pytest.mark.parametrize(
    ("statement", "given"),
    [
        ("2*k + 4 <= r[0]", COUNTDOWN),
        ("r[k] >= 2", ["r[k] >= 0", "r[k] = r[k+1] + 2"]),
        ("r[k] >= 2", [*COUNTDOWN, "old[k+1] = r[k]"]),
    ],
    ids=["countdown", "a recurrence is no definition", "nor is that of another name"],
)
def test_a_claim_that_holds_only_for_an_endless_run_is_undecided(statement, given):
    decision = prove(statement, given)
    assert decision.verdict == "undecided"
    assert "run without end" in decision.evidence["reason"]


@pytest.mark.parametrize(
    ("denominator", "gaps", "is_all_known"),
    [
        ("k*(k - 3)", {0, 3}, True),
        ("k - 500", {500}, True),
        ("2*k - 5", set(), True),
        ("k - c", set(), True),
        ("2^k - k^2", {2, 4}, True),
        ("(1/2)^k - 1/1024", {10}, True),
        ("r^k - r^5", {5}, True),
        ("t[k] - t[4]", {4}, True),
        ("sum(2 <= i < k, t[i])", {0, 1, 2}, True),
        ("sum(i < k, i)", {0, 1}, True),
        ("sum(i < k, 1) - 300", set(), False),
        ("(-1)^k + 1", set(range(1, 25, 2)), False),
    ],
)
def test_the_steps_at_which_a_denominator_is_always_0(denominator, gaps, is_all_known):
    [line] = read_claim("g[k] >= 0", [f"g[k] = 1/({denominator})"]).hypotheses
    assert (line.gaps, line.known_up_to is None) == (gaps, is_all_known)


@pytest.mark.parametrize("denominator", ["k - 500", "sum(i < k, 1) - 300", "2^k - 2^150"])
def test_a_denominator_that_is_0_at_a_late_step_proves_nothing(denominator):
    assert not has_a_proof(read_claim(f"g[k]*({denominator}) = 1", [f"g[k] = 1/({denominator})"]))


@pytest.mark.parametrize(
    ("statement", "given", "name"),
    [
        ("D(x[k], x[k+2]) <= 0", [MEAN], "c"),
        ("x[k] = x[k+2]", [MEAN], "c"),
        ("D(p, x[k+1]) <= D(y, x[k+1])", ["y in C", "p = proj(C, x[k])"], "p"),
        ("g[k+1] = g[k]", ["x[k+1] = x[k]", "grad h(y) = grad h(x[k]) - g[k]"], "y"),
        ("x[k+1] = x[k]", ["k >= 1", "k*m = sum(i < k, x[i])", "h(m) >= 0"], "m"),
    ],
)
def test_a_point_that_may_lack_its_index_is_asked_about_if_that_matters(statement, given, name):
    with pytest.raises(InputError, match=rf"write {name}\[k\], or add the hypothesis {name} fixed"):
        prove(statement, given)


def test_a_proof_for_the_fixed_point_does_not_pass_for_the_claim_that_leaves_it_open():
    document = prove("D(x[k], x[k+2]) <= 0", [MEAN, "c fixed"]).to_dict()
    [entry] = document["claims"]
    entry["given"].pop()
    entry.pop("reading")
    entry["evidence"].pop("instance")
    assert check(document).verdict == "rejected"


@pytest.mark.parametrize(
    ("statement", "given", "message"),
    [
        ("D_KL(x, y) >= 0", [], "every Bregman divergence"),
        ("D_{IS}(x, y) >= 0", [], "every Bregman divergence"),
        ("D(x, y) >= 0", ["D_hellinger(x, y) <= 1"], "every Bregman divergence"),
        ("D_k(u, x_k) <= D_k(u, x_0)", ["D_k(u, x_{k+1}) <= D_k(u, x_k)"], r"write D_f\[k\]"),
        ("sum(i < k, D_i(u, x[i])) >= 0", [], r"write D_f\[i\]"),
        ("sum(i < k, t_i) >= 0", ["t_k >= 0"], r"write t\[i\]"),
        ("t >= 1", ["0,5 <= t"], "a comma would part two numbers"),
        ("dot(g[k], x* - x[k]) = 0", ["g[k] = 0"], "write x_star"),
        ("λ*D(u, x_{λ}) >= D(u, x_{λ})", ["λ > 0"], "lambda a whole number"),
        ("x[n] >= 0", ["x[k] >= 0"], "give the step one name"),
        ("t^p >= 1", ["t >= 1", "p >= 1"], "an exponent is a whole number"),
        ("x[k] >= 0", ["x[k] fixed"], "without an index"),
        ("x[k] >= 0", ["3 < k < 4"], "no whole k meets the bounds"),
        ("x[k] >= 0", ["m fixed"], "that the claim uses"),
        ("s[k] >= 0", ["s[k] = sum(i < k, 1/i)"], "divides by 0 in its term number 0"),
    ],
)
def test_refusals(statement, given, message):
    with pytest.raises(InputError, match=message):
        prove(statement, given)


def test_a_counterexample_must_lie_within_the_bounds_on_the_step():
    evidence = prove("t[k] >= 1", ["1 <= k < 4", "t[k] = 2/k"]).evidence
    with pytest.raises(NotEstablished, match="k is out of range"):
        check_counterexample(read_claim("t[k] >= 1", ["1 <= k < 3", "t[k] = 2/k"]), evidence)


@pytest.mark.parametrize(
    ("statement", "hypothesis", "is_proved"),
    [
        ("t[k-1] >= 0", "t[k-2] >= 0", True),  # at step k + 1, whose index the statement names
        ("t[k-1]^2 > 0", "sum(i < k - 1, 1/t[i]) >= e[k-1]", False),  # only e[k] would bring in t[k-1]
    ],
)
def test_a_step_past_k_is_used_only_for_an_index_that_the_statement_names(statement, hypothesis, is_proved):
    assert has_a_proof(read_claim(statement, ["k >= 1", hypothesis])) == is_proved


def test_only_a_verdict_is_said_to_hold_on_both_readings():
    assert "The verdict is the same" in str(prove("D(c, x[k]) >= 0", [MEAN]))
    assert "The verdict is the same" not in str(prove("D(c, x[k]) >= 0", [MEAN], time_limit=1e-9))


def test_a_result_says_how_the_claim_was_read():
    decision = prove("t[n]*f(x[n]) <= c", ["n >= 2", "t[n] = 1/n", "x[n-2] in C", "s in subgrad f(u)"])
    names = {"t[n]": "number", "f": "function", "x[n]": "primal", "c": "number", "C": "set", "s": "dual", "u": "primal"}
    steps = {"t[n] = 1/n": {"from": 0, "except": [0]}, "x[n-2] in C": {"from": 2, "except": []}}
    assert decision.reading == {"names": names, "step": "n", "from": 2, "hypotheses": steps}
    text = " ".join(str(decision).split())
    assert "the scalars t[n] and c" in text
    assert "t[n] = 1/n from step 1 on x[n-2] in C from step 2 on" in text
    forged = decision.to_dict()
    forged["claims"][0]["reading"]["from"] = 1
    assert "read otherwise" in check(forged).reason


def test_a_counterexample_goes_on_for_three_steps_and_says_so():
    decision = prove("r[k] <= 1", ["r[k+1] = 2*r[k]"])
    evidence = decision.evidence
    assert evidence["steps"] == evidence["k"] + 4
    assert f"for {evidence['steps']} steps" in str(decision)
    last = f"r[{evidence['steps']}]"
    for forged in ({"steps": evidence["steps"] - 1}, {"scalars": {**evidence["scalars"], last: "1/7"}}):
        document = decision.to_dict()
        document["claims"][0]["evidence"] = {**evidence, **forged}
        assert check(document).verdict == "rejected"


@pytest.mark.parametrize(
    ("statement", "given", "coincidences"),
    [
        ("D(u, x[k]) <= D(u, x[0])", PROJECTIONS, []),
        ("D(u, x[k]) = D(u, x[0])", ["D(x[k+1], x[k]) <= 0", "x[k+1] = x[k]"], ["x[k] = x[0]"]),
        ("D(y, x) <= D(u, x)", ["D(x, y) <= 0"], ["x = y"]),
        ("r[k] <= r[0]", ["r[k+1] = r[k]"], ["r[k] = r[0]"]),
        ("r[k] <= 1", ["r[0] = 1", "r[k+1] = r[k]"], ["r[k] = r[0]"]),  # a first value does not say that it is constant
        ("t[k] > 0", ["t[k] = 1/(k + 1)", "t[k] >= 1/3"], None),  # no run gets past step 2
    ],
)
def test_a_proof_says_whether_its_hypotheses_were_seen_to_hold(statement, given, coincidences):
    decision = prove(statement, given)
    assert decision.verdict == "proved"
    assert (decision.evidence["instance"] or {}).get("coincidences") == coincidences
    assert ("Warning" in str(decision)) == (coincidences != [])


def test_a_forged_instance_is_rejected():
    decision = prove("D(y, x) <= D(u, x)", ["D(x, y) <= 0"])
    instance = decision.evidence["instance"]
    apart = {**instance["points"], "y": ["1/7"]}
    for forged in ({"coincidences": []}, {"coincidences": [], "points": apart}):
        document = decision.to_dict()
        document["claims"][0]["evidence"] = {**decision.evidence, "instance": {**instance, **forged}}
        assert check(document).verdict == "rejected"


@pytest.mark.parametrize(
    ("name", "expected", "remark"),
    [
        ("rests-on-zero-not-being-zero", "rejected", "not known to hold"),
        ("true-under-both-meanings", "accepted", ""),
        ("hypothesis-cut-off", "accepted", "end at the statement's last index"),
        ("point-without-an-index", "accepted", "w to stay fixed"),
        ("mean-without-an-index", "accepted", "c to stay fixed"),
        ("divergence-by-name", "accepted", "Today the claim is refused"),
    ],
)
def test_a_stored_certificate_is_checked_under_its_own_meaning(name, expected, remark):
    stored = json.loads((ROOT / "tests/data/formats/claims-2-steps.json").read_text(encoding="utf-8"))
    stored["claims"] = [entry for entry in stored["claims"] if entry["id"] == name]
    result = check(stored)
    assert result.verdict == expected
    assert remark in result.reason + "".join(result.notes)
    assert bool(result.notes) == bool(remark and result)
    if remark:
        assert check({**stored, "format": "youngverify-claims/3"}).verdict == "rejected"


def test_a_name_that_looks_like_a_term_of_a_sequence_gets_a_note():
    assert "t_k is a name of its own, and not t[k]" in str(prove("t_k <= 1", ["t_k = 2/(k + 2)", "k >= 0"]))


def test_a_page_typesets_what_is_fixed_and_what_was_pasted():
    latex = prove("⟨s, x_{n+1} − x_n⟩ = 0", ["m fixed", "x_n = m"])._repr_latex_()
    assert r"m\text{ fixed}" in latex
    assert r"\langle s, x_{n+1} - x_{n}\rangle" in latex
