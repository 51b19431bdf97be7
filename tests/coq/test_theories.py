"""A rule is written once: as data in its theory's .py file, with its lemma in the .v file beside that."""

import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from tests.coq.test_coq_file import assert_accepted
from tests.support import ROOT
from youngverify import check
from youngverify.coq.facts import rule_text
from youngverify.coq.prelude import prelude
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.kernel.logic.theories import RULES, THEORIES
from youngverify.prover.prove.prover import Prover


def test_no_two_rules_share_a_name():
    assert len(RULES) == sum(len(theory.RULES) for theory in THEORIES)


def test_coq_proves_each_rule_as_its_data_states_it_and_no_wrong_twin(coq):
    """Each twin lacks one premise. `Fail` passes only if the rule's lemma does not prove the twin."""
    twins = [
        replace(rule, premises=[*rule.premises[:place], *rule.premises[place + 1 :]])
        for rule in RULES.values()
        for place in range(len(rule.premises))
    ]
    twins.append(replace(RULES["young"], gives="D(x, y) <= 0"))
    assert len(twins) > len(RULES)
    refusals = [re.sub(r"Proof\. (.*)\. Qed", r"Proof. Fail solve [\1]. Abort", rule_text(twin)) for twin in twins]
    statements = [rule_text(rule).replace("Lemma", "Theorem") for rule in RULES.values()]
    assert "Theorem young'0 {setting : Setting} (x : vector) (_ : inside x)" in "".join(statements)
    assert_accepted(coq, "\n".join([prelude(), *refusals, *statements, ""]))


@pytest.mark.parametrize("rule", RULES.values(), ids=list(RULES))
def test_a_reason_speaks_only_of_the_variables_of_its_rule(rule):
    assert set(re.findall(r"\{(.*?)\}", rule.reason)) <= {"why", *rule.variables}


def test_a_new_rule_needs_only_its_two_files(tmp_path, coqc):
    """The rule and the lemma are those of the manual. They go into a copy of the package."""
    manual = (ROOT / "docs/contributing.md").read_text(encoding="utf-8")
    rule, lemma = (re.search(f"```{language}\n(.*?)```", manual, re.DOTALL)[1] for language in ("py", "coq"))
    statement, given = "dot(s - grad f(x), y - x) = 0", "s in subgrad f(x)"
    assert statement in manual

    shutil.copytree(ROOT / "youngverify", tmp_path / "youngverify")
    theory = tmp_path / "youngverify/kernel/logic/theories/convexity"
    for suffix, end, addition in ((".py", "\n]", f"{rule},"), (".v", "\nEnd ", lemma)):
        before, _, after = theory.with_suffix(suffix).read_text(encoding="utf-8").rpartition(end)
        theory.with_suffix(suffix).write_text(f"{before}\n{addition}{end}{after}", encoding="utf-8")

    def run(*arguments):
        command = [sys.executable, "-m", "youngverify", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True).stdout

    words = run("prove", statement, "--given", given, "--out", "new.json", "--out", "new.v")
    assert words.startswith("proved")
    assert "one factor is 0, as f has a gradient" in words
    assert run("check", "new.json").startswith("accepted")
    assert_accepted(coqc, (tmp_path / "new.v").read_text(encoding="ascii"))

    assert "there is no rule 'only_subgradient'" in check(tmp_path / "new.json").reason
    assert Prover(read_claim(statement, [given])).plain_proof() is None
