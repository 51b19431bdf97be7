"""The claim language and the check of its proofs. Each honest proof was worked out by hand, and has forged twins."""

import json
from copy import deepcopy

import pytest

from youngverify import check, prove
from youngverify.kernel.documents import check_document
from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.logic.language.forms import Index
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import Ratio
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.kernel.logic.proofs.checker import check_contradiction, check_proof
from youngverify.kernel.logic.rules import Rule
from youngverify.kernel.logic.theories import RULES

NO_FACT, NO_SIGN, NO_SUM = "does not follow|needs the premise", "right sign", "steps do not add up"
DIVIDES, NOT_HERE, UNKNOWN = "denominator is not shown", "not known to hold at the step", "does not provide"


def given(place, at="0"):
    return {"given": place, "at": at}


def lemma(at, place=0):
    return {"lemma": place, "at": at}


def by(rule, *sources, **values):
    return {"rule": rule, "with": values, "from": list(sources)}


def step(rule, fact, *sources, times="1", **values):
    """With the rule "given", the fact is what is cited."""
    return {"fact": fact, "multiplier": times, **(sources[0] if rule == "given" else by(rule, *sources, **values))}


def young(x="x", y="y", times="1"):
    return step("young", f"D({x}, {y}) >= 0", times=times, x=x, y=y)


def positive(times):
    return step("positive", "1 > 0", times=times)


def branch(*steps, **more):
    return {"signs": [], "parts": [{"steps": list(steps)}], **more}


def case(*steps, at="0", least=0, **more):
    return branch(*steps, **{"at": at, "least": least, "ranges": [], **more})


def proof(*cases, **more):
    return {"kind": "proof", "cases": list(cases), "lemmas": [], "unneeded": [], **more}


def accepted(statement, hypotheses, *cases, **more):
    assert len(check_proof(read_claim(statement, hypotheses), proof(*cases, **more)).cases) == len(cases)


def refused(reason, statement, hypotheses, *cases, **more):
    theorem = read_claim(statement, hypotheses)
    with pytest.raises((NotEstablished, InputError), match=reason):
        check_proof(theorem, proof(*cases, **more))


TANGENT = "f(x) >= f(y) + dot(grad f(y), x - y)"
OBTUSE = "dot(grad h(p) - grad h(y), u - p) >= 0"
PROJECTION = ["p = proj(C, y)", "u in C", "C convex set"]
ROUGH = "f(x) + t*g(x) >= f(y) + t*g(y) + dot(grad f(y) + t*s, x - y)"
FIRST, SECOND, THIRD = map(given, range(3))
XY, XZ, PCY = {"x": "x", "y": "y"}, {"v": "x", "w": "z"}, {"p": "p", "C": "C", "y": "y"}
# A fact, the hypotheses that give it, and how; then changes to the hypotheses after which it is false.
STEPS = [
    ("f(x) <= 1", ["f(x) <= 1"], FIRST, [("<=", ">="), ("1", "2"), ("x", "y")]),
    ("t > 0", ["t > 0"], FIRST, [(">", ">="), (">", "!=")]),
    (
        "f(x) = f(y)", ["x = y"], by("same_value", FIRST, f="f", **XY),
        [("y", "2*y"), ("y", "u"), ("x = y", "x - y in null(A)")],
    ),
    (
        "f(x) = f(y)", ["grad h(x) = grad h(y)"], by("same_value", by("one_to_one", FIRST, **XY), f="f", **XY),
        [("grad h", "grad f"), ("= ", "= -")],
    ),
    ("dot(x - y, z) = 0", ["y = x"], by("primal_zero", FIRST, v="x - y", w="z"), [("y = x", "x - y in null(A)")]),
    (
        "dot(u, grad f(x)) = dot(u, grad f(y))", ["x = y"],
        by("dual_zero", by("same_gradient", FIRST, f="f", **XY), v="u", w="grad f(x) - grad f(y)"), [("y", "-y")],
    ),
    (
        "dot(x, z) = 0", ["x in null(a)", "z in row(a)"], by("orthogonal_to_a", FIRST, SECOND, a="a", **XZ),
        [("row(a)", "row(A)"), ("row(a", "row(a1")],
    ),
    (
        "dot(x, z) = 0", ["x in null(a[0])", "z in row(a[0])"], by("orthogonal_to_a", FIRST, SECOND, a="a[0]", **XZ),
        [("row(a[0", "row(a[1")],
    ),
    (
        "dot(x, z) = 0", ["x in row(b)", "z in null(b)"], by("orthogonal_to_b", FIRST, SECOND, b="b", **XZ),
        [("row(b)", "row(B)")],
    ),
    (
        "dot(x, z) = 0", ["x in row(b)", "z in null(B)"],
        by("orthogonal", by("along_b", FIRST, v="x", b="b"), SECOND, **XZ), [("null(B)", "null(b1)")],
    ),
    (
        "dot(x - y, z) = 0", ["x, y in P", "z in row(a)"],
        by("orthogonal", by("primal_difference", FIRST, FIRST, **XY), by("along_a", SECOND, w="z", a="a"),
           v="x - y", w="z"),
        [("x, y in P", "x, u in P"), ("row(a)", "D"), ("row(a)", "null(b)")],
    ),
    (
        "dot(x, z - phi(y)) = 0", ["z, phi(y) in D", "x in null(A)"],
        by("orthogonal", SECOND, by("dual_difference", FIRST, FIRST, z="z", w="phi(y)"), v="x", w="z - phi(y)"),
        [("z, phi(y)", "z, w"), ("null(A)", "null(a)")],
    ),
    (TANGENT, ["f convex"], by("tangent", FIRST, f="f", **XY), [("convex", "concave"), ("f ", "h + f ")]),
    (
        "g(x) >= g(y) + dot(s, x - y)", ["s in subgrad g(y)"], by("subgradient", FIRST, s="s", f="g", **XY),
        [("(y", "(x")],
    ),
    (
        "f(x) + g(x) >= f(y) + g(y) + dot(s + r, x - y)", ["s in subgrad f(y)", "r in subgrad g(y)"],
        by("subgradient", by("subgradient_sum", FIRST, SECOND, s="s", f="f", r="r", g="g", t="1", x="y"),
           s="s + r", f="f + g", **XY),
        [("g(y", "g(x")],
    ),
    (
        OBTUSE, PROJECTION, by("obtuse_angle", FIRST, SECOND, THIRD, u="u", **PCY),
        [("C convex", "E convex"), ("in C", "in E"), ("C, y", "C, u")],
    ),
    (
        "D(u, y) >= D(p, y)", PROJECTION[:2], by("nearest", FIRST, SECOND, u="u", **PCY),
        [("in C", "in E"), ("u in", "2*u in")],
    ),
    (
        "D(u, y) >= D(p, y)", ["p = proj(C, y)", "u = proj(C, x)"],
        by("nearest", FIRST, by("projected", SECOND, p="u", C="C", y="x"), u="u", **PCY), [("C, x", "E, x")],
    ),
]  # fmt: skip


