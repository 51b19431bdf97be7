"""Proofs as youngverify-claims/2 has them. Each honest one was worked out by hand, and has forged twins."""

import json
import re
from copy import deepcopy

import pytest

from tests.kernel.test_theorems import case, given, places_in, proof
from tests.support import ROOT
from youngverify import check

NO_FACT = "does not follow by the rule|not known to be convex|needs the premise|not known to have a gradient"
CORPUS = json.loads((ROOT / "tests/data/formats/claims-2-corpus.json").read_text(encoding="utf-8"))


def step(rule, fact, *cited, times="1", **more):
    return {"rule": rule, "fact": fact, "from": list(cited), "multiplier": times, **more}


def checked(statement, hypotheses, argument, **more):
    hypotheses = [*hypotheses, "unused > 0"]  # version 2 has other proofs for claims without scalars or functions
    claim = {"id": "old", "statement": statement, "given": hypotheses, "verdict": "proved", "uses": [], "gaps": []}
    evidence = proof({"slopes": [], **argument}, **more)
    return check({"format": "youngverify-claims/2", "claims": [{**claim, "evidence": evidence}]})


def accepted(*claim, **more):
    result = checked(*claim, **more)
    assert result.accepted, result.reason


def refused(reason, *claim, **more):
    result = checked(*claim, **more)
    assert result.verdict == "rejected"
    assert re.search(f"^old: .*({reason})", result.reason)


TANGENT = "f(x) >= f(y) + dot(grad f(y), x - y)"
OBTUSE = "dot(grad h(p) - grad h(y), u - p) >= 0"
PROJECTION = ["p = proj(C, y)", "u in C", "C convex set"]
ROUGH = "f(x) + t*g(x) >= f(y) + t*g(y) + dot(grad f(y) + t*s, x - y)"
SMOOTH = {"function": "f", "factor": "u", "side": "primal"}
# A rule, a fact, the hypotheses that give it, and what else its step names; then changes after which it is false.
RULES = [
    ("given", "f(x) <= 1", ["f(x) <= 1"], {}, [("<=", ">="), ("1", "2"), ("x", "y")]),
    ("given", "t > 0", ["t > 0"], {}, [(">", ">="), (">", "!=")]),
    ("given", "f(x) = f(y)", ["x = y"], {"function": "f"}, [("y", "2*y"), ("y", "u"), ("x = y", "x - y in null(A)")]),
    ("given", "f(x) = f(y)", ["grad h(x) = grad h(y)"], {"function": "f"}, [("grad h", "grad f"), ("= ", "= -")]),
    ("substitute", "dot(x - y, z) = 0", ["x = y"], {"factor": "z", "side": "dual"}, [("x = y", "x - y in null(A)")]),
    ("orthogonal", "dot(x, z) = 0", ["x in null(a)", "z in row(a)"], {}, [("row(a)", "row(A)"), ("row(a", "row(a1")]),
    ("orthogonal", "dot(x, z) = 0", ["x in row(b)", "z in null(B)"], {}, [("null(B)", "null(b1)")]),
    ("orthogonal", "dot(x, z) = 0", ["x in row(b)", "z in row(a)"], {}, [("row(b)", "null(a1)")]),
    ("substitute", "dot(u, grad f(x) - grad f(y)) = 0", ["x = y"], SMOOTH, [("y", "2*y")]),
    ("orthogonal", "dot(x, z) = 0", ["x in null(a[0])", "z in row(a[0])"], {}, [("row(a[0", "row(a[1")]),
    ("orthogonal", "dot(x - y, z) = 0", ["x, y in P", "z in row(A)"], {}, [("x, y", "x"), ("row(A)", "D")]),
    ("convex", TANGENT, ["f convex"], {"convex": "f", "points": ["x", "y"]}, [("convex", "concave"), ("f ", "h + f ")]),
    ("subgradient", "g(x) >= g(y) + dot(s, x - y)", ["s in subgrad g(y)"], {"points": ["x"]}, [("(y", "(x")]),
    ("projection", OBTUSE, PROJECTION, {}, [("C convex", "E convex"), ("in C", "in E"), ("C, y", "C, u")]),
    ("nearest", "D(u, y) >= D(p, y)", PROJECTION[:2], {"points": ["u"]}, [("in C", "in E"), ("u in", "2*u in")]),
]


@pytest.mark.parametrize(("rule", "fact", "hypotheses", "more", "changes"), RULES)
def test_each_rule_needs_its_premises(rule, fact, hypotheses, more, changes):
    argument = case(step(rule, fact, *map(given, range(len(hypotheses))), **more))
    accepted(fact, hypotheses, argument)
    for old, new in changes:
        refused(NO_FACT, fact, [line.replace(old, new) for line in hypotheses], argument)
    refused(NO_FACT, fact, hypotheses, case(step(rule, fact, **more)))
    refused(NO_FACT, fact, hypotheses, argument, unneeded=hypotheses[:1])


