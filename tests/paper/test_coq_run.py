"""`report --coq`: what Coq accepts is proved, and nothing else is. Most tests use a tiny development, for speed."""

import json
import re
import sys

import pytest

from tests.paper.test_ledger import CLAIMS, REPORT
from tests.support import require_coq
from youngverify import check
from youngverify.kernel.verdicts import Finding, Verdict, propagate
from youngverify.paper import coq_run, coq_sources, verification
from youngverify.paper.coq_claims import with_coq
from youngverify.paper.coq_run import STANDARD_AXIOMS, CoqRun, run_coq
from youngverify.paper.coq_sources import Sources

THEOREMS = ["theorem-3.2", "theorem-4.1", "theorem-5.1-repaired", "theorem-5.1-anchored"]
INSTALL = "apt-get install coq libcoq-coquelicot libcoq-interval"
STATEMENTS = """(* Excluded middle. *)
Definition theorem_3_2 : Prop := forall P : Prop, P \\/ ~ P.

Definition other : Prop := 1 + 1 = 2.
"""
CLAIMED = "Theorem theorem_3_2_holds : theorem_3_2."
MIDDLE = "forall P : Prop, P \\/ ~ P"
FORGERIES = {
    "admitted": (f"{CLAIMED} Admitted.", "it assumes Young.Results.theorem_3_2_holds,"),
    "axiom": (f"Axiom cheat : False. {CLAIMED} destruct cheat. Qed.", "it assumes Young.Results.cheat,"),
    "standard-name": (
        f"Module Classical_Prop. Axiom classic : {MIDDLE}. End Classical_Prop. "
        f"{CLAIMED} exact Classical_Prop.classic. Qed.",
        "it assumes Young.Results.Classical_Prop.classic,",
    ),
    **{
        f"name-that-hides-the-real-one-in-{library}": (
            f"From Coq Require Classical_Prop. Module {library}. Module Logic. Module Classical_Prop. "
            f"Axiom classic : False. End Classical_Prop. End Logic. End {library}. "
            f"{CLAIMED} destruct Young.Results.{library}.Logic.Classical_Prop.classic. Qed.",
            f"it assumes Young.Results.{library}.Logic.Classical_Prop.classic,",
        )
        for library in ("Coq", "Stdlib")
    },
    "unlisted-standard-axiom": (
        f"From Coq Require Classical_Prop JMeq Eqdep. {CLAIMED} "
        "pose proof Eqdep.Eq_rect_eq.eq_rect_eq as unused. exact Classical_Prop.classic. Qed.",
        ".Logic.Eqdep.Eq_rect_eq.eq_rect_eq, beyond the standard axioms",
    ),
    "behind-a-signature": (
        f"Module Type T. Parameter em : {MIDDLE}. End T. Module M : T. Lemma em : {MIDDLE}. Admitted. End M. "
        f"{CLAIMED} exact M.em. Qed.",
        "it assumes Young.Results.M.em",
    ),
    "endless-recursion": (
        f"Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking. {CLAIMED} "
        "destruct (loop 0). Qed.",
        "loop is assumed to be guarded",
    ),
}
BROKEN = {
    "broken-proof": (f"{CLAIMED} intros P. left. trivial. Qed.", "Results.v failed: "),
    "another-statement": ("Definition theorem_3_2 := True. " + CLAIMED + " exact I. Qed.", "Assumptions.v failed: "),
    "missing": ("", "theorem_3_2_holds was not found"),
}


def tiny(proof):
    require_coq()
    results = f"From Young Require Import Statements. Theorem other_holds : other. reflexivity. Qed. {proof}\n"
    return Sources({"Statements.v": STATEMENTS, "Results.v": results})


def standard_library(version):
    return "Coq" if version.startswith("8.") else "Stdlib"


@pytest.fixture
def report(cli, monkeypatch, tmp_path):
    """`report --coq`, with the other findings taken from the committed report."""
    findings = [
        Finding(*parts, about=about, reading=e.get("reading"))
        for e in CLAIMS.values()
        for parts in [(e["id"], e["statement"], Verdict(e["verdict"]), e["evidence"], e["given"], e["uses"])]
        for about in [{key: value for key, value in e["about"].items() if key != "coq"}]
    ]
    monkeypatch.setattr(verification, "_findings", lambda *_: findings)
    monkeypatch.setattr(verification, "_GENERATORS", ())

    def run():
        result = cli("report", "--coq")
        assert result.returncode in (0, 1), result.stderr
        document, page = ((tmp_path / "reports" / name).read_text("utf-8") for name in ("report.json", "report.html"))
        return result, json.loads(document), page

    return run


def test_an_honest_proof_is_accepted_with_its_axioms():
    run = run_coq(tiny(f"From Coq Require Import Classical_Prop. {CLAIMED} exact classic. Qed."))
    classic = f"{standard_library(run.version)}.Logic.Classical_Prop.classic"
    assert (run.axioms, run.objections) == ({"theorem_3_2": [classic], "other": []}, {})
    assert re.fullmatch(r"\d+\.\d+\S*", run.version)


@pytest.mark.parametrize(("proof", "reason"), FORGERIES.values(), ids=FORGERIES)
def test_an_assumption_of_our_own_is_caught(proof, reason):
    run = run_coq(tiny(proof))
    assert run.axioms == {"other": []}
    assert reason in run.objections["theorem_3_2"]


