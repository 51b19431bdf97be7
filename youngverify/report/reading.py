"""In words: how a claim was read, and whether the hypotheses of a proved one can be met."""

from collections.abc import Sequence

from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.basic import primed_names
from youngverify.report.blocks import Block
from youngverify.report.wording import lookalikes, theorem_of

_NOUNS = {"primal": "point", "dual": "dual point", "number": "scalar", "function": "function", "set": "set"}


def _listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _formulas(texts: Sequence[str]) -> str:
    return _listed([f"`{text}`" for text in texts])


def _steps(steps: Document) -> str:
    """Such as "from step 1 on". Gaps at the start only put it off."""
    first = steps["from"]
    while first in steps["except"]:
        first += 1
    gaps = [str(gap) for gap in steps["except"] if gap > first]
    return f"from step {first} on, but not at {_listed(gaps)}" if gaps else f"from step {first} on"


def reading_blocks(entry: Document) -> list[Block]:
    reading = entry.get("reading")
    if not (reading and (reading["names"] or "step" in reading)):
        return []
    groups = {noun: [name for name, each in reading["names"].items() if each == kind] for kind, noun in _NOUNS.items()}
    kinds = [f"the {noun}{'s' if names[1:] else ''} {_formulas(names)}" for noun, names in groups.items() if names]
    sentence = f"Read with {'; '.join(kinds)}" if kinds else "Read"
    notes = [Block(f"Note: {name} is a name of its own, and not {term}.") for name, term in lookalikes(entry)]
    for word, name in primed_names([entry["statement"], *entry["given"]]).items():
        if name in reading["names"]:
            notes.append(
                Block(f"Your point {word} is written `{name}` here, since {word} is also a word of the language.")
            )
    if "step" not in reading:
        return [Block(f"{sentence}."), *notes]
    step, first = reading["step"], reading["from"]
    span = f"{first} <= {step} <= {reading['to']}" if "to" in reading else f"{step} >= {first}"
    sentence += f"; for every whole `{span}`."
    if any("[" not in name for name in reading["names"]):
        sentence += " Only a name with an index varies with the step."
    steps = {text: _steps(each) for text, each in reading["hypotheses"].items()}
    if len(set(steps.values())) > 1:
        blocks = [
            Block(sentence),
            Block("The hypotheses on the step hold as follows.", [("", *s) for s in steps.items()]),
        ]
    elif steps:
        blocks = [Block(f"{sentence} Each hypothesis on the step holds {min(steps.values())}.")]
    else:
        blocks = [Block(sentence)]
    if entry["verdict"] != "undecided" and (doubtful := theorem_of(entry).doubtful):
        meant = [f"{name}[{reading['step']}]" for name in doubtful]
        blocks.append(Block(f"The verdict is the same if {_formulas(doubtful)} should be {_formulas(meant)}."))
    return blocks + notes


def instance_blocks(entry: Document) -> list[Block]:
    if "instance" not in entry["evidence"]:
        return []
    if (instance := entry["evidence"]["instance"]) is None:
        return [Block("Warning: no instance of the hypotheses was found. If they have none, the claim says nothing.")]
    if coincidences := instance["coincidences"]:
        return [
            Block(
                "Warning: the hypotheses were seen to hold only in a trivial instance, "
                f"with {_formulas(coincidences)}. If they force that, the claim may say less than was meant."
            )
        ]
    steps = f" of {instance['steps']} steps" if entry["reading"].get("hypotheses") else ""
    return [Block(f"The hypotheses can be met: the kernel has checked an instance{steps} that is not trivial.")]
