"""One cell of the scoreboard: a peer's answers to a family, against the certified ones."""

from collections.abc import Sequence
from statistics import median

from peers.calls import Answer

from youngverify import audit
from youngverify.solver.results.reference import Reference

WRONG = 1e-3  # of the largest entry: far looser than any peer's own tolerance


def cell(answers: Sequence[Answer], references: Sequence[Reference]) -> str:
    worst, normwise, wrong, declined = [], [], 0, 0
    for answer, reference in zip(answers, references, strict=True):
        if not answer.succeeded:
            declined += 1
            continue
        result = audit(reference, answer.x, rtol=0, atol=WRONG * float(max(map(abs, reference.x or [0]))))
        wrong += not result
        if reference.x:
            worst.append(result.digits)
            normwise.append(result.normwise_digits)
    digits = [f"{median(worst):.0f} / {median(normwise):.0f}"] if worst else []
    return ", ".join(digits + [f"**{wrong} wrong**"] * bool(wrong) + [f"{declined} declined"] * bool(declined))
