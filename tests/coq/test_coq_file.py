"""Coq judges each exported file, in a folder of its own."""

import re
from pathlib import Path
from random import Random

import pytest

from tests.prover.test_random_claims import random_claim
from tests.support import ROOT
from youngverify import InputError, prove
from youngverify.coq import coq_file
from youngverify.coq.coq_file import coq_text
from youngverify.coq.names import KEYWORDS
from youngverify.coq.prelude import prelude
from youngverify.kernel.logic.language.ratios import Ratio
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.kernel.logic.proofs.checker import check_proof
from youngverify.kernel.logic.proofs.derivation import Step, Written
from youngverify.prover import stages

STANDARD_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "functional_extensionality_dep",
    "classic",
}
STEP = "grad h(x[k+1]) = grad h(x[k]) - gamma*grad f(x[k])"
RATE = "gamma*k*(f(x[k]) - f(u)) <= D(u, x[0])", ["f convex", "L > 0", "L*h - f convex", "0 < gamma <= 1/L", STEP]
PYTHAGORAS = "S(x, w) + S(y, z) >= S(y, w)", ["x, y in P", "z, w in D"]


def theorems_in(text):
    return re.findall(r"^Theorem (\S+)", text, re.MULTILINE)


def assert_accepted(coq, text, choice=()):
    """With no warning, and on the standard library's axioms alone. An exported proof needs no axiom of choice."""
    names = ", ".join(["tt", *(f"@{name}" for name in theorems_in(text))])
    run = coq(f"{text}Definition all'0 := ({names}).\nPrint Assumptions all'0.\n")
    assert (run.returncode, run.stderr) == (0, "")
    assert {"Axioms:"} < set(re.findall(r"^\S+", run.stdout, re.MULTILINE)) <= {"Axioms:", *STANDARD_AXIOMS, *choice}


def text_of(decisions):
    entries = [{**each.to_dict()["claims"][0], "id": str(place)} for place, each in enumerate(decisions)]
    return coq_text({"claims": entries})


def stated(statement, given=()):
    return re.search(r"^Theorem.*?(?=\nProof)", text_of([prove(statement, given)]), re.MULTILINE | re.DOTALL)[0]


@pytest.mark.usefixtures("shared_searches")
@pytest.mark.parametrize(
    "source",
    ["example:convergence", "example:bregman", ROOT / "youngverify/paper/claims.toml"],
    ids=["convergence", "bregman", "paper"],
)
def test_coq_accepts_every_shipped_claim_that_is_proved(source, cli, coq):
    run = cli("prove", source, "--out", "claims.v")
    text = Path("claims.v").read_text(encoding="ascii")
    assert len(theorems_in(text)) == len(re.findall("^proved:", run.stdout, re.MULTILINE)) > 0
    assert_accepted(coq, text)


@pytest.mark.usefixtures("without_instances")
def test_coq_accepts_each_feature_in_a_file_that_stands_alone(cli, coqc):
    assert cli("prove", Path(__file__).with_name("features.toml"), "--out", "claims.v").returncode == 0
    assert_accepted(coqc, Path("claims.v").read_text(encoding="ascii"))


def random_rate(random):
    """A true claim: a method with a random step, and one of its known bounds, made weaker by a random factor."""
    size, slack = random.choice(["1/L", "1/(2*L)", "2/(3*L)", "1/(L + 1)"]), random.choice(["1", "3/2", "(1 + L)"])
    now, later = random.choice([("k", "k+1"), ("k-1", "k")])
    given = ["L > 0", "f convex", "L*h - f convex"]
    gradient = f"grad f(x[{random.choice([now, later])}])"
    given.append(f"grad h(x[{later}]) = grad h(x[{now}]) - {size}*{gradient}")
    last = random.choice(["k", "k + 1", "2"])
    statement = random.choice(
        [
            f"{size}*({last})*(f(x[{last}]) - f(u)) <= {slack}*D(u, x[0])",
            f"{slack}*D(u, x[0]) >= {size}*sum(i < {last}, f(x[i+1]) - f(u))",
            f"{slack}*(f(x[0]) - f(x[{last}])) >= 0",
        ]
    )
    return statement, random.sample(given, len(given))


def random_recurrence(random):
    """e[k+1] ≤ ρ·e[k] + c gives e[k] ≤ ρ^k·e[0] + c·(1 + ρ + ...)."""
    rho = random.choice(["t", "(t^2)", "(t/(1 + t))", "(1 - t)", "(2/3)"])
    noise = random.choice([f"c/(1 - {rho})", f"c*sum(i < k, {rho}^i)"])
    return f"e[k] <= {rho}^k*e[0] + {noise}", ["0 < t < 1", "c >= 0", f"e[k+1] <= {rho}*e[k] + c"]


