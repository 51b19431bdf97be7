"""Facts as the steps of a certificate, each written as a paper would write it."""

from collections.abc import Sequence
from itertools import permutations

from youngverify.algebra.writing import Writer, joined
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language import forms
from youngverify.kernel.logic.language.forms import Comparison, Form, H, Item, Tag
from youngverify.kernel.logic.language.kinds import FUNCTION, PRIMAL
from youngverify.kernel.logic.language.ratios import ONE, Ratio
from youngverify.kernel.logic.language.syntax import GENERATOR, Node, Op
from youngverify.kernel.logic.language.theorem import kind_in
from youngverify.kernel.logic.rules import NO_STEP
from youngverify.prover.prove.facts import Fact, Goal
from youngverify.prover.prove.matching import Application, key_of

Used = Sequence[tuple[Fact, Ratio]]  # facts with their multipliers
_TURNED = str.maketrans("<>", "><")


class SumWriter:
    """What writes the end of one argument: its new vectors, its parts and its last rule."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._new: dict[str, Document] = {}

    def document(self, goal: Goal, parts: Sequence[Used]) -> Document:
        written: dict[str, object] = {"parts": [{"steps": self._steps(used)} for used in parts]}
        if self._new:
            written = {"new": list(self._new.values()), **written}
        if by := goal.by:
            premise = self._comparison(by, by.rule.premise_lines[0].assertions[0])
            written["by"] = {"premise": premise, "rule": by.rule.name, "with": self._texts(by)}
        return written

    def _steps(self, used: Used) -> list[Document]:
        """Equations that differ only in a free vector make a single step."""
        steps, merged = [], dict[object, tuple[Fact, Application, Form]]()
        for fact, weight in used:
            if fact.cited:
                steps.append(self._step(weight, self._writer.tree(fact.cited.node, fact.cited.step), fact.known.origin))
                continue
            application = fact.known.origin
            assert isinstance(application, Application)
            if fact.free:
                key = application.rule, key_of(v for name, v in application.values.items() if name != fact.free)
                _, _, vector = merged.get(key, (fact, application, Form()))
                merged[key] = fact, application, vector + application.values[fact.free].times(weight)
            else:
                steps.append(self._step(weight, self._fact(application), application))
        for fact, application, vector in merged.values():
            lead = next(iter(vector.values()))
            if any((c / lead).constant is None for c in vector.values()):
                lead = ONE
            whole = application.given({fact.free: vector.times(ONE / lead)})
            steps.append(self._step(lead, self._fact(whole), whole))
        return steps

    def _step(self, multiplier: Ratio, fact: str, origin: Document | Application) -> Document:
        return {"multiplier": self._writer.ratio(multiplier), "fact": fact, **self._source(origin)}

    def _source(self, origin: Document | Application) -> Document:
        if not isinstance(origin, Application):
            return origin
        texts, sources = self._texts(origin), [self._source(known.origin) for known in origin.sources]
        step = {"rule": origin.rule.name, "with": texts, "from": sources}
        if not origin.rule.new:
            return step
        self._new.setdefault(texts[origin.rule.new], step)
        return {"new": texts[origin.rule.new]}

    def _texts(self, application: Application) -> dict[str, str]:
        return self._writer.values(application.rule, application.values)

    def _fact(self, application: Application) -> str:
        """The rule's conclusion. Where a function is a multiple of h and a rest, that multiple makes a divergence."""
        [node], values = application.rule.conclusion.assertions, application.values
        functions = [name for name, variable in application.rule.variables.items() if variable.kind == FUNCTION]
        rest = {name: Form({f: c for f, c in values[name].items() if f != H}) for name in functions}
        plain = application.given(rest)
        whole, excess = _excess(application), _excess(plain)
        bend = _as_divergence(excess - whole, application.points) if excess else None
        if bend is None or ">" not in node.text:
            return self._comparison(application, node)
        factor, divergence = bend[0], self._writer.divergence(*bend[1])
        opposite = application.given({name: -form for name, form in rest.items()})
        is_negative = all(c.constant is not None and c.constant < 0 for form in rest.values() for c in form.values())
        if is_negative and _excess(opposite) == -excess:
            relation = node.text.translate(_TURNED)
            return self._comparison(opposite, node, relation, [self._writer.times(-factor, divergence)])
        return self._comparison(plain, node, node.text, [self._writer.times(factor, divergence)])

    def _comparison(self, application: Application, node: Node, relation: str = "", more: Sequence[str] = ()) -> str:
        """A comparison of the rule with the values put in, and with `more` terms on its right."""
        left, right = (self._terms(application, side) for side in node.args[:2])
        return f"{joined(left)} {relation or node.text} {joined([*right, *more])}"

    def _terms(self, application: Application, node: Node) -> list[str]:
        """Divergences and inner products stay whole. Terms that are 0 are left out."""
        writer, reader = self._writer, application.rule.reader(application.values, lambda divisor: None)
        if node.op == Op.ADD:
            return [term for part in node.args for term in self._terms(application, part)]
        if node.op == Op.D and node.args[0] == GENERATOR:
            return [writer.divergence(*(reader.point(point, NO_STEP) for point in node.args[1:]))]
        form = reader.form(node, NO_STEP)
        if node.op == Op.DOT and form:
            first, second = (writer.form(reader.form(part, NO_STEP)) for part in node.args[:2])
            return [f"dot({second}, {first})" if kind_in(node) == PRIMAL else f"dot({first}, {second})"]
        return [writer.form(Form({item: c})) for item, c in form.items()]


def _excess(application: Application) -> Form:
    rule = application.rule
    [comparison] = rule.reader(application.values, lambda divisor: None).line(rule.conclusion, NO_STEP)
    assert isinstance(comparison, Comparison)
    return comparison.excess


def _as_divergence(form: Form, points: Sequence[Item]) -> tuple[Ratio, tuple[Item, Item]] | None:
    """A factor and two points, if the form is that multiple of their divergence."""
    for x, y in permutations(points, 2):
        factor = form.get(Item(Tag.VALUE, (H, x)))
        if factor and form == forms.divergence(x, y).times(factor):
            return factor, (x, y)
    return None
