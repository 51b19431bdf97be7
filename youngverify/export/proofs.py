"""A certificate as a theorem with its proof: first the probe, then the lemmas by induction, then the statement."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from youngverify.export.cases import Setting, write_case
from youngverify.export.names import Names
from youngverify.export.script import LIA, Script
from youngverify.export.statement import Citable, Statement, at_each_step, divisors_of
from youngverify.export.terms import Terms, enclosed
from youngverify.kernel.claims.claim import DUAL
from youngverify.kernel.json_data import Document
from youngverify.kernel.theorems.cases import read_step
from youngverify.kernel.theorems.kinds import Name
from youngverify.kernel.theorems.proofs import probed
from youngverify.kernel.theorems.theorem import Theorem, kind_in


def theorem_text(name: str, theorem: Theorem, evidence: Document, spellings: Mapping[Name, str]) -> str:
    names, script = Names(spellings), Script()
    statement = Statement(Terms(theorem, names))
    hypotheses, used = dict(statement.hypotheses), theorem.without(evidence["unneeded"])
    if "probe" in evidence:
        used, place = probed(used, evidence["probe"]), len(theorem.hypotheses)
        [node], probe = theorem.goal.assertions, names.of((evidence["probe"], False))
        is_subspace = node.op == "subspace"
        if is_subspace:
            hypotheses[place] = Citable("probe'0", used.hypotheses[place])
        tactics = [f"apply probe_{node.text if is_subspace else 'equal'}", f"intros {probe}" + " probe'0" * is_subspace]
        script.say(*tactics, *["rewrite dot_comm"] * (kind_in(used.goal.assertions[0].args[0]) == DUAL))
    goal = Citable("main'0", used.goal)
    setting = Setting(statement, Terms(used, names), script, hypotheses, [], goal)
    for place, lemma in enumerate(evidence["lemmas"], 1):
        line = used.line(lemma["shows"])
        known = Citable(f"lemma'{place}", line, divisors=tuple(each for each in divisors_of(line) if not each.total))
        known = _by_induction(replace(setting, goal=known), lemma["from"], lemma["reach"], lemma["cases"])
        setting = replace(setting, lemmas=[*setting.lemmas, known])
    goal = _by_induction(setting, theorem.start, theorem.horizon.ahead, evidence["cases"])
    script.say(f"exact ({goal.name} {statement.k.text()}%Z{f' {LIA}' * goal.conditions})")
    return "\n".join([statement.text(name), "Proof.", *script.lines, "Qed."])


def _by_induction(setting: Setting, first: int, reach: int | None, cases: Sequence[Document]) -> Citable:
    """Inside its own proof, the goal's name stands for the goal at all earlier steps."""
    script, names, conditions = setting.script, setting.terms.names, setting.statement.conditions(first, reach)
    goal = setting.goal._replace(conditions=len(conditions))
    setting = replace(setting, lemmas=[*setting.lemmas, goal], goal=goal)
    script.say(f"assert ({goal.name} : {at_each_step(setting.terms, goal, conditions)})")
    with script.block():
        script.say(f"refine (by_induction {first} _ _)", f"intros step'0 ? {goal.name}" + " ?" * (reach is not None))
        for case in cases[:-1]:
            script.say(f"destruct (Z.eq_dec step'0 {read_step(case['at']).offset}) as [->|?]")
            with script.block():
                write_case(setting, case)
        at, j = read_step(cases[-1]["at"]), names.bound("j")
        if at.runs:
            step = enclosed(setting.terms.step(at).text())
            script.say(
                f"assert (exists {j}, step'0 = {step}%Z) as [{j} ->] by (exists (step'0 - ({at.offset}))%Z; lia)"
            )
        write_case(setting, cases[-1])
    return goal
