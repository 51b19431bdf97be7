"""A claim's evidence in words, whatever its kind."""

from collections.abc import Sequence
from fractions import Fraction

from youngverify.kernel.json_data import Document
from youngverify.report.blocks import Block, matrix_rows, vector_text
from youngverify.report.columns import block_lines
from youngverify.report.inductions import proof_blocks
from youngverify.report.reading import instance_blocks, reading_blocks
from youngverify.report.runs import run_blocks

Entry = Document


_EXPANDED = "dot(x, z) - Phi(x) - Psi(z)"
_REASONS = {
    "young": "Young's inequality",
    "curve": "the pair lies on the curve",
    "given": "a hypothesis",
    "positive": "",
    "substitute": "one factor is zero",
}
_GENERATORS = {
    "itakura-saito": ("1/t", "log(t)"),
    "euclidean": ("-t", ""),
    "power(-1)": ("t^-2", ""),
    "power(1/2)": ("t^(-1/2)", ""),
}
_TRUST = {
    "proof": "the kernel",
    "counterexample": "the kernel",
    "contradiction": "the kernel",
    "decreasing": "the kernel",
    "rise": "the kernel",
    "instances": "sampling, which proves nothing beyond the instances counted",
    "experiment": "a numerical run in mpmath",
    "coq": "Coq, the axioms named, and that the statement in Coq says what the printed one does",
    "none": "nothing is claimed",
}


def heading(entry: Entry) -> str:
    return str(entry.get("about", {}).get("title") or entry["id"])


def trust(entry: Entry) -> str:
    evidence = entry["evidence"]
    if evidence["kind"] != "symbolic":
        return _TRUST[evidence["kind"]]
    return " and ".join([*evidence["trusts"], *(["the textbook rules named"] if evidence["rules"] else [])])


def coq_status(result: Document, version: str | None) -> str:
    """What Coq said of a result of the paper, if it ran."""
    theorem = result["theorem"]
    if "objection" in result:
        return f"Coq {version} did not accept {theorem}: {result['objection'].rstrip('.')}."
    if "axioms" not in result:
        return f"Its proof is {theorem} in Results.v. Coq did not run for this report."
    axioms = ", ".join(name.rpartition(".")[2] for name in result["axioms"])
    return f"Coq {version} accepted {theorem}. Axioms, all from its standard library: {axioms or 'none'}."


def _reason(step: Entry) -> str:
    if step["rule"] != "orthogonal":
        return _REASONS[step["rule"]]
    name = step["matrix"]
    return f"`row({name})` is orthogonal to `null({name})`"


def _sum(subject: str, steps: Sequence[Entry]) -> Block:
    if not steps:
        return Block(f"{subject} vanishes, once each `S(x, z)` is written as `{_EXPANDED}`.")
    rows = [(f"{'+' * (Fraction(s['multiplier']) > 0)}{s['multiplier']} *", s["fact"], _reason(s)) for s in steps]
    return Block(f"With `S(x, z) = {_EXPANDED}`, {subject[0].lower()}{subject[1:]} is the sum of", rows)


def _excess(relation: str) -> str:
    return "Right minus left" if relation == "<=" else "Left minus right"


def _proof(entry: Entry) -> list[Block]:
    evidence, blocks = entry["evidence"], []
    for lemma in evidence["lemmas"]:
        term = lemma["shows"].removesuffix(" <= 0")
        blocks += [_sum(f"Minus `{term}`", lemma["steps"]), Block(f"So `{term} = 0`, and that pair lies on the curve.")]
    if evidence["kind"] == "contradiction":
        return [
            Block("The hypotheses contradict each other, so they would imply anything."),
            *blocks,
            _sum("The number `-1`", evidence["steps"]),
        ]
    blocks += [_sum(_excess(part["relation"]), part["steps"]) for part in evidence["parts"]]
    if not evidence["parts"]:
        blocks.append(Block("The statement is now a linear combination of the known relations among the points."))
    if evidence["unneeded"]:
        blocks.append(Block("Not needed:", [("", text, "") for text in evidence["unneeded"]]))
    return blocks


def _counterexample(evidence: Entry) -> list[Block]:
    formula, potential = _GENERATORS.get(evidence["phi"], ("", ""))
    rows = [("phi =", formula or evidence["phi"], evidence["phi"] if formula else "")]
    if potential and any("Phi(" in text for text in evidence["values"].values()):
        rows.append(("Phi =", potential, ""))
    rows += matrix_rows(evidence)
    rows += [(f"{name} =", vector_text(values), "") for name, values in evidence["points"].items()]
    values = [(f"{name} =", text, "") for name, text in evidence["values"].items()]
    return [
        Block(f"A counterexample in dimension {evidence['n']}:", rows, may_flow=True),
        Block("It meets the hypotheses, but", values),
    ]


def evidence_blocks(entry: Entry) -> list[Block]:
    hint = entry["evidence"].get("hint")
    hints = [Block(f"Hint: {hint}")] if hint else []
    return [*reading_blocks(entry), *_blocks(entry), *instance_blocks(entry), *hints]


def _blocks(entry: Entry) -> list[Block]:
    evidence = entry["evidence"]
    kind = evidence["kind"]
    if kind in ("proof", "contradiction"):
        return proof_blocks(entry) if "cases" in evidence else _proof(entry)
    if kind == "counterexample":
        return run_blocks(entry) if "functions" in evidence else _counterexample(evidence)
    if kind == "decreasing":
        return [
            Block("The formula is analytic on the whole domain, and its derivative is negative but for isolated zeros.")
        ]
    if kind == "rise":
        return [Block(f"The formula {evidence['reason']}.")]
    if kind == "none":
        return [Block(evidence["reason"][0].upper() + evidence["reason"][1:] + ".")]
    blocks = [Block(line) for line in evidence["lines"]]
    if kind == "coq":
        return [Block("The verdict rests on the proof in Coq. Our own code was tried beside it:"), *blocks]
    if evidence.get("rules"):
        blocks.append(Block("Textbook rules used: " + "; ".join(evidence["rules"]) + "."))
    return blocks


def leading_digits(text: str, digits: int) -> str:
    """A decimal number cut after that many significant digits, but never before its point."""
    mantissa, letter, exponent = text.partition("e")
    whole, point, decimals = mantissa.partition(".")
    significant = len((whole + decimals).lstrip("-0"))
    kept = decimals[: max(1, len(decimals) - significant + digits)]
    return whole + point + kept + "…" * (kept != decimals) + letter + exponent


def evidence_text(entry: Entry) -> list[str]:
    may_wrap = entry["evidence"]["kind"] in ("proof", "contradiction", "counterexample", "none")
    return [line for block in evidence_blocks(entry) for line in block_lines(block, may_wrap)]
