"""The kernel's rules in Coq: the statement of each, made from its data, and a term for each use of one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, assert_never

from youngverify.coq.names import Names
from youngverify.coq.rewriting import Source
from youngverify.coq.scalars import Scalars
from youngverify.coq.statement import Statement
from youngverify.coq.terms import Step, Terms
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.logic.language.forms import Comparison, Form, Tag
from youngverify.kernel.logic.language.kinds import DUAL, FUNCTION, NUMBER, PRIMAL, SET, Kind, side_of
from youngverify.kernel.logic.language.ratios import ONE
from youngverify.kernel.logic.language.signs import SIGNS
from youngverify.kernel.logic.language.syntax import Node, Op, Predicate
from youngverify.kernel.logic.language.theorem import kind_in
from youngverify.kernel.logic.proofs.derivation import Applied, Citation, Cited, New, Summed, Use
from youngverify.kernel.logic.rules import Rule, Variable, point_in

RELATION_NAMES = {"=": "eq", "<=": "le", ">=": "ge", "<": "lt", ">": "gt", "!=": "ne"}
_TYPES = {NUMBER: "R", PRIMAL: "vector", DUAL: "vector", FUNCTION: "vector -> R", SET: "vector -> Prop"}


def rule_text(rule: Rule) -> str:
    """The rule as a lemma, which its theory's lemma NAME_rule must prove as it stands. Proofs apply only this."""
    terms = Terms(rule.theorem, Names({name: name[0] for name in rule.theorem.kinds}))
    *premises, conclusion = trees = [line.assertions[0] for line in rule.theorem.hypotheses]
    binders = ["{setting : Setting}"]
    if any(tree.op in (Predicate.FEASIBLE, Predicate.SUBSPACE) for tree in trees):
        binders.append("{A : list vector}")
    binders += dict.fromkeys(
        f"{{{terms.base(side_of(tree))} : vector}}" for tree in trees if tree.op == Predicate.FEASIBLE
    )
    for name, variable in rule.variables.items():
        if name != rule.new:
            binders += _binders(terms.names, name, variable)
    binders += [f"(_ : {terms.assertion(tree, Step(''))})" for tree in premises]
    gives = terms.assertion(conclusion, Step(""))
    if rule.new:
        gives = f"exists {terms.names.of((rule.new, False))} : vector, {gives}"
    return f"Lemma {rule.name}'0 {' '.join(binders)} :\n  {gives}.\nProof. eapply {rule.name}_rule; eassumption. Qed."


def _binders(names: Names, text: str, variable: Variable) -> list[str]:
    """A variable and what the rule takes for granted of it. `Justifier` supplies the explicit ones."""
    name = text, False
    if variable.kind == Kind.ROW:
        row = names.row(name)
        if text.startswith("a"):
            return [f"{{{row} : vector}} (_ : In {row} A)"]
        return [f"{{{row} : vector}} {{B'{row}}} (_ : spans_null B'{row} A) (_ : In {row} B'{row})"]
    if variable.is_smooth:
        return [f"{{{names.of(name)} {names.gradient(name)}}} (_ : gradient {names.of(name)} {names.gradient(name)})"]
    binder = f"({names.of(name)} : {_TYPES[variable.kind]})"
    if variable.is_point:
        return [binder, f"(_ : {'inside' if variable.kind == PRIMAL else 'inside_dual'} {names.of(name)})"]
    return [binder]


class Term(NamedTuple):
    """A proof with holes. Each hole is an identity in the trees of the `sources`, or says that a point is inside."""

    text: str
    sources: tuple[Source, ...] = ()