@pytest.mark.parametrize(("fact", "hypotheses", "source", "changes"), STEPS)
def test_each_rule_needs_its_premises(fact, hypotheses, source, changes):
    argument, reason = case(step("given", fact, source)), f"{NO_FACT}|{UNKNOWN}|lie in the domain"
    accepted(fact, hypotheses, argument)
    for old, new in changes:
        refused(reason, fact, [line.replace(old, new) for line in hypotheses], argument)
    refused(reason, fact, hypotheses, argument, unneeded=hypotheses[:1])
    if "rule" in source:
        refused(NO_FACT, fact, hypotheses, case(step("given", fact, source | {"from": source["from"][:-1]})))
        refused("fewer premises", fact, hypotheses, case(step("given", fact, source | {"from": source["from"] * 2})))


def test_the_rules_without_premises():
    accepted("D(x, y) >= 0", [], case(young()))
    accepted("2 > 0", [], case(positive("2")))
    for fact in ("D(x, y) = 0", "D(x, y) <= 0", "D(y, x) >= 1", "D_f(x, y) >= 0"):
        refused(NO_FACT, fact, [], case(step("young", fact, **XY)))
    refused(NO_FACT, "t > 0", [], case(step("positive", "t > 0")))
    refused("no rule 'obvious'", "t > 0", [], case(step("obvious", "t > 0")))


def test_a_fact_has_no_point_or_gradient_that_need_not_exist():
    refused(UNKNOWN, "D(x, y) >= 0", [], case(young(), young("u", "u")))
    refused(UNKNOWN, "D(x, y) >= 0", ["u = 2*x - y"], case(young(), young("u", "u")))
    refused(UNKNOWN, "D(x, y) >= 0", ["f(u) = 0"], case(young(), young("u", "u")), unneeded=["f(u) = 0"])
    refused(UNKNOWN, "f(x) >= f(y)", ["f convex"], case(step("tangent", TANGENT, FIRST, f="f", **XY)))
    refused("wrong kind", "D(x, y) >= 0", [], case(young(times="x")))
    refused("not a scalar", "D(x, y) >= 0", [], case(young(times="h(x)")))
    refused("not a comparison", "D(x, y) >= 0", [], case(step("given", "x = y", FIRST)))
    refused("not among the hypotheses", "D(x, y) >= 0", [], case(young()), unneeded=["t > 0"])
    refused("not among the hypotheses", "e[k] = e[k]", ["k >= 1"], case(at="k"), unneeded=["k >= 1"])


