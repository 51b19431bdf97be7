"""A claim's evidence in words, whatever its kind."""

from youngverify.kernel.json_data import Document
from youngverify.report.blocks import Block
from youngverify.report.columns import block_lines
from youngverify.report.counterexamples import counterexample_blocks
from youngverify.report.proofs import proof_blocks
from youngverify.report.reading import instance_blocks, reading_blocks

Entry = Document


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


def evidence_blocks(entry: Entry) -> list[Block]:
    hint = entry["evidence"].get("hint")
    hints = [Block(f"Hint: {hint}")] if hint else []
    return [*reading_blocks(entry), *_blocks(entry), *instance_blocks(entry), *hints]


def _blocks(entry: Entry) -> list[Block]:
    evidence = entry["evidence"]
    kind = evidence["kind"]
    if kind in ("proof", "contradiction"):
        return proof_blocks(entry)
    if kind == "counterexample":
        return counterexample_blocks(entry)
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
    return whole + point + kept + ("" if kept == decimals else "…") + letter + exponent


def evidence_text(entry: Entry) -> list[str]:
    may_wrap = entry["evidence"]["kind"] in ("proof", "contradiction", "counterexample", "none")
    return [line for block in evidence_blocks(entry) for line in block_lines(block, may_wrap)]
