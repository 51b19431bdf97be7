"""Certificates of claims, as the releases wrote them, with every rule and every kind of counterexample.

What a file holds is read from its JSON alone, so these tests do not depend on how the kernel is built.
"""

import json

import pytest

from tests.support import ROOT
from youngverify import check

STORED = ROOT / "tests/data/formats"

# Version 1, which has the first language only.
VERSION_1 = {
    "rule": {"given", "positive", "young", "curve", "substitute", "orthogonal"},
    "orthogonal by": {"A", "a", "b"},
    "proof": {"no part", "one part", "two parts", "one lemma", "several lemmas", "unneeded"},
    "relation": {"=", "<=", ">="},
    "contradiction": {"no lemma", "one lemma"},
    "generator": {
        *("itakura-saito", "euclidean", "kl", "logit", "log(1 + 1/t^2)"),
        *("power(1/2)", "power(-1)", "1/t", "t^(-3)"),
    },
    "counterexample": {"line", "higher dimension", "domain", "A", "B", "row a", "row b", "one row by two names"},
    "values": {"rational", "irrational", "vector"},
    "claim": {"proved", "refuted", "undecided", "no evidence", "uses", "gaps", "title"},
}

# What version 2 adds: the wider language.
VERSION_2 = {
    "rule": {
        *("given", "positive", "young", "convex", "subgradient"),
        *("projection", "nearest", "substitute", "orthogonal"),
    },
    "step": {"function", "slope", "points", "convex", "factor"},
    "side": {"primal", "dual"},
    "tangent from": {"gradient", "subgradient", "new slope"},
    "premise": {"given", "lemma"},
    "range": {"given", "lemma"},
    "cited at": {"fixed", "k", "k+", "k-"},
    "case at": {"fixed", "k", "k+"},
    "case": {"least above 0", "slopes", "signs", "split", "empty range", "one part", "two parts"},
    "branch": {"=", "!="},
    "lemma": {"induction", "base case", "two base cases", "cites a lemma", "from above 0", "equal points", "potential"},
    "reach": {None, 0, -1},
    "proof": {"no lemma", "one lemma", "several lemmas", "unneeded", "probe"},
    "contradiction": {"0 >= 1", "equal points", "at a later step"},
    "counterexample": {"line", "higher dimension", "A", "B", "row a", "row b", "hint", "later step"},
    "run has": {"scalars", "points", "functions", "sets", "psi"},
    "indexed": {"scalars", "points", "functions", "sets", "rows"},
    "function": {"smooth", "kink", "concave", "several pieces", "several coordinates"},
    "set": {"hull", "finite"},
    "values": {"rational", "vector"},
    "claim": {"proved", "refuted", "undecided", "no evidence", "uses", "gaps", "title", "source"},
    "first language": {"proof", "generator", "pieces"},
}


def stored(version):
    return json.loads((STORED / f"claims-{version}-corpus.json").read_text(encoding="utf-8"))


def those(topic, conditions):
    return {(topic, name) for name, holds in conditions.items() if holds}


def count(items, noun):
    return {0: f"no {noun}", 1: f"one {noun}"}.get(len(items), f"several {noun}s")


def parts(items):
    return ("no part", "one part", "two parts")[len(items)]


def step_kind(text):
    return "fixed" if text.isdigit() else text.rstrip("0123456789")


def in_claim(claim):
    evidence = claim["evidence"]
    yield "claim", claim["verdict"]
    yield from those("claim", {"no evidence": evidence["kind"] == "none", "uses": claim["uses"], "gaps": claim["gaps"]})
    yield from (("claim", key) for key in claim.get("about", {}))
    if evidence["kind"] == "counterexample":
        yield from in_counterexample(evidence)
    if evidence["kind"] == "proof":
        yield "proof", count(evidence["lemmas"], "lemma")
        yield from those("proof", {"unneeded": evidence["unneeded"], "probe": "probe" in evidence})


def in_counterexample(evidence):
    rows = evidence["rows"]
    yield "counterexample", "line" if evidence["n"] == 1 else "higher dimension"
    yield from those("counterexample", {key: evidence.get(key) for key in ("A", "B", "domain", "hint")})
    yield from (("counterexample", f"row {name[0]}") for name in rows)
    if len({(name[0], place) for name, place in rows.items()}) < len(rows):
        yield "counterexample", "one row by two names"
    for text in evidence["values"].values():
        yield "values", "vector" if text.startswith("(") else "irrational" if "Phi" in text else "rational"


def in_first_language(claim):
    evidence = claim["evidence"]
    if evidence["kind"] == "counterexample":
        yield "generator", evidence["phi"]
    if evidence["kind"] == "contradiction":
        yield "contradiction", count(evidence["lemmas"], "lemma")
    if evidence["kind"] == "proof":
        yield "proof", parts(evidence["parts"])
        yield from (("relation", part["relation"]) for part in evidence["parts"])
    for part in (evidence, *evidence.get("lemmas", []), *evidence.get("parts", [])):
        for step in part.get("steps", []):
            yield "rule", step["rule"]
            if "matrix" in step:
                yield "orthogonal by", step["matrix"][0]