@pytest.mark.parametrize(
    ("reason", "source"),
    [
        ("one point", by("young", x="2*x - y", y="y")),
        ("one point", by("young", x="0", y="y")),
        ("expected an operator", by("young", x="x) + h(x", y="y")),
        ("lie in the domain", by("young", x="u", y="y")),
        ("one point", by("dual_difference", z="grad h(x)", w="phi(y)")),
        ("one point", by("dual_difference", z="grad g(x)", w="phi(y)")),
        ("lie in the domain", by("dual_difference", z="s", w="phi(y)")),
        ("have a gradient", by("tangent", FIRST, f="f", **XY)),
        ("have a gradient", by("same_gradient", f="f + g", **XY)),
        ("not a scalar", by("subgradient_multiple", s="s", f="f", x="x", t="1 + f(x)")),
        ("wrong kind", by("primal_zero", v="s", w="s")),
        ("wrong kind", by("projected", p="x", C="0", y="y")),
        ("not a row of A", by("along_a", w="s", a="b")),
        ("not a row of A", by("along_a", w="s", a="A")),
        ("other variables", by("young", x="x")),
        ("other variables", by("young", h="g", **XY)),
    ],
)
def test_a_value_must_fit_its_variable(reason, source):
    hypotheses = ["f convex", "u = 2*x - y", "grad g(x) = 2*s", "f(x) <= f(y)"]
    refused(reason, "0 >= 0", hypotheses, case(step("given", "0 >= 0", source)))


def test_a_subgradient_of_a_sum_needs_shares_that_are_not_negative():
    hypotheses = ["f + t*g convex", "s in subgrad g(y)", "t >= 0"]
    multiple = by("subgradient_multiple", SECOND, s="s", f="g", t="t", x="y")
    fact = step("tangent_of_sum", ROUGH, multiple, FIRST, s="t*s", g="t*g", f="f", **XY)
    accepted(ROUGH, hypotheses, case(fact, ranges=[THIRD]))
    refused("needs the premise 't >= 0'", ROUGH, hypotheses, case(fact))
    refused(NO_FACT, ROUGH, hypotheses, case(fact | {"from": [SECOND, FIRST]}, ranges=[THIRD]))
    refused(NO_FACT, ROUGH, [hypotheses[0], "s in subgrad g(x)", "t > 0"], case(fact, ranges=[THIRD]))


def test_a_slope_is_new_and_belongs_to_one_function_at_one_point():
    def exists(x):
        return by("subgradient_exists", FIRST, f="f", s="s", x=x)

    def tangent(x, y, source=None):
        fact = f"f({x}) >= f({y}) + dot(s, {x} - {y})"
        return step("subgradient", fact, source or {"new": "s"}, s="s", f="f", x=x, y=y)

    mean = step("primal_zero", "dot(x + y - 2*m, s) = 0", SECOND, v="x + y - 2*m", w="s")
    argument = case(tangent("x", "m"), tangent("y", "m"), mean, new=[exists("m")])
    accepted("2*f(m) <= f(x) + f(y)", ["f convex", "x + y = 2*m"], argument)
    refused(NO_FACT, "2*f(m) <= f(x) + f(y)", ["f concave", "x + y = 2*m"], argument)
    linear = "f(x) >= f(y) + dot(s, x - y)"
    refused("not a new name", linear, ["f convex"], case(tangent("x", "y"), new=[exists("y")]))
    refused("new name of its own", linear, ["f convex"], case(tangent("x", "y", exists("y"))))
    refused("has not been brought in", linear, ["f convex"], case(tangent("x", "y")))
    twice = tangent("x", "y"), tangent("y", "x")
    refused(NO_FACT, "f(x) = f(y)", ["f convex"], case(*twice, new=[exists("y")]))
    refused("not a new name", "f(x) = f(y)", ["f convex"], case(*twice, new=[exists("y"), exists("x")]))
    refused("nothing new", "f(x) = f(y)", [], case(new=[by("young", **XY)]))


def test_a_new_vector_may_not_depend_on_itself(monkeypatch):
    """Some v is u + w, whatever u is. With v for u, w would be orthogonal to any z."""
    monkeypatch.setitem(RULES, "named", Rule("named", [], gives="dot(v - u - w, z) = 0", new="v"))

    def argument(u):
        zero = step("given", f"dot(v - {u} - w, z) = 0", {"new": "v"}, times="-1")
        return case(zero, new=[by("named", v="v", u=u, w="w", z="z")])

    refused(NO_SUM, "dot(w, z) = 0", [], argument("w"))
    refused(UNKNOWN, "dot(w, z) = 0", [], argument("v"))


