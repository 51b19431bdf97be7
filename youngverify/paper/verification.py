"""`report`: every verdict of the ledger, computed afresh."""

import tomllib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib.resources import files

from youngverify import __version__
from youngverify.files.claims import read_claims
from youngverify.files.reading import parse_document
from youngverify.kernel.documents import REPORT_FORMATS
from youngverify.kernel.generators.generator import PAPER_EXAMPLE, Generator, parse_generator
from youngverify.kernel.json_data import Document
from youngverify.kernel.verdicts import Finding, Verdict, propagate
from youngverify.paper import coq_sources, example, experiments, sampling
from youngverify.paper.arguments import arguments
from youngverify.paper.coq_claims import with_coq
from youngverify.paper.coq_run import CoqRun, run_coq
from youngverify.prover.decide import finding_for
from youngverify.solver.results.reference import Reference
from youngverify.solver.solving import solve
from youngverify.solver.system.reduced import Progress
from youngverify.symbolic.analysis import analyse
from youngverify.symbolic.argument import Outcome, establish
from youngverify.symbolic.closed_forms import SECONDS

PAPER = {
    "authors": "L. Mályusz and A. Varga",
    "title": "A new primal-dual algorithm for separable Bregman divergence minimization under linear constraints",
    "published": "Operations Research Report 2019-02, ELTE",
}
_GENERATORS = ("kl", "itakura-saito", "power(1/2)", "power(-1)", "logit", "euclidean", PAPER_EXAMPLE)
_PATIENCE = 120  # seconds for sympy on our own generators, so that a slow machine writes the same report


@dataclass(frozen=True)
class Verification:
    document: Document
    solutions: dict[str, Reference]
    coq: CoqRun | None = None

    def surprises(self) -> list[str]:
        """Where the outcome is not the one that the ledger expects."""
        found = [
            f"{entry['id']} is {entry['verdict']}, but the ledger expects {entry['about']['expected']}"
            for entry in self.document["claims"]
            if entry["verdict"] != entry["about"]["expected"]
        ]
        objections = self.coq.objections if self.coq else {}
        for reason in dict.fromkeys(objections.values()):
            names = ", ".join(name for name in objections if objections[name] == reason)
            found.append(f"Coq did not accept {names}: {reason}")
        return found + [f"{name} is not certified" for name, each in self.solutions.items() if not each.certified]


def _text(name: str) -> str:
    return (files("youngverify.paper") / name).read_text(encoding="utf-8")


def ledger() -> Iterator[Document]:
    for section in tomllib.loads(_text("ledger.toml"))["section"]:
        yield from ({**claim, "section": section["name"]} for claim in section["claim"])


def _findings(runs: experiments.Runs, progress: Progress) -> Iterator[Finding]:
    progress("claims.toml")
    proved = {named.id: finding_for(named) for named in read_claims(parse_document(_text("claims.toml"), ".toml"))}
    argued, hard = arguments(proved), example.instance("ẑ₂")
    tried: dict[str, Callable[[], Outcome]] = {
        "theorem-3.2": sampling.theorem_3_2,
        "theorem-4.1": sampling.theorem_4_1,
        "theorem-5.1": sampling.theorem_5_1,
        "theorem-5.1-repaired": sampling.theorem_5_1_repaired,
        "theorem-5.1-anchored": sampling.theorem_5_1_anchored,
        "table-6.2": lambda: runs.outcome(hard),
    }
    sides = "In the first sweep on Example 6.1 with ẑ₂, the two sides are {:.7f} and {:.7f}."
    observed = {"equation-7": sides.format(*experiments.equation_7_sides(hard))}
    for line in ledger():
        progress(name := line["id"])
        if name in proved:
            finding = proved[name]
        else:
            outcome = tried[name]() if name in tried else establish(argued[name])
            finding = Finding(name, line["statement"].replace("$", ""), *outcome, uses=tuple(line.get("uses", ())))
        about: dict[str, object] = {key: line[key] for key in ("title", "section", "remark", "repairs") if key in line}
        about |= {"typeset": line["statement"]} if "statement" in line else {}
        about |= {"observed": observed[name]} if name in observed else {}
        yield replace(finding, about=about)


def _expecting(findings: Sequence[Finding], coq: bool) -> list[Finding]:
    key = "expect_with_coq" if coq else "expect"
    expected = {line["id"]: line.get(key, line["expect"]) for line in ledger()}
    return [replace(finding, about={**finding.about, "expected": expected[finding.id]}) for finding in findings]


def _generator_section(generator: Generator, seconds: float) -> Document:
    prefix = f"{generator.name}/"
    section = dict(analyse(generator, prefix, seconds))
    del section["format"]
    if section["claims"][0]["verdict"] == Verdict.PROVED:
        statement = "the three algorithms meet the Pythagorean identity and its consequences at every step"
        finding = Finding(
            f"{prefix}algorithms", statement, *sampling.algorithms_on(generator), uses=(f"{prefix}decreasing",)
        )
        section["claims"].append(finding.entry())
    return section


def verify(extra: Sequence[Generator] = (), progress: Progress = lambda _: None, coq: bool = False) -> Verification:
    """`extra` holds users' generators, which come before those of the catalogue. With `coq`, Coq checks its proofs."""
    sources = coq_sources.shipped()
    coq_run = run_coq(sources, progress) if coq else None
    catalogue = list(map(parse_generator, _GENERATORS))
    sections = {}
    for generator in (*extra, *catalogue):
        progress(generator.name)
        if generator.name not in sections:
            section = _generator_section(generator, _PATIENCE if generator in catalogue else SECONDS)
            sections[generator.name] = {**section, "requested": True} if generator in extra else section
    solutions = {name: solve(example.problem(start)) for start, name in example.NAMES.items()}
    hard = example.instance("ẑ₂")
    progress("Example 6.1")
    runs = experiments.Runs.on(hard, solutions[example.NAMES["ẑ₂"]])
    findings, coq_part = with_coq(list(_findings(runs, progress)), sources, coq_run)
    document = {
        "format": REPORT_FORMATS[-1],
        "version": __version__,
        "paper": PAPER,
        "claims": [finding.entry() for finding in propagate(_expecting(findings, coq))],
        "coq": coq_part,
        "generators": list(sections.values()),
        "solutions": [
            {"start": start, "file": f"{name}.json", "x": solutions[name].to_dict()["x"]}
            for start, name in example.NAMES.items()
        ],
        "figures": {
            "area": experiments.area_picture(hard),
            "convergence": runs.curves(),
            "residuals": experiments.pythagorean_residuals(hard),
        },
    }
    return Verification(document, solutions, coq_run)