@pytest.mark.parametrize(("proof", "reason"), BROKEN.values(), ids=BROKEN)
def test_nothing_is_accepted_from_sources_that_fail(proof, reason):
    run = run_coq(tiny(proof))
    assert run.axioms == {}
    assert reason in run.objections["theorem_3_2"]


def test_a_proof_that_never_ends_is_stopped(monkeypatch):
    sources = tiny(f"{CLAIMED} do 1000000 (do 1000000 idtac). Qed.")

    def impatient(stage):
        if "Results.v" in stage:
            monkeypatch.setattr(coq_run, "_SECONDS", 1)

    assert set(run_coq(sources, impatient).objections.values()) == {"Results.v took more than 1 seconds"}


@pytest.mark.parametrize("proof", [BROKEN["broken-proof"][0], FORGERIES["axiom"][0]], ids=["broken", "axiom"])
def test_a_report_that_coq_objects_to_proves_no_theorem_and_fails(report, monkeypatch, proof):
    sources = tiny(proof)
    monkeypatch.setattr(coq_sources, "shipped", lambda: sources)
    result, document, page = report()
    assert result.returncode == 1
    assert "Coq did not accept theorem_3_2" in result.stderr and "did not accept theorem_3_2_holds" in page
    assert [entry["verdict"] for entry in document["claims"] if entry["id"] in THEOREMS] == ["tested"] * 4


def test_the_shipped_proofs_prove_the_four_theorems(report):
    require_coq()
    result, document, page = report()
    assert result.returncode == 0, result.stderr
    changed = [entry for entry in document["claims"] if entry["verdict"] != CLAIMS[entry["id"]]["verdict"]]
    assert [(entry["id"], entry["verdict"]) for entry in changed] == [(name, "proved") for name in THEOREMS]
    for evidence in (entry["evidence"] for entry in changed):
        assert (evidence["kind"], evidence["version"]) == ("coq", document["coq"]["version"])
        library = standard_library(evidence["version"])
        assert f"{library}.Reals.ClassicalDedekindReals.sig_forall_dec" in evidence["axioms"]
        assert set(evidence["axioms"]) <= set(STANDARD_AXIOMS)
    assert all(f"accepted {each.theorem}." in page for each in coq_sources.shipped().results)
    left = [line.partition(":")[0] for line in check(document).not_checked if "a run of Coq" in line]
    assert left == THEOREMS


@pytest.mark.parametrize("has_coqc", [False, True], ids=["no-coqc", "no-library"])
def test_without_coq_it_says_how_to_install_it(cli, write, monkeypatch, tmp_path, has_coqc):
    if has_coqc:
        write("bin/coqc", f"#!{sys.executable}\nraise SystemExit('Cannot find Coquelicot')\n").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    result = cli("report", "--coq")
    assert result.returncode == 2 and INSTALL in result.stderr
    assert not (tmp_path / "reports").exists()


def test_the_report_without_coq_shows_all_that_is_stated_and_vouches_for_none():
    sources = coq_sources.shipped()
    beside = {name: entry["about"]["coq"] for name, entry in CLAIMS.items() if "coq" in entry["about"]}
    assert {*THEOREMS, "remark-2.2-ii", "lemma-3.1-i", "corollary-3.3", "theorem-4.1-projection"} <= set(beside)
    shown = [*beside.values(), *REPORT["coq"]["results"]]
    proved = re.findall(r"^Theorem (\w+)", sources.texts["Results.v"], re.MULTILINE)
    assert sorted(each["theorem"] for each in shown) == sorted(proved)
    assert REPORT["coq"]["version"] is None and not any("axioms" in each for each in shown)

    def code(text):
        return sorted(re.sub(r"\(\*.*?\*\)", "", text, flags=re.DOTALL).split())

    everything = "\n".join([REPORT["coq"]["definitions"], *(each["source"] for each in shown)])
    assert code(everything) == code(sources.texts["Statements.v"])


def test_coq_does_not_outvote_a_failed_run_or_an_unproved_premise():
    sources = Sources({"Statements.v": "\n\n".join(f"Definition {name} : Prop := True." for name in "abc")})
    tested = {"kind": "instances", "lines": []}
    findings = [
        Finding("a", "", Verdict.UNDECIDED, {"kind": "none"}),
        Finding("b", "", Verdict.TESTED, tested, uses=("a",)),
        Finding("c", "", Verdict.TESTED, tested),
    ]
    joined, _ = with_coq(findings, sources, CoqRun("8", {name: [] for name in "abc"}))
    assert [finding.verdict for finding in propagate(joined)] == ["undecided", "undecided", "proved"]


@pytest.mark.parametrize(
    ("form", "verdict", "outcome"),
    [
        ("report/2", "proved", "unsettled"),
        ("report/2", "refuted", "rejected"),
        ("report/1", "proved", "rejected"),
        ("claims/2", "proved", "rejected"),
    ],
)
def test_check_never_vouches_for_coq(form, verdict, outcome):
    entry = Finding("a", "anything", Verdict(verdict), {"kind": "coq"}).entry()
    assert check({"format": f"youngverify-{form}", "claims": [entry]}).verdict == outcome