class Justifier:
    """What writes the term for each use of an assertion, in one branch of one case.

    `cite` proves each assertion of a cited line. `new` and `summed` have what the branch has shown so far.
    """

    def __init__(self, statement: Statement, scalars: Scalars, cite: Callable[[Citation], Sequence[str]]) -> None:
        self._statement, self._scalars, self._cite = statement, scalars, cite
        self.new: dict[str, tuple[str, Node]] = {}
        self.summed = ""

    def sign(self, use: Use) -> Term:
        """For a comparison, a proof that its larger side less its smaller has the sign that it says."""
        (proof, sources), tree = self._source(use)
        if tree is not None:
            proof = f"(from_{RELATION_NAMES[tree.text]} {proof})"
        return Term(f"(has_same {f'(has_opposite {proof})' if use.is_turned else proof} _)", sources)

    def assertion(self, use: Use, wanted: Node) -> Term:
        """A proof of the assertion as the wanted tree has it."""
        if wanted.op == Predicate.COMPARE and kind_in(wanted) == NUMBER:
            proof, sources = self.sign(use)
            return Term(f"(to_{RELATION_NAMES[wanted.text]} {proof})", sources)
        (proof, sources), tree = self._source(use)
        match wanted.op:  # a lemma takes each kind of assertion to one that is the same up to algebra
            case Predicate.COMPARE:
                for item, c in use.dropped.items():
                    proof = f"(without_term {self._scalars.item(item)} {self._scalars.of(c).proof} {proof})"
                proof = f"(multiple {'(-1)' if use.is_turned else '1'} _ _ {proof} _)"
            case Predicate.SUBSPACE:
                if tree is not None and tree.args[1].text == "B":
                    proof = f"({'spanned' if side_of(tree) == PRIMAL else 'complement'} spans'0 {proof})"
                proof = f"(same_{wanted.text} {proof} _)"
            case Predicate.FEASIBLE:
                proof = f"(same_{side_of(wanted)}_feasible {proof} _)"
            case Predicate.CONVEX | Predicate.MEMBER:
                proof = f"(same_{wanted.op} {proof} _)"
            case Predicate.SUBGRAD:
                proof = f"(same_subgradient {proof} _ _ _)"
            case Predicate.PROJECTION:
                proof = f"(same_projection {proof} _ _)"
            case Predicate.CONVEX_SET:  # a set is always a name
                pass
            case Predicate.FIXED | Op():
                raise NotEstablished("expected an assertion")
            case _:
                assert_never(wanted.op)
        return Term(proof, sources)

    def _source(self, use: Use) -> tuple[Term, Node | None]:
        """A proof, and the tree of what it proves. A sum has no tree, and proves a sign."""
        match source := use.source:
            case Cited(citation, position):
                tree = citation.line.assertions[position]
                return Term(self._cite(citation)[position], ((tree, citation.step),)), tree
            case Applied():
                return self.application(source), source.rule.conclusion.assertions[0]
            case New(name):
                return Term(self.new[name][0]), self.new[name][1]
            case Summed():
                return Term(self.summed), None
            case _:
                assert_never(source)

    def application(self, applied: Applied) -> Term:
        rule, sources = applied.rule, tuple[Source, ...]()
        parts = [f"{rule.name}'0"]
        for name, variable in rule.variables.items():
            if name != rule.new:
                parts += self._arguments(variable, applied.values[name])
        for line, premise in zip(rule.premise_lines, applied.premises, strict=True):
            [tree] = line.assertions
            if isinstance(premise, Comparison):
                signed = self._scalars.of(premise.excess.scalar).weakened(SIGNS[premise.relation])
                parts.append(f"(to_{RELATION_NAMES[tree.text]} (has_same {signed.proof} _))")
            else:
                proof, more = self.assertion(premise, tree)
                parts, sources = [*parts, proof], sources + more
        return Term(f"({' '.join(parts)})", sources)

    def _arguments(self, variable: Variable, value: Form) -> list[str]:
        scalars, statement = self._scalars, self._statement
        if variable.kind == Kind.ROW:
            within = statement.rows[value.item.name] + scalars.subscript(value.item)
            return [within] if value.item.text.startswith("a") else ["spans'0", within]
        if variable.is_smooth:
            smooth = [(scalars.text(c), statement.smoothness[f.name] + scalars.subscript(f)) for f, c in value.items()]
            if list(value.values()) == [ONE]:
                return [smooth[0][1]]
            proof = "gradient_zero"
            for coefficient, known in smooth:
                proof = f"(gradient_add {coefficient} {known} {proof})"
            return [proof]
        if variable.kind == FUNCTION and list(value.values()) != [ONE]:
            v = scalars.terms.names.bound("v")
            summands = (f"{scalars.text(c)} * {scalars.item(f)} {v}" for f, c in value.items())
            return [f"(fun {v} => {' + '.join(summands) or '0'})"]
        if variable.is_point and variable.kind == DUAL and (point := point_in(variable, value)).tag != Tag.PSI:
            return [f"(phi {scalars.item(point)})", "_"]
        return [scalars.form(value), "_"] if variable.is_point else [scalars.form(value)]
