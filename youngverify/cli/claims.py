"""The commands that give verdicts on statements: report, prove and phi."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from youngverify.cli.terminal import (
    Exit,
    Json,
    columns,
    complain,
    finish,
    headline,
    progress,
    refuse_overwriting,
    say,
    say_json,
    tally,
)
from youngverify.files.writing import json_bytes, write_json, write_together
from youngverify.kernel.errors import InputError
from youngverify.kernel.json_data import Document
from youngverify.report.evidence import evidence_text

Domain = Annotated[
    tuple[str, str] | None, typer.Option(metavar="LO HI", help="The open domain of a formula; 0 inf if not given.")
]


def _outcome(entry: Document) -> Exit:
    return {"proved": Exit.YES, "refuted": Exit.NO}.get(entry["verdict"], Exit.UNSETTLED)


def _tally(claims: list[Document]) -> str:
    return tally(entry["verdict"] for entry in claims)


def _gaps(entry: Document) -> str:
    return f"rests on the refuted {', '.join(entry['gaps'])}" if entry["gaps"] else ""


def report(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")] = Path("reports"),
    phi: Annotated[str | None, typer.Option("--phi", metavar="PHI", help="Verify this generator too.")] = None,
    domain: Domain = None,
    coq: Annotated[bool, typer.Option("--coq", help="Have Coq check the proofs of the theorems.")] = False,
    json: Json = False,
) -> None:
    """Verify the paper, and write the report and reference solutions.

    \b
    Example:
      youngverify report --out reports --phi "1/t + 1/sqrt(t)"
    """
    from youngverify.kernel.generators.generator import parse_generator
    from youngverify.paper.verification import verify
    from youngverify.report.pages import report_files

    if domain and phi is None:
        raise InputError("--domain goes with --phi")
    if out.exists() and not out.is_dir():
        raise InputError(f"--out: {out} is a file, not a folder")
    with progress() as show:
        verification = verify([] if phi is None else [parse_generator(phi, domain)], show, coq)
        show("pages")
        document = verification.document
        pages = {out / name: text.encode() for name, text in report_files(document).items()}
        documents = {name: solution.to_dict() for name, solution in verification.solutions.items()}
        documents["report"] = document
        write_together(pages | {out / f"{name}.json": json_bytes(each) for name, each in documents.items()})
    requested = [section for section in document["generators"] if "requested" in section]
    if json:
        say_json(document)
    else:
        say(f"{len(document['claims'])} claims: {_tally(document['claims'])}")
        say(*columns((e["verdict"], e["id"], _gaps(e)) for e in document["claims"] if e["verdict"] != "proved"))
        if run := verification.coq:
            say(f"Coq {run.version} accepted {len(run.axioms)} of {len(run.axioms) + len(run.objections)} results.")
        for section in requested:
            _say_generator(section)
        say(f"Read {out / 'report.html'}. Beside it are report.md, report.json and the solutions of Example 6.1.")
    for surprise in (surprises := verification.surprises()):
        complain(f"unexpected: {surprise}")
    finish(*[Exit.NO] * len(surprises), *(_outcome(section["claims"][0]) for section in requested))


def prove(
    statement: Annotated[str, typer.Argument(metavar="STATEMENT|FILE.toml", help="A claim, or a file of claims.")],
    given: Annotated[
        list[str] | None, typer.Option(metavar="HYPOTHESIS", help="A hypothesis; repeat for more.")
    ] = None,
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Write a certificate (.json), a page (.html, .md), LaTeX (.tex) or Coq (.v); repeat for more.",
        ),
    ] = None,
    potential: Annotated[
        str, typer.Option(metavar="EXPRESSION", help="A hint for an induction: something that never increases.")
    ] = "",
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up on a claim after that long.")
    ] = None,
    json: Json = False,
) -> None:
    """Prove or refute identities, inequalities and convergence rates, for every generator h.

    A claim may have scalars, convex functions and sets, projections, sequences and sums.
    A proof holds for every k and every value of the scalars. A counterexample is exact.

    \b
    Examples:
      youngverify prove "D(u,p) <= D(u,y)" --given "C convex set" --given "u in C" --given "p = proj(C,y)"
      youngverify prove "S(x,w) + S(y,z) >= S(y,w)" --given "x, y in P" --given "z, w in D"
      youngverify prove example:convergence --out claims.html --out claims.tex
    """
    from youngverify.coq.coq_file import is_coq_file, left_out, require_module_name
    from youngverify.files.claims import claim_with_hints, read_claims
    from youngverify.files.problem import EXAMPLE_PREFIX, read_file_or_example
    from youngverify.files.reading import inside
    from youngverify.prover.decide import claims_document, finding_for
    from youngverify.prover.saving import save_claims

    is_file = statement.lower().endswith(".toml") or statement.startswith(EXAMPLE_PREFIX)
    if is_file and (given or potential):
        raise InputError("--given and --potential go with a statement; in a file each claim has its own given = [...]")
    for_coq = list(filter(is_coq_file, out or []))
    for path in for_coq:
        require_module_name(path)
    if is_file:
        refuse_overwriting([statement], out or [])
        with inside(statement):
            claims = read_claims(read_file_or_example(statement, ".toml"))
    else:
        claims = [claim_with_hints("claim", statement, given or [], potential, {})]
    findings = []
    with progress() as show:
        for named in claims:
            prefix = f"{named.id}: " if is_file else ""
            with inside(named.id):
                findings.append(finding_for(named, time_limit, partial(_show_stage, show, prefix)))
    document = claims_document(findings)
    title = f"Claims of {Path(statement).name}" if is_file else "A claim"
    for path in out or []:
        if path not in for_coq:
            save_claims(path, document, title)
    if json:
        say_json(document)
    else:
        for entry in document["claims"]:
            name = f"[{entry['id']}] " if is_file else ""
            headline(entry["verdict"], f": {name}{entry['statement']}", _outcome(entry))
            say(*(f"  given {text}" for text in entry["given"]), *evidence_text(entry))
            if entry["gaps"]:
                say(f"  It {_gaps(entry)}.")
            if is_file:
                say("")
        if is_file:
            say(_tally(document["claims"]))
    for path in for_coq:  # last, so that the verdicts are told even if there is nothing to write
        save_claims(path, document, title)
        if missing := left_out(document):
            complain(f"{path} leaves out what is not proved: {', '.join(missing)}")
    finish(*map(_outcome, document["claims"]))


def _show_stage(show: Callable[[str], None], prefix: str, stage: str) -> None:
    show(prefix + stage)


def _say_generator(document: Document) -> None:
    first, *others = document["claims"]
    headline(first["verdict"], f": {first['statement']}", _outcome(first))
    if first["verdict"] != "proved":
        say(*evidence_text(first))
        return
    forms = {"phi(t)": "phi", "psi(t)": "psi", "Phi(t)": "Phi", "Psi(t)": "Psi", "S(x, z)": "S"}
    say(
        *columns(
            (label, f"= {document[key]}" if document[key] else "has no verified closed form")
            for label, key in forms.items()
        ),
        "",
    )
    say(
        *columns(
            (e["id"].rpartition("/")[2], "does not apply" if "about" in e else e["verdict"], e["statement"])
            for e in others
        )
    )


def phi(
    formula: Annotated[str, typer.Argument(metavar="PHI", help="A name from the catalogue, or a formula in t.")],
    domain: Domain = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the JSON document.")] = None,
    json: Json = False,
) -> None:
    """Analyse one generator. The exit status tells whether it is strictly decreasing.

    \b
    Example:
      youngverify phi "log(1 + 1/t^2)"
    """
    from youngverify.kernel.generators.generator import parse_generator

    generator = parse_generator(formula, domain)
    from youngverify.symbolic.analysis import analyse

    with progress():
        document = analyse(generator)
    if out:
        write_json(out, document)
    (say_json if json else _say_generator)(document)
    finish(_outcome(document["claims"][0]))