@pytest.mark.parametrize(
    "rule",
    [
        Rule("two", ["x, y in P"], gives="x - y in null(A)"),
        Rule("namesake", ["a in null(a)"], gives="a = 0"),
        Rule("indexed", [], gives="D(x[0], y) >= 0"),
        Rule("used", ["s in subgrad f(x)"], gives="s = grad f(x)", new="s"),
        Rule("point", [], gives="p = proj(C, y)", new="p"),
        Rule("scalar", [], gives="t > 0", new="t"),
    ],
    ids=lambda rule: rule.name,
)
def test_a_rule_that_the_checker_would_misread_is_refused(rule):
    with pytest.raises(NotEstablished, match=f"the rule {rule.name}"):
        _ = rule.variables


def test_the_steps_add_up_with_the_right_signs():
    refused(NO_SUM, "D(x, y) >= 1", [], case(young()))
    refused(NO_SUM, "t*D(x, y) >= 0", [], case(young()))
    refused(NO_SIGN, "D(x, y) <= 0", [], case(young(times="-1")))
    refused(NO_SIGN, "D(x, y) = 0", [], case(young()))
    refused(NO_SIGN, "D(x, y) = 0", [], case() | {"parts": [{"steps": [young()]}, {"steps": [young(times="-1")]}]})
    unequal = [step("given", "s != 0", given(0)), step("given", "t != 0", given(1))]
    refused(NO_SIGN, "s + t != 0", ["s != 0", "t != 0"], case(*unequal))


@pytest.mark.parametrize(
    ("value", "honest", "forged", "reason"),
    [
        ("t", "t > 0", "t >= 0", NO_SIGN),
        ("t*(1 - t)", "0 < t < 1", "0 < t <= 1", NO_SIGN),
        ("(2*t - 1)^2", "t != 1/2", "0 <= t <= 1", NO_SIGN),
        ("t^3", "t > 0", "t != 0", NO_SIGN),
        ("1/t", "t > 0", "t >= 0", DIVIDES),
        ("t/t", "t != 0", "t <= 1", DIVIDES),
        ("t^-2", "1/t < 1", "t < 1", DIVIDES),
        ("1/(2*t - 1)^2", "t > 1/2", "0 <= t <= 1", DIVIDES),
        ("t^k", "t > 0", "t >= 0", NO_SIGN),
        ("t^k", "t > 0", "t < 0", NO_SIGN),
        ("t^(2*k - 2)", "t != 0", "t >= 0", DIVIDES),
        ("t^(-2*k)", "t != 0", "t >= 0", DIVIDES),
        ("1 + 1/t - 1/t", "t > 0", "t = 0", DIVIDES),
    ],
)
def test_a_sign_holds_at_the_ends_and_at_single_points(value, honest, forged, reason):
    argument = case(positive(value), at="k", ranges=[given(0)])
    accepted(f"{value} > 0", [honest], argument)
    refused(reason, f"{value} > 0", [forged], argument)


def test_k_may_be_0():
    accepted("1/k > 0*e[k]", ["k >= 1"], case(positive("1/k"), at="k", least=1))
    refused(DIVIDES, "1/k > 0*e[k]", [], case(positive("1/k"), at="k"))
    refused(NO_SIGN, "k > 0*e[k]", [], case(positive("k"), at="k"))


def test_a_sign_from_a_sum_of_products():
    def argument(shows, *terms):
        return case(young(times="t^2 - t + 1"), signs=[{"shows": shows, "terms": list(terms)}])

    statement = "(t^2 - t + 1)*D(x, y) >= 0"
    accepted(statement, [], argument("t^2 - t + 1 > 0", ["(t - 1/2)^2"], ["3/4"]))
    refused("terms do not add up", statement, [], argument("t^2 - t + 1 > 0", ["(t - 1/2)^2"], ["1"]))
    refused("terms do not add up", statement, [], argument("D(x, y) + 1 >= 0", ["1"]))
    refused("signs of the terms", statement, [], argument("t^2 - t + 1 > 0", ["t", "t - 1"], ["1"]))
    refused("signs of the terms", statement, [], argument("t^2 > 0", ["t", "t"]))
    refused(DIVIDES, statement, [], argument("1 > 0", ["t", "1/t"]))
    refused("scalars alone", statement, ["D(x, y) >= t"], case(ranges=[given(0)]))