def in_wider_language(claim):
    evidence = claim["evidence"]
    yield from those("first language", {"proof": "parts" in evidence, "generator": "phi" in evidence})
    if "functions" in evidence:
        yield from in_run(evidence)
        if evidence["points"] and not any(evidence[key] for key in ("scalars", "sets", "k")):
            yield from those("first language", {"pieces": list(evidence["functions"]) == ["h"]})
    if "cases" not in evidence:
        return
    if evidence["kind"] == "contradiction":
        yield "contradiction", "equal points" if evidence["points"] else "0 >= 1"
        yield from those("contradiction", {"at a later step": evidence["k"]})
    for place, lemma in enumerate(evidence["lemmas"]):
        yield from in_lemma(claim, place, lemma)
    for case in (case for proof in (evidence, *evidence["lemmas"]) for case in proof["cases"]):
        yield from in_case(case)


def in_lemma(claim, place, lemma):
    cited = {reference.get("lemma") for case in lemma["cases"] for _, reference in citations(case)} - {None}
    yield "reach", lemma["reach"]
    yield from those(
        "lemma",
        {
            "induction": place in cited,
            "cites a lemma": cited - {place},
            "base case": len(lemma["cases"]) == 2,
            "two base cases": len(lemma["cases"]) == 3,
            "from above 0": lemma["from"],
            "equal points": lemma["shows"] == "x = y",
            "potential": "D(u, x[k])" in lemma["shows"] and "D(u, x[k])" not in claim["statement"],
        },
    )


def arguments(argument):
    yield argument
    for branch in argument.get("branches", []):
        yield from arguments(branch)


def steps(case):
    return [step for argument in arguments(case) for part in argument.get("parts", []) for step in part["steps"]]


def citations(case):
    yield from (("range", reference) for reference in case["ranges"])
    yield from (("premise", reference) for step in steps(case) for reference in step["from"])


def in_case(case):
    yield "case at", step_kind(case["at"])
    yield from those("case", {"least above 0": case.get("least"), "slopes": case["slopes"], "signs": case["signs"]})
    for argument in arguments(case):
        if "when" in argument:
            yield "branch", argument["when"]
        if "parts" in argument:
            yield "case", parts(argument["parts"])
        else:
            yield "case", "split" if "split" in argument else "empty range"
    for use, reference in citations(case):
        yield use, "lemma" if "lemma" in reference else "given"
        yield "cited at", step_kind(reference["at"])
    for step in steps(case):
        yield "rule", step["rule"]
        yield "side", step.get("side")
        yield from (("step", key) for key in step)
        if step["rule"] == "convex":
            yield "tangent from", "new slope" if "slope" in step else "subgradient" if step["from"][1:] else "gradient"


def in_run(run):
    yield from those("counterexample", {"later step": run["k"]})
    yield from those("run has", {key: run[key] for key in ("scalars", "points", "functions", "sets")})
    yield from those("run has", {"psi": any(name.startswith("psi(") for name in run["points"])})
    yield from those("indexed", {key: any("[" in name for name in run[key]) for key in VERSION_2["indexed"]})
    yield from (("set", "hull" if region["hull"] else "finite") for region in run["sets"].values())
    for coordinates in run["functions"].values():
        yield from those("function", {"several coordinates": coordinates[1:]})
        for function in coordinates:
            slopes = function["slopes"]
            yield "function", "kink" if any(isinstance(slope, list) for slope in slopes) else "smooth"
            yield from those("function", {"concave": slopes == ["0", "-1"], "several pieces": slopes[2:]})


@pytest.mark.parametrize("version", [1, 2])
def test_each_stored_claim_is_accepted_with_its_verdict(version):
    document = stored(version)
    assert document["format"] == f"youngverify-claims/{version}"
    result = check(STORED / f"claims-{version}-corpus.json")
    assert result.accepted, result.reason
    with_evidence = [claim for claim in document["claims"] if claim["evidence"]["kind"] != "none"]
    assert len(result.checked) == len(with_evidence)
    for line, claim in zip(result.checked, with_evidence, strict=True):
        assert line.startswith(f"{claim['id']}: {claim['verdict']}")


@pytest.mark.parametrize("version", [1, 2])
def test_no_stored_evidence_is_accepted_for_the_opposite_verdict(version):
    document, opposite = stored(version), {"proved": "refuted", "refuted": "proved", "undecided": "proved"}
    for claim in document["claims"]:
        forged = {**claim, "verdict": opposite[claim["verdict"]], "uses": [], "gaps": []}
        assert check({**document, "claims": [forged]}).verdict == "rejected", claim["id"]


@pytest.mark.parametrize(
    ("version", "in_language", "expected"), [(1, in_first_language, VERSION_1), (2, in_wider_language, VERSION_2)]
)
def test_the_corpus_uses_every_rule_and_every_kind_of_evidence(version, in_language, expected):
    found = {feature for claim in stored(version)["claims"] for feature in (*in_claim(claim), *in_language(claim))}
    missing = {(topic, name) for topic, names in expected.items() for name in names} - found
    assert not missing