@pytest.mark.usefixtures("without_instances")
@pytest.mark.parametrize(
    ("draw", "count"), [(lambda random: random_claim(random)[2:], 60), (random_rate, 12), (random_recurrence, 6)]
)
def test_coq_accepts_random_claims(draw, count, coq, monkeypatch):
    for refuter in ("find_quickly", "find_run"):  # only what is proved reaches the file
        monkeypatch.setattr(stages, refuter, lambda *_, **__: None)
    text = text_of(prove(*draw(Random(seed))) for seed in range(count))
    assert len(theorems_in(text)) >= count / 4
    assert_accepted(coq, text)


def places_of_steps(part):
    """Each list of steps in a derivation, with each place in it."""
    for place, each in enumerate(part) if isinstance(part, list | tuple) else ():
        yield from [(part, place)] if isinstance(each, Step) else places_of_steps(each)


@pytest.mark.usefixtures("without_instances")
@pytest.mark.parametrize("claim", [RATE, PYTHAGORAS], ids=["rate", "basic"])
def test_coq_rejects_a_changed_multiplier(claim, coq, monkeypatch):
    """The kernel would not let one by, so it is changed after the check."""

    def mistaken(theorem, evidence):
        places = list(places_of_steps(derivation := check_proof(theorem, evidence)))
        assert len(places) >= 2
        steps, place = places[round(share * (len(places) - 1))]
        steps[place] = steps[place]._replace(multiplier=Written("", Ratio.of(2) * steps[place].multiplier.meaning))
        return derivation

    document = prove(*claim).to_dict()
    assert coq(coq_text(document)).returncode == 0
    monkeypatch.setattr(coq_file, "check_proof", mistaken)
    for share in (0, 0.5, 1):  # noqa: B007
        failure = re.search(r"line (\d+)", coq(text := coq_text(document)).stderr)
        assert "assert (total'" in text.splitlines()[int(failure[1]) - 1]


@pytest.mark.usefixtures("without_instances")
def test_coq_rejects_a_statement_that_is_stronger_than_its_proof(coq, monkeypatch):
    document = prove(*RATE).to_dict()
    derivation = check_proof(read_claim(*RATE), document["claims"][0]["evidence"])
    document["claims"][0]["statement"] += "/2"
    with pytest.raises(InputError, match="do not add up"):
        coq_text(document)
    stronger = read_claim(f"{RATE[0]}/2", RATE[1])
    monkeypatch.setattr(coq_file, "check_proof", lambda *_: derivation._replace(claim=stronger, theorem=stronger))
    assert coq(coq_text(document)).returncode != 0


def test_the_check_of_assumptions_sees_an_axiom(coq):
    with pytest.raises(AssertionError, match="smuggled"):
        assert_accepted(
            coq, f"{prelude()}Axiom smuggled : 0 < 0.\nTheorem claim : 0 < 0.\nProof. exact smuggled. Qed.\n"
        )


def test_a_theorem_covers_separable_generators_and_one_that_is_not(coq):
    """With the divergence of Itakura and Saito, D(x, y) >= 0 is the tangent inequality of the logarithm."""
    uses = """
Theorem tangent_of_the_logarithm a b : 0 < a -> 0 < b -> ln a - ln b <= a / b - 1.
Proof.
  intros Ha Hb. generalize (@claim_0 (itakura_saito 1) (fun _ => a) (fun _ => b) (fun _ => Ha) (fun _ => Hb)).
  rewrite (the_divergence_of_itakura_and_saito a b Hb). lra.
Qed.
Theorem young_for_coupled (x y : vec 2) : @D (coupled (plane 1 1)) x y >= 0.
Proof. exact (@claim_0 (coupled (plane 1 1)) x y I I). Qed.
"""
    instances = Path(__file__).with_name("instances.v").read_text(encoding="ascii")
    text = text_of([prove("D(x, y) >= 0")]) + instances + uses
    assert_accepted(coq, text, choice={"constructive_indefinite_description"})


