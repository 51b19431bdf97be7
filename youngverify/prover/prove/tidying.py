"""A proof without what it does not need."""

from collections.abc import Callable, Iterator
from copy import deepcopy

from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.json_data import Document
from youngverify.prover.clock import require_time

Check = Callable[[Document], object]


def is_accepted(check: Check, evidence: Document) -> bool:
    require_time()
    try:
        check(evidence)
    except (NotEstablished, InputError):
        return False
    return True


def _sign_lists(argument: Document) -> Iterator[list[Document]]:
    for branch in argument.get("branches", ()):
        yield from _sign_lists(branch)
    yield argument["signs"]


def lean_case(case: Document, check: Check) -> Document:
    """Without the sign lemmas and the ranges that the kernel can do without."""
    case = deepcopy(case)
    hypotheses = [cited for cited in case["ranges"] if "given" in cited]
    if is_accepted(check, fewer := {**case, "ranges": hypotheses}):  # so that no lemma is kept for a trifle
        case = fewer
    for items in (*_sign_lists(case), case["ranges"]):
        kept, items[:] = list(items), []
        if not is_accepted(check, case):
            items[:] = kept
            for place in reversed(range(len(kept))):
                del items[place]
                if not is_accepted(check, case):
                    items.insert(place, kept[place])
    return case


def references(part: object) -> list[dict[str, int]]:
    """All the citations of hypotheses and lemmas in some part of a certificate."""
    if isinstance(part, list):
        return [cited for each in part for cited in references(each)]
    if not isinstance(part, dict):
        return []
    return [part] if "at" in part and part.keys() & {"given", "lemma"} else references(list(part.values()))


def without_idle_lemmas(evidence: Document) -> Document:
    evidence = dict(deepcopy(evidence))
    used = {cited["lemma"] for cited in references(evidence["cases"]) if "lemma" in cited}
    for place, lemma in reversed(list(enumerate(evidence["lemmas"]))):
        used |= {cited["lemma"] for cited in references(lemma["cases"]) if "lemma" in cited and place in used}
    places = {old: new for new, old in enumerate(sorted(used))}
    evidence["lemmas"] = [evidence["lemmas"][old] for old in places]
    everything = references([case for part in (*evidence["lemmas"], evidence) for case in part["cases"]])
    for cited in {id(each): each for each in everything if "lemma" in each}.values():
        cited["lemma"] = places[cited["lemma"]]
    return evidence
