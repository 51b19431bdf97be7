import pytest

from youngverify import InputError, check, prove
from youngverify.files.claims import read_claims
from youngverify.files.problem import read_file_or_example
from youngverify.prover.decide import claims_document, finding_for

CHAIN = [f"x{k} - x{k + 1} in null(A)" for k in range(5)] + [f"z{k} - z{k + 1} in row(a{k})" for k in range(5)]
TRUE = [
    ("S(x, z) >= 0", []),
    ("S(x,w) + S(y,z) >= S(y,w)", ["x, y in P", "z, w in D"]),
    ("S(xs, z) + S(x, zs) = S(x, z)", ["x, xs in P", "z, zs in D", "zs = phi(xs)"]),
    ("dot(x - y, phi(x) - phi(y)) <= 0", []),
    ("D(x, y) + D(y, x) = dot(y - x, phi(x) - phi(y))", []),
    ("dot(x - y, z - w) = 0", ["x - y in row(B)", "z - w in row(a)"]),
    ("dot(x0 - x5, z0 - z5) = 0", CHAIN),
    ("2*S(m, z) <= S(x, z) + S(y, z)", ["m = x/2 + y/2"]),
    ("x = y", ["D(x, y) <= 0"]),
    ("z - w in null(b)", ["z - w in row(A)"]),
]
FALSE = [
    ("S(x, z) <= 0", []),
    ("S(x, z) <= 1000000", []),
    ("D(x, y) = D(y, x)", []),
    ("D(x, w) <= D(x, y) + D(y, w)", []),
    ("S(x,w) + S(y,z) >= S(y,w)", ["x, y in P"]),
    ("dot(x - y, z - w) = 0", ["x - y in null(a1)", "z - w in row(a2)"]),
    ("dot(x - y, z - w) = 0", ["x - y in null(a)", "z, w in D"]),
    ("dot(x, z) >= 0", []),
    ("2*S(m, z) >= S(x, z) + S(y, z)", ["m = x/2 + y/2"]),
    ("x = y", ["x, y in P"]),
]


@pytest.mark.parametrize(
    ("statement", "given", "verdict"), [(*c, "proved") for c in TRUE] + [(*c, "refuted") for c in FALSE]
)
def test_known_claims_get_their_verdict_with_evidence_that_checks(statement, given, verdict):
    decision = prove(statement, given)
    assert decision.verdict == verdict
    assert check(decision).accepted


def test_a_proof_names_the_hypotheses_that_it_did_not_need():
    decision = prove("dot(x - y, z - w) = 0", ["x, y in P", "z, w in D", "S(x, z) <= 1"])
    assert decision.evidence["unneeded"] == ["S(x, z) <= 1"]
    assert "Not needed" in str(decision)


def test_contradictory_hypotheses_are_flagged_and_prove_nothing():
    decision = prove("D(x, y) = D(y, x)", ["S(x, z) <= -1"])
    assert (decision.verdict, decision.evidence["kind"]) == ("undecided", "contradiction")
    assert "contradict" in str(decision)


def test_a_counterexample_is_small():
    evidence = prove("D(x, y) = D(y, x)").evidence
    assert evidence["n"] == 1
    assert max(len(value) for point in evidence["points"].values() for value in point) <= 3


def verdicts(document):
    return {
        e["id"]: (e["verdict"], e["gaps"])
        for e in claims_document(list(map(finding_for, read_claims(document))))["claims"]
    }


@pytest.mark.usefixtures("shared_searches")
def test_the_shipped_claims():
    found = {name: verdict for name, (verdict, _) in verdicts(read_file_or_example("example:bregman", ".toml")).items()}
    assert found == {
        **dict.fromkeys(["three-point", "generalised-pythagoras", "mirror-descent"], "proved"),
        **dict.fromkeys(["symmetry", "triangle-inequality"], "refuted"),
    }


def test_a_gap_travels_along_what_claims_use():
    true = {"show": "S(x, z) >= 0"}
    found = verdicts({"a": {"show": "S(x, z) = 0"}, "b": true | {"uses": ["a"]}, "c": true | {"uses": ["b"]}})
    assert found == {"a": ("refuted", []), "b": ("undecided", ["a"]), "c": ("undecided", ["a"])}


def test_claims_may_not_use_each_other_in_a_circle():
    with pytest.raises(InputError, match="circle"):
        read_claims({name: {"show": "S(x, z) >= 0", "uses": [other]} for name, other in ("ab", "ba")})


def test_a_suggested_instance_cannot_refute_a_true_claim():
    suggested = {"phi": "itakura-saito", "n": 1, "points": {"x": [2], "z": [1]}}
    assert verdicts({"a": {"show": "S(x, z) >= 0", "try": suggested}})["a"][0] == "proved"
