"""A derivation as a theorem with its proof: first the probe, then the lemmas by induction, then the statement."""

from collections.abc import Sequence
from dataclasses import replace

from youngverify.coq.cases import CoqContext, write_case
from youngverify.coq.names import Names
from youngverify.coq.script import LIA, Script
from youngverify.coq.statement import Citable, Statement, at_each_step, divisors_of
from youngverify.coq.terms import Terms, enclosed
from youngverify.kernel.logic.language.kinds import DUAL
from youngverify.kernel.logic.language.syntax import Predicate
from youngverify.kernel.logic.language.theorem import kind_in
from youngverify.kernel.logic.proofs.derivation import Case, Derivation


def theorem_text(name: str, derivation: Derivation) -> str:
    names, script, theorem = Names(derivation.claim.kinds), Script(), derivation.claim
    statement = Statement(Terms(theorem, names))
    hypotheses, used = dict(statement.hypotheses), derivation.theorem
    if derivation.probe:
        place = len(theorem.hypotheses)
        [node], probe = theorem.goal.assertions, names.of((derivation.probe, False))
        if node.op == Predicate.SUBSPACE:
            hypotheses[place] = Citable("probe'0", used.hypotheses[place])
            script.say(f"apply probe_{node.text}", f"intros {probe} probe'0")
        else:
            script.say("apply probe_equal", f"intros {probe}")
        if kind_in(used.goal.assertions[0].args[0]) == DUAL:
            script.say("rewrite dot_comm")
    goal = Citable("main'0", used.goal)
    context = CoqContext(statement, Terms(used, names), script, hypotheses, [], goal)
    for place, (line, first, reach, cases) in enumerate(derivation.lemmas, 1):
        known = Citable(f"lemma'{place}", line, divisors=tuple(each for each in divisors_of(line) if not each.total))
        known = _by_induction(replace(context, goal=known), first, reach, cases)
        context = replace(context, lemmas=[*context.lemmas, known])
    goal = _by_induction(context, theorem.start, theorem.horizon.ahead, derivation.cases)
    script.say(f"exact ({goal.name} {statement.k.text()}%Z{f' {LIA}' * goal.conditions})")
    return "\n".join([statement.text(name), "Proof.", *script.lines, "Qed."])


def _by_induction(context: CoqContext, first: int, reach: int | None, cases: Sequence[Case]) -> Citable:
    """Inside its own proof, the goal's name stands for the goal at all earlier steps."""
    script, names, conditions = context.script, context.terms.names, context.statement.conditions(first, reach)
    goal = context.goal._replace(conditions=len(conditions))
    context = replace(context, lemmas=[*context.lemmas, goal], goal=goal)
    script.say(f"assert ({goal.name} : {at_each_step(context.terms, goal, conditions)})")
    with script.block():
        script.say(f"refine (by_induction {first} _ _)", f"intros step'0 ? {goal.name}{'' if reach is None else ' ?'}")
        for case in cases[:-1]:
            script.say(f"destruct (Z.eq_dec step'0 {case.at.offset}) as [->|?]")
            with script.block():
                write_case(context, case)
        at, j = cases[-1].at, names.bound("j")
        if at.runs:
            step = enclosed(context.terms.step(at).text())
            script.say(
                f"assert (exists {j}, step'0 = {step}%Z) as [{j} ->] by (exists (step'0 - ({at.offset}))%Z; lia)"
            )
        write_case(context, cases[-1])
    return goal