@pytest.mark.usefixtures("without_instances")
def test_a_hypothesis_is_assumed_at_just_the_steps_within_the_run():
    given = ["k >= 2", "e[k] >= 0", "e[k+2] >= e[k-1]", "e[k] >= e[7]", "e[9] = 1", "t[k] = 1/(k - 4)"]
    text = stated("e[k+1] >= 0", given)
    last = "Z.max 9 (k + 1)"
    assert "(start'0 : (2 <= k)%Z)" in text
    assert f"forall j, (0 <= j)%Z -> (j <= {last})%Z -> e[j] >= 0" in text
    assert f"forall j, (1 <= j)%Z -> (j <= {last})%Z -> e[j + 2] >= e[j - 1]" in text
    assert f"forall j, (0 <= j)%Z -> (j <= {last})%Z -> e[j] >= e[7]" in text
    assert f"forall j, (0 <= j)%Z -> (j <= {last})%Z -> (j <> 4)%Z -> IZR j - 4 <> 0 /\\ t[j] =" in text
    assert "(given'5 : e[9] = 1)" in text


def test_the_statement_keeps_the_arithmetic_as_it_was_typed():
    text = stated("(t + t)*D(x, y)/2 - (D(x, y) - D(x, y)) >= 0", ["0 < 1/t"])
    assert text.endswith("(given'1 : t <> 0 /\\ 0 < 1 / t) :\n  (t + t) * D x y / 2 - (D x y - D x y) >= 0.")


@pytest.mark.usefixtures("without_instances")
def test_the_manual_shows_the_theorem_that_is_written():
    given = ["gamma > 0", "s[k] in subgrad g(x[k])", "grad h(x[k+1]) = grad h(x[k]) - gamma*s[k+1]"]
    text = stated("gamma*k*(g(x[k]) - g(u)) <= D(u, x[0])", given).replace("claim_0", "claim")
    assert text in (ROOT / "docs/coq.md").read_text(encoding="utf-8")


@pytest.mark.usefixtures("without_instances")
def test_any_word_of_the_file_can_be_a_name(coq):
    """Each is the name of an unneeded scalar, beside a proof that may want the word for something else."""
    words = KEYWORDS | set(
        re.findall(r"[A-Za-z]\w*", text_of([prove(*RATE), prove(*PYTHAGORAS)]).split("The claims")[1])
    )
    of_the_language = {"f", "h", "k", "u", "x", "in", "sum", "convex", "row", "null", "dot", "phi", "psi", *"ABDPS"}
    document = prove(*RATE).to_dict()
    document["claims"][0]["given"].append(", ".join(sorted(words - of_the_language - {"D_through"})) + " > 0")
    assert_accepted(coq, coq_text(document))


def test_ids_and_titles_stay_out_of_the_file(cli, write, coq):
    attack = '*) Axiom a : False. (* \\" é'
    claims = [
        ("a b", "D(x, y) >= 0"),
        ("a-b", "D(y, x) >= 0"),
        (attack, "S(x, z) >= 0"),
        (f"{attack}!", "D(x, y) <= 0"),
    ]
    write("mine.toml", "".join(f'["{name}"]\ntitle = "{attack}"\nshow = "{shown}"\n' for name, shown in claims))
    run = cli("prove", "mine.toml", "--out", "mine.v")
    text = Path("mine.v").read_text(encoding="ascii")
    assert run.returncode == 1
    assert "leaves out what is not proved" in run.stderr
    assert theorems_in(text)[:2] == ["claim_a_b", "claim_a_b'"]
    assert len(theorems_in(text)) == 3
    assert_accepted(coq, text)


@pytest.mark.parametrize("name", ["my-claims.v", "1st.v", "a.b.v", "claims.V", "my claims.v"])
def test_a_file_name_that_coq_would_refuse_is_refused(name, cli):
    run = cli("prove", "D(x, y) >= 0", "--out", name)
    assert (run.returncode, run.stdout) == (2, "")
    assert "module" in run.stderr


def test_without_a_proved_claim_nothing_is_written(cli):
    run = cli("prove", "D(x, y) = D(y, x)", "--out", "claims.v")
    assert run.returncode == 2
    assert run.stdout.startswith("refuted")
    assert "no claim is proved" in run.stderr
    assert not Path("claims.v").exists()


def test_a_decision_saves_itself_without_coq(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    prove(*PYTHAGORAS).save(tmp_path / "proof.v")
    assert theorems_in((tmp_path / "proof.v").read_text(encoding="ascii")) == ["claim"]
    with pytest.raises(InputError, match="no claim is proved"):
        prove("D(x, y) <= 0").save(tmp_path / "other.v")


def test_arithmetic_in_place_of_a_point_is_exported(coq):
    assert_accepted(coq, text_of([prove("S(2*x - x, z) >= 0"), prove("D(3*h - 2*h, sum) >= 1 - 1")]))