def test_a_subgradient_of_a_sum_needs_shares_that_are_not_negative():
    hypotheses = ["f + t*g convex", "s in subgrad g(y)", "t >= 0"]
    fact = step("convex", ROUGH, given(0), given(1), convex="f + t*g", points=["x", "y"])
    accepted(ROUGH, hypotheses, case(fact, ranges=[given(2)]))
    refused(NO_FACT, ROUGH, hypotheses, case(fact))
    refused(NO_FACT, ROUGH, hypotheses, case(fact | {"from": [given(0)]}, ranges=[given(2)]))
    refused(NO_FACT, ROUGH, [hypotheses[0], "s in subgrad g(x)", "t > 0"], case(fact, ranges=[given(2)]))


def test_a_slope_is_new_and_belongs_to_one_function_at_one_point():
    def tangent(x, y, s="s"):
        return step("convex", f"f({x}) >= f({y}) + dot({s}, {x} - {y})", given(0), convex="f", points=[x, y], slope=s)

    mean = step("substitute", "dot(x + y - 2*m, s) = 0", given(1), factor="s", side="dual")
    argument = case(tangent("x", "m"), tangent("y", "m"), mean, slopes=["s"])
    accepted("2*f(m) <= f(x) + f(y)", ["f convex", "x + y = 2*m"], argument)
    linear = "f(x) >= f(y) + dot(s, x - y)"
    refused("not a new name", linear, ["f convex"], case(tangent("x", "y"), slopes=["s"]))
    refused("new name of its own", linear, ["f convex"], case(tangent("x", "y")))
    twice = case(tangent("x", "y"), tangent("y", "x"), slopes=["s"])
    refused("new name of its own", "f(x) = f(y)", ["f convex"], twice)


def test_several_subgradients_add_up():
    fact = "f(x) + 2*g(x) >= f(y) + 2*g(y) + dot(r + 2*s, x - y)"
    argument = case(step("convex", fact, *map(given, range(3)), convex="f + 2*g", points=["x", "y"]))
    accepted(fact, ["f + 2*g convex", "r in subgrad f(y)", "s in subgrad g(y)"], argument)
    refused(NO_FACT, fact, ["f + 2*g convex", "s in subgrad f(y)", "r in subgrad g(y)"], argument)


def test_a_mean_is_one_of_its_points_only_at_the_end_of_the_range():
    argument = case(step("given", "f(m) = f(x)", given(0), function="f"), ranges=[given(1)])
    accepted("f(m) = f(x)", ["m = t*x + (1 - t)*y", "t = 1"], argument)
    for forged in ("t >= 1", "t = 0", "t = -1"):
        refused(NO_FACT, "f(m) = f(x)", ["m = t*x + (1 - t)*y", forged], argument)


def test_two_points_are_equal_if_their_divergence_is_not_positive():
    argument = case(step("given", "D(x, y) <= 0", given(0)))
    for statement in ("x = y", "grad h(x) = grad h(y)"):
        accepted(statement, ["D(x, y) <= 0"], argument)
    for statement in ("x = 2*y", "x - y in null(A)", "grad f(x) = grad f(y)", "x = u", "x = y + u"):
        refused("does not follow|does not provide|only a comparison", statement, ["D(x, y) <= 0"], argument)


def test_the_rules_of_today_are_not_read_in_an_old_file():
    argument = case({**step("tangent", TANGENT, given(0)), "with": {"f": "f", "x": "x", "y": "y"}})
    refused("no rule 'tangent'", TANGENT, ["f convex"], argument)


def test_the_limit_on_vectors_in_subspaces():
    argument = case(step("orthogonal", "0 = 0", given(0)))
    refused("too many vectors", "0 = 0", [", ".join(f"x[{i}]" for i in range(50)) + " in P"], argument)


def test_no_stored_proof_survives_a_changed_multiplier_or_a_lost_citation():
    forged = []
    for claim in CORPUS["claims"]:
        paths = list(places_in(claim["evidence"])) if "cases" in claim["evidence"] else []
        for key in ("multiplier", "from"):
            for *path, _ in [path for path in paths if path[-1:] == (key,) and "steps" in path][-1:]:
                twin = deepcopy({**claim, "uses": [], "gaps": []})
                old = twin["evidence"]
                for part in path:
                    old = old[part]
                if old[key] and old["rule"] != "positive":  # whose multiplier may be known to be 0
                    old[key] = f"2*({old[key]})" if key == "multiplier" else []
                    forged.append(twin)
    assert len(forged) >= 40
    for twin in forged:
        assert check({**CORPUS, "claims": [twin]}).verdict == "rejected", twin["id"]