def test_a_split_covers_the_range_and_its_branches_share_nothing():
    def split(*branches, on="t"):
        return case(split=on, branches=list(branches), ranges=[given(0)])

    statement, below, rest = "t*D(x, y) >= 0", {"when": "<", "signs": []}, branch(young(times="t"), when=">=")
    accepted(statement, ["t >= 0"], split(below, rest))
    refused("not shown to be empty", statement, ["t >= -1"], split(below, rest))
    refused("branch is missing", statement, ["t >= 0"], split(below, rest | {"when": ">"}))
    refused("branch is missing", statement, ["t >= 0"], split())
    refused(NO_SIGN, statement, ["t >= -1"], split(rest, rest | {"when": "<"}))
    refused(DIVIDES, statement, ["t >= 0"], split(below, rest, on="1/t"))


FALLS, BELOW = "e[k+1] <= e[k]", "e[k] <= e[0]"
INDUCTION = case(step("given", BELOW, lemma("k")), step("given", FALLS, given(0, "k")), at="k+1")
CONCLUSION = case(step("given", BELOW, lemma("k")), at="k")


def falling(*cases, **more):
    return [{"shows": BELOW, "from": 0, "reach": 0, "cases": list(cases or [case(), INDUCTION]), **more}]


def test_induction_needs_its_base_and_only_earlier_steps():
    accepted(BELOW, [FALLS], CONCLUSION, lemmas=falling())
    circle = step("given", "e[k+1] <= e[0]", lemma("k+1"))
    for reason, cases in [
        ("steps from 0 on have no case", [INDUCTION]),
        ("steps from 1 on have no case", [case(), INDUCTION | {"least": 1}]),
        ("steps from 1 on have no case", [case(), case(at="1")]),
        ("step 0 has no case", [case(at="1"), INDUCTION]),
        ("step 1 has no case", [case(), case(), INDUCTION | {"least": 1}]),
        (NOT_HERE, [CONCLUSION]),
        (NOT_HERE, [case(), case(circle, at="k+1")]),
        (NOT_HERE, [case(), case(circle | lemma("k+2"), at="k+1")]),
        (NOT_HERE, [case(), case(circle | lemma("1"), at="k+1")]),
        (NOT_HERE, [case(), case(circle | lemma("k-1"), at="k+1")]),
        (NOT_HERE, [case(step("given", BELOW, lemma("0"))), INDUCTION]),
        (NOT_HERE, [case(step("given", BELOW, lemma("k-1"))), INDUCTION]),
    ]:
        refused(reason, BELOW, [FALLS], CONCLUSION, lemmas=falling(*cases))
    refused("steps from 0 on have no case", BELOW, [], case())


def test_a_lemma_is_used_only_where_it_was_shown():
    late = falling(case(step("given", "e[1] <= e[0]", given(0)), at="1"), INDUCTION | {"least": 1}, **{"from": 1})
    accepted(BELOW, [FALLS, "k >= 1"], CONCLUSION | {"least": 1}, lemmas=late)
    refused(NOT_HERE, BELOW, [FALLS], CONCLUSION, lemmas=late)
    for reach in (None, -2, 1):
        refused(NOT_HERE, BELOW, [FALLS], CONCLUSION, lemmas=falling(reach=reach))


def test_a_hypothesis_holds_from_0_up_to_the_horizon():
    def argument(fact, at):
        return case(step("given", fact, given(0, at)), at="k")

    accepted("e[k] >= 0", ["e[k] >= 0"], argument("e[k] >= 0", "k"))
    for hypothesis in ("e[k] >= 0*e[k+1]", "e[k] >= 0*e[1]", "e[k] >= sum(i < k + 2, 0*e[i])"):
        cited = case(step("given", hypothesis, given(0, "k"), times="0"), at="k")
        accepted("0*e[k] >= 0", [hypothesis], cited)
        with pytest.raises(NotEstablished, match=NOT_HERE):
            check_proof(read_claim("0*e[k] >= 0", [hypothesis], is_cut_off=True), proof(cited))
    for hypothesis, at in [
        ("e[k] >= 0*e[k-1]", "k"),
        ("e[k+1] >= 0", "k-1"),
        ("e[k] >= 0/k", "k"),
        ("e[k] >= 0", "k+1"),
        ("e[k] >= 0", "1"),
    ]:
        refused(NOT_HERE, "e[k] >= 0", [hypothesis], argument("e[k] >= 0", at))


