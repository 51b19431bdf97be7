"""A proof of the wider language in words: each lemma, each case, and each fact with its multiplier."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from youngverify.kernel.json_data import Document
from youngverify.kernel.theorems.syntax import Node, Parser
from youngverify.kernel.theorems.theorem import has_term, mentions_the_step
from youngverify.report.blocks import Block, Row
from youngverify.report.wording import theorem_of, unused_names

_REASONS = {
    "young": "`h` is convex",
    "subgradient": "the subgradient inequality",
    "projection": "a projection on a convex set",
    "nearest": "the projection is nearest",
    "orthogonal": "a row space is orthogonal to its null space",
}
_SLACKS = "A fact in brackets stands for its slack: `b - a` for `[a <= b]` or `[b >= a]`, and `a - b` for `[a = b]`."
_SIGNS = {"<": "positive", ">": "positive", "<=": "not negative", ">=": "not negative", "=": "0", "!=": "not 0"}
_SHORT = 60  # the most characters of mathematics that stand inside a sentence


class _Goal(NamedTuple):
    relation: str
    lemma: int | None = None


class _Potential(NamedTuple):
    name: str
    value: str
    bound: str


class _Proof:
    def __init__(self, entry: Document) -> None:
        self._evidence, self._theorem = entry["evidence"], theorem_of(entry).to_prove()
        self._k = self._theorem.spelling.step
        self._lemmas, self._names = self._evidence["lemmas"], unused_names(entry, "VWE")
        self._potentials: dict[int, _Potential] = {}
        self._signs_said: set[str] = set()
        self._has_explained_slacks = False

    def _at(self, step: str) -> str:
        """A certificate always calls the step k."""
        return step.replace("k", self._k)

    def _source(self, cited: Document, goal: _Goal) -> str:
        if "lemma" in cited:
            return "the induction hypothesis" if cited["lemma"] == goal.lemma else f"({cited['lemma'] + 1})"
        is_stepped = any(line.is_stepped for line in self._theorem.hypotheses[cited["given"] :][:1])
        return f"the hypothesis at step `{self._at(cited['at'])}`" if is_stepped else "a hypothesis"

    def _reason(self, step: Document, goal: _Goal) -> str:
        if step["rule"] == "convex":
            return f"`{step['convex']}` is convex" + f", with a subgradient `{step.get('slope')}`" * ("slope" in step)
        if step["rule"] in _REASONS:
            return _REASONS[step["rule"]]
        source = self._source(step["from"][0], goal)
        if "function" in step:
            return f"the points are equal, by {source}"
        return f"one factor is 0, by {source}" if step["rule"] != "given" else "by " * (source[0] == "(") + source

    def _row(self, step: Document, goal: _Goal) -> Row:
        if step["rule"] == "positive":
            return "", step["multiplier"], "a scalar"
        fact, cited = step["fact"], step["from"]
        if step["rule"] == "given" and len(cited) == 1 and (known := self._potentials.get(cited[0].get("lemma"))):
            fact = f"{known.name}[{self._at(cited[0]['at'])}] <= {known.bound}"
        return f"{_bracketed(step['multiplier'])} *", f"[{fact}]", self._reason(step, goal)

    def _sum(self, subject: str, steps: Sequence[Document], goal: _Goal) -> list[Block]:
        if not steps:
            return [Block(_sentence(f"{subject} is 0."))]
        if [step["rule"] for step in steps] == ["positive"]:
            value, sign = steps[0]["multiplier"], _SIGNS[goal.relation]
            if len(value) > _SHORT:
                return [Block(_sentence(f"{subject} is this scalar, which is {sign}:"), [("", value, "")])]
            return [Block(_sentence(f"{subject} is `{value}`, which is {sign}."))]
        legend, self._has_explained_slacks = [Block(_SLACKS)] * (not self._has_explained_slacks), True
        rows = [self._row(step, goal) for step in steps]
        return [Block(_sentence(f"{subject} is{' the sum of' * bool(rows[1:])}"), rows), *legend]

    def _signs(self, lemmas: Sequence[Document], is_branch: bool) -> list[Block]:
        texts = [text for text in dict.fromkeys(map(_sign_text, lemmas)) if text and text not in self._signs_said]
        if not is_branch:
            self._signs_said.update(texts, (text.replace(" > 0", " >= 0") for text in texts))
        if sum(map(len, texts)) > _SHORT:
            return [Block("By what is known of the scalars,", [("", text, "") for text in texts])]
        return [Block(f"By what is known of the scalars, `{'` and `'.join(texts)}`.")] * bool(texts)

    def _argument(self, lead: str, argument: Document, goal: _Goal, conditions: Sequence[str] = ()) -> list[Block]:
        signs, blocks = self._signs(argument["signs"], bool(conditions)), []
        if "split" in argument:
            for branch in argument["branches"]:
                condition = f"`{argument['split']} {branch['when']} 0`"
                blocks += self._argument(lead, branch, goal, [*conditions, condition])
            return signs + blocks
        lead += f" if {' and '.join(conditions)}," * bool(conditions)
        if "parts" not in argument:
            return [*signs, Block(_sentence(f"{lead} no values of the scalars meet the hypotheses."))]
        parts = argument["parts"]
        divergence = re.fullmatch(r"minus ([DS]\(.*\))", parts[0]["of"])
        for part in parts:
            subject = f"minus `{divergence[1]}`" if divergence else part["of"]
            if self._evidence["kind"] == "contradiction" and not self._evidence["points"] and goal.lemma is None:
                subject = "the number `-1`"
            is_one_way = bool(divergence or parts[1:])
            blocks += self._sum(
                f"{lead} {subject}", part["steps"], goal._replace(relation=">=") if is_one_way else goal
            )
        if divergence:
            signs.append(Block(f"So `{divergence[1]} = 0`, and the two points are equal."))
        return blocks + signs + [Block("Neither is negative, so both are 0.")] * bool(parts[1:])

    def _cases(self, cases: Sequence[Document], goal: _Goal, opening: str = "") -> list[Block]:
        blocks = []
        for case in cases:
            beyond = f" >= {case['least']}" if case.get("least") else ""
            if "least" not in case:
                lead = f"at `{self._k} = {case['at']}`," * bool(cases[1:])
            elif case["at"] == "k":
                lead = f"for `{self._k}{beyond}`," * bool(beyond)
            else:
                lead = f"from `{self._k}{beyond}` to `{self._at(case['at']).replace('+', ' + ')}`,"
            blocks += self._argument(f"{opening} {lead}".strip(), case, goal)
        return blocks

    def _lemma(self, place: int, lemma: Document) -> list[Block]:
        shows, last, blocks = lemma["shows"], lemma["cases"][-1], []
        tree = Parser(shows, self._theorem.spelling).whole_line()[0]
        lead = f"For every `{self._k} >= {lemma['from']}`," if "least" in last else "Next," if place else "First,"
        if "least" in last and last["at"] != "k":
            lead = f"By induction, for every `{self._k} >= {lemma['from']}`,"
            if _bounds_a_potential(tree):
                sides = shows[: tree.position].strip(), shows[tree.position :].removeprefix("<=").strip()
                self._potentials[place] = potential = _Potential(next(self._names), *sides)
                blocks.append(Block("Take the potential", [(f"{potential.name}[{self._k}] =", potential.value, "")]))
                shows = f"{potential.name}[{self._k}] <= {potential.bound}"
        blocks.append(Block(lead, [(f"({place + 1})", shows, "")]))
        return blocks + self._cases(lemma["cases"], _Goal(tree.text, place))

    def _opening(self) -> list[Block]:
        evidence, [goal] = self._evidence, self._theorem.goal.assertions
        if evidence["kind"] == "contradiction":
            since = f" from `{self._k} = {evidence['k']}` on" * bool(evidence["k"])
            blocks = [Block(f"The hypotheses contradict each other{since}, so they would imply anything.")]
            points = "` and `".join(evidence["points"])
            return blocks + [Block(f"They force any two points `{points}` to be equal.")] * bool(points)
        if "probe" not in evidence:
            return []
        vector, probe = "left minus right", evidence["probe"]
        if goal.op == "subspace":
            vector, probe = "the vector", f"{probe} in {'row' if goal.text == 'null' else 'null'}({goal.args[1].text})"
        return [Block(f"It is enough that the inner product of {vector} with every `{probe}` is 0.")]

    def blocks(self) -> list[Block]:
        evidence, blocks = self._evidence, self._opening()
        for place, lemma in enumerate(self._lemmas):
            blocks += self._lemma(place, lemma)
        if self._is_the_last_lemma():
            blocks.append(Block("That is what was to be shown."))
        else:
            [tree] = self._theorem.goal.assertions
            relation = ">=" if evidence["kind"] == "contradiction" else tree.text if tree.op == "compare" else "="
            blocks += self._cases(evidence["cases"], _Goal(relation), "in the statement," * bool(self._lemmas))
        unneeded = [("", text, "") for text in evidence.get("unneeded", ())]
        return blocks + [Block("Not needed:", unneeded)] * bool(unneeded)

    def _is_the_last_lemma(self) -> bool:
        case, *others = self._evidence["cases"]
        if others or not self._lemmas:
            return False
        steps = [(s["rule"], s["multiplier"], s["from"]) for part in case.get("parts", ()) for s in part["steps"]]
        is_alike = re.sub(r"\s", "", self._lemmas[-1]["shows"]) == re.sub(r"\s", "", self._theorem.statement)
        is_cited_alone = steps == [("given", "1", [{"lemma": len(self._lemmas) - 1, "at": case["at"]}])]
        return is_alike or (is_cited_alone and "probe" in self._evidence)


def _bounds_a_potential(tree: Node) -> bool:
    if tree.text != "<=" or tree.args[0].op not in ("add", "mul"):
        return False
    return has_term(tree.args[0]) and mentions_the_step(tree.args[0]) and not mentions_the_step(tree.args[1])


def _sentence(text: str) -> str:
    text = text.strip()
    return text[0].upper() + text[1:]


def _bracketed(text: str) -> str:
    outside = text
    while (shorter := re.sub(r"\([^()]*\)", "", outside)) != outside:
        outside = shorter
    return f"({text})" if " " in outside else text


def _sign_text(lemma: Document) -> str:
    """With the terms that show the sign, if there are several. Nothing, where it is plain to see."""
    terms = ["*".join(map(_bracketed, term)) for term in lemma["terms"]]
    if all(re.fullmatch(r"[\w*\[\]]+", term) for term in terms):
        return ""
    match = re.fullmatch(r"(.*) (>=?) 0", lemma["shows"])
    return f"{match[1]} = {' + '.join(terms)} {match[2]} 0" if match and terms[1:] else str(lemma["shows"])


def proof_blocks(entry: Document) -> list[Block]:
    return _Proof(entry).blocks()