@pytest.mark.parametrize(
    ("reason", "change"),
    [
        ("not a step", {"at": 0}),
        ("not a step", {"at": "2*k"}),
        ("small whole number", {"least": True}),
        ("small whole number", {"at": "k+1", "least": -1}),
        ("cited by its place", {"ranges": [given(-1)]}),
        ("cited by its place", {"ranges": [given(False)]}),
    ],
)
def test_steps_and_places_are_whole_numbers(reason, change):
    refused(reason, "e[k] = e[k]", ["t > 0"], case(at="k") | change)


def test_each_term_of_a_sum_is_defined():
    statement, cases = "0*sum(i < k, 1/t[i]) = 0", [case(), case(at="k+1", ranges=[given(0, "k")])]
    accepted(statement, ["t[k] > 0"], *cases)
    refused(DIVIDES, statement, ["t[k] >= 0"], *cases)
    refused(DIVIDES, statement, [], case(), case(at="k", least=1))
    refused("first step needs a case", statement, [], case(at="k"))
    refused("k is too small", "0*sum(i < k - 1, t[i]) = 0", [], case(at="k"))
    refused("k is too small", "0*sum(2 <= i < k, t[i]) = 0", [], case(at="k"))
    refused("a denominator is 0", "t[0] > 0", ["1/(1 - 1) > 0"], case(ranges=[given(0)]))


@pytest.mark.parametrize(
    ("square", "honest", "forged", "at"),
    [
        ("t^2", "e[k] <= 1/t", "e[k] <= t^k", "k-1"),
        ("t^2", "e[k] <= t^(-k - 1)", "e[k] <= t^(1 - k)", "k"),
        ("t^2", "e[k] <= t^(-k)", "e[k] <= 1/t^(k - 1)", "k"),
        ("t[k-1]^2", "sum(i < k, t[i]) >= 1/t[k]", "sum(i < k, 1/t[i]) >= e[k]", "k-1"),
    ],
)
def test_a_range_vouches_only_for_the_divisors_of_its_own_text(square, honest, forged, at):
    statement, argument = f"{square} + 0*e[k] > 0", case(positive(square), at="k", least=1, ranges=[given(0, at)])
    refused(DIVIDES, statement, [forged, "k >= 1"], argument)
    accepted(statement, [honest, "k >= 1"], argument)


def test_a_lemma_does_not_vouch_for_the_divisors_in_its_sums():
    empty = {"shows": "0*sum(i < k, 1/t[i]) = 0", "from": 0, "reach": None, "cases": [case(at="k")]}
    refused(DIVIDES, "t[0]^2 > 0", [], case(positive("t[0]^2"), ranges=[lemma("1")]), lemmas=[empty])


def test_two_points_are_equal_if_their_divergence_is_not_positive():
    argument = case(step("given", "D(x, y) <= 0", FIRST), by={"premise": "D(x, y) <= 0", **by("equal_points", **XY)})
    accepted("x = y", ["D(x, y) <= 0"], argument)
    accepted("y = x", ["D(x, y) <= 0"], argument)
    for statement in ("x = 2*y", "x - y in null(A)", "grad f(x) = grad f(y)", "x = u"):
        refused(NO_FACT, statement, ["D(x, y) <= 0"], argument)
    refused(NO_FACT, "x = y", ["D(x, y) <= 1"], case(young(), by=argument["by"] | {"premise": "D(x, y) >= 0"}))
    refused(NO_SUM, "x = y", ["D(x, y) <= 1"], case(young(), by=argument["by"]))
    refused("only to a comparison", "x = y", ["D(x, y) <= 0"], case(step("given", "D(x, y) <= 0", FIRST)))


def test_a_mean_is_one_of_its_points_only_at_the_end_of_the_range():
    argument = case(step("same_value", "f(m) = f(x)", FIRST, f="f", x="m", y="x"), ranges=[given(1)])
    accepted("f(m) = f(x)", ["m = t*x + (1 - t)*y", "t = 1"], argument)
    for forged in ("t >= 1", "t = 0", "t = -1"):
        refused(NO_FACT, "f(m) = f(x)", ["m = t*x + (1 - t)*y", forged], argument)


def test_a_probe_is_a_new_vector():
    argument = case(step("orthogonal", "dot(x, w) = 0", FIRST, by("along_a", SECOND, w="w", a="a"), v="x", w="w"))
    accepted("x in null(a)", ["x in null(A)"], argument, probe="w")
    refused(NO_FACT, "x in null(A)", ["x in null(a)"], argument, probe="w")
    refused(NO_FACT, "x in row(b)", ["x in null(A)"], argument, probe="w")
    refused("not a new name", "x in null(A)", ["dot(x, w) = 0"], argument, probe="w")
    refused("not a new name", "x in null(A)", [], argument, probe="0")
    refused("may not have an index", "x in null(a[k])", ["x in null(A)"], argument, probe="w")
    refused("about vectors", "t >= 0", [], argument, probe="w")


def test_a_contradiction():
    def check(hypotheses, argument, k=0, points=()):
        evidence = {"k": k, "points": points, "lemmas": [], "cases": [argument]}
        return check_contradiction(read_claim("e[k] >= 0", hypotheses), evidence)

    late = case(step("given", "0 >= 1", given(0, "2")))
    flat = case(step("tangent", "D(p, q) <= 0", FIRST, f="-h", x="p", y="q"))
    flat["by"] = {"premise": "D(p, q) <= 0", **by("equal_points", x="p", y="q")}
    assert check(["k <= 1 + 0*e[k]"], late, k=2).contradiction == (2, [])
    assert check(["h concave"], flat, points=["p", "q"]).contradiction == (0, ["p", "q"])
    for reason, arguments in [
        (NOT_HERE, (["k <= 1 + 0*e[k]"], late, 1)),
        (NO_FACT, (["k <= 2 + 0*e[k]"], late, 2)),
        ("small whole number", (["k >= 1"], case(), 0)),
        ("two different names", ([], case(), 0, ["p", "p"])),
        ("two different names", ([], case(), 0, ["p"])),
        ("not a new name", (["D(p, q) <= 0"], case(step("given", "D(p, q) <= 0", given(0))), 0, ["p", "q"])),
    ]:
        with pytest.raises((NotEstablished, InputError), match=reason):
            check(*arguments)


@pytest.mark.parametrize(
    ("reason", "zero"),
    [
        ("too large", "(2^200)^200"),
        ("too large", "(t^200)^3"),
        ("too large", "(a + b + c + d)^100"),
        ("too many terms", "t*(" + " + ".join(f"{name}*(1 + t)^99" for name in "abcdefgjlmn") + ")"),
        ("more than 64 scalars", "sum(i < 65, t[i])"),
        ("too long to write out", "sum(i < 200, " + "+".join("1" * 30) + ")"),
    ],
    ids=lambda text: text[:20],
)
def test_limits(reason, zero, monkeypatch):
    monkeypatch.setattr("youngverify.kernel.logic.language.meaning._MOST_PARTS", 5_000)  # the real one takes seconds
    refused(reason, f"0*({zero}) = 0", [], case())


def test_the_limit_on_factoring():
    hard = "(a^199 + b^198*c + d^197 + e^150*a + 1)*(a^197*b + c^198 + d^199 + e^190*b + 2) > 0"
    refused("too large to factor", "t > 0", [hard], case(ranges=[given(0)]))


def test_the_limit_on_nested_steps():
    source = FIRST
    for _ in range(50):
        source = by("subgradient_multiple", source, s="s", f="f", x="y", t="1")
    fact = "f(x) >= f(y) + dot(s, x - y)"
    argument = case(step("subgradient", fact, source, s="s", f="f", **XY))
    refused("nested too deeply", fact, ["s in subgrad f(y)"], argument)


def places_in(value, path=()):
    yield path
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield from places_in(value[key], (*path, key))


@pytest.mark.parametrize(("bound", "other"), [("e[0]", "e[0]/2"), ("e[0]/2", "e[0]")])
def test_no_json_value_makes_the_check_crash_or_accept_the_opposite(bound, other):
    document = json.loads(json.dumps(prove(f"e[k] <= {bound}", [FALLS]).to_dict()))
    assert check_document(document).accepted
    assert "later format" in check(document | {"format": "youngverify-claims/1"}).reason
    document["claims"][0]["statement"] = f"e[k] <= {other}"
    for *path, last in places_in(document["claims"][0]["evidence"], ("claims", 0, "evidence")):
        for value in (None, True, 0.5, 10**30, "k", [], {}):
            forged = part = deepcopy(document)
            for key in path:
                part = part[key]
            part[last] = value
            assert check_document(forged).verdict == "rejected"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-t^2", -9), ("2^k + 1", 17), ("2^k*t", 48), ("t^-1*6", 2), ("12/t/2", 2), ("12/t*2", 8), ("2t^2", 18),
        ("2(t + 1)", 8), ("1 - t - 1", -3), ("0^0", 1), ("(-1)^(2k + 1)", -1), ("2^(5 - k)", 2), ("2γ", 6),
        ("sum(i < k, i)", 6), ("sum(i <= k, i)", 10), ("sum(1 < i <= k, 1)", 3), ("sum(1 <= i < k + 1, 2^i)", 30),
        ("sum(i < k - 9, 1)", 0), ("1/2 sum(t < k, t) + t", 6),
    ],
)  # fmt: skip
def test_the_value_where_k_is_4_and_each_scalar_is_3(text, value):
    theorem = read_claim(f"{text} >= 0*e[k]", [])
    [found] = Reader(theorem, lambda _: Ratio.of(3), bool).line(theorem.goal, Index(False, 4))
    assert found.excess.scalar == Ratio.of(value)


@pytest.mark.parametrize("name", ["h", "f", "k", "L", "C", "sum", "grad", "convex", "proj", "a", "D_f", "exp"])
def test_in_a_basic_claim_any_name_is_a_point(name):
    claim = read_claim(f"1/2 D({name}, y) >= 0", [f"y = 1/2 {name}"])
    points = [text.rstrip("'") for (text, _), kind in claim.kinds.items() if kind == "primal"]
    assert (points, len(claim.kinds)) == ([name, "y"], 3)


@pytest.mark.parametrize(
    ("message", "lines"),
    [
        ("two ways", ["gamma <= 1/2L"]),
        ("two ways", ["e[k] <= 1/2(k + 1)"]),
        ("two ways", ["e[k] <= rho^2k"]),
        ("two ways", ["e[k] <= rho^-2k"]),
        ("factorials", ["e[k]*k! = 1"]),
        ("exp is not in the language", ["exp(x) >= 0"]),
        ("exp is not in the language", ["grad exp(x) = 0"]),
        ("abs is not in the language", ["s = 0", "s in subgrad abs(x)"]),
        ("log is not in the language", ["t = 1", "h + log convex"]),
        ("phi is not in the language", ["D_phi(x, y) >= 0"]),
        ("is written grad f", ["h'(x) = h'(y)"]),
        ("is written grad f", ["grad_h(x) = grad_h(y)"]),
        ("at k = 0 this has an index below 0; assume k >= 1", ["e[k] <= e[k-1]"]),
        ("assume k >= 2", ["e[k] <= e[k-2]", "k > 0"]),
        ("sum starts at an index below 0", ["sum(i < k, e[i-1]) = 0"]),
        ("sum starts at an index below 0", ["t = 1", "sum(i < 3, e[i-1]) = 0"]),
        ("only on its own i, not on k", ["sum(i < k, e[k]) = 0"]),
        ("inside a sum", ["sum(i < k, sum(j < i, 1)) = 0"]),
        ("as in sum", ["sum(i = 0, e[i]) = 0"]),
        ("give the step one name", ["e[n] = e[k]"]),
        ("an exponent is a whole number", ["t^(1/2) = 1"]),
        ("an index is a whole number from 0", ["e[2*k] = 0"]),
        ("an index is a whole number from 0", ["e[-1] = 0"]),
        ("limit of 200", ["e[201] = 0"]),
        ("a hypothesis on k must be like", ["e[k] = 0", "k^2 <= 5"]),
        ("may not change from step to step", ["t[k]^k = 1"]),
        ("not linear", ["f(x)*f(y) = 0"]),
        ("not linear", ["f(x)*x = y"]),
        ("only a scalar can divide", ["1/f(x) = 1"]),
        ("strict inequalities", ["f(x) > 0"]),
        ("only numbers have an order", ["f(x) = 0", "x <= y"]),
        ("cannot be combined", ["grad h(x) = x"]),
        ("x is a (primal point|number) elsewhere", ["f(x) = x^2"]),
        ("norms are not in the language", ["dot(x, x) >= f(x)"]),
        ("expected one point", ["f(x + y) = 0"]),
        ("hypothesis of its own", ["h(y) = dot(proj(C, y), z)"]),
        ("unknown function 'Dd'", ["Dd(x, y) = 0"]),
        ("word of the language", ["f(set) = 0"]),
        ("one of their rows", ["x[0] in null(M)"]),
        ("names a row here", ["a*x in null(a)"]),
        ("show one comparison", ["0 <= t <= 1"]),
        ("show one comparison", ["f convex"]),
        ("'in' or 'convex'", ["f(x)"]),
        ("at most 40 points", [" + ".join(f"f(x{i})" for i in range(41)) + " = 0"]),
        ("nested deeper", ["(" * 99 + "t" + ")" * 99 + " > 0"]),
        ("must be text", ["t > 0", 1]),
    ],
)
def test_errors_name_their_cause(message, lines):
    with pytest.raises(InputError, match=message):
        read_claim(lines[0], lines[1:])


def test_a_sum_is_no_point_even_if_the_check_of_kinds_let_it_by():
    theorem = read_claim("D(x, y) >= 0", [])
    with pytest.raises(NotEstablished, match="expected one point"):
        Reader(theorem, bool, bool).point(theorem.expression("x + y", "primal"), Index(False, 0))
