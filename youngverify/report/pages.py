"""HTML and Markdown pages for the report, or for a user's own claims. Users' text stays text in both."""

import re
from base64 import b64encode
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from youngverify.kernel.json_data import Document
from youngverify.kernel.verdicts import Verdict
from youngverify.report import graph, mathml
from youngverify.report.blocks import Block, Picture, mixed
from youngverify.report.columns import aligned
from youngverify.report.evidence import Entry, coq_status, evidence_blocks, heading, trust
from youngverify.report.latex import joined, row_lines, table_latex, typeset
from youngverify.report.wording import is_formal

SIGNS = {"proved": "✓", "refuted": "✗", "tested": "≈", "not-reproduced": "≠", "undecided": "?"}
_MEANINGS = {
    Verdict.PROVED: "holds in every case that it covers",
    Verdict.REFUTED: "an exact counterexample breaks it",
    Verdict.TESTED: "held on the instances counted, no more",
    Verdict.NOT_REPRODUCED: "a rerun gave other figures",
    Verdict.UNDECIDED: "neither shown nor broken",
}


def markdown_text(text: str) -> str:
    text = re.sub(
        r"[\\`*_\[\]|#~$!@]|:(?=//)|(?<=www)\.|^[-+=]|(?<=^[0-9])[.)](?= )", r"\\\g<0>", " ".join(text.split())
    )
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _fenced(lines: Sequence[str]) -> str:
    body = "\n".join(" ".join(line.splitlines()) for line in lines)
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", body)), default=0))
    return f"{fence}text\n{body}\n{fence}"


def _markdown_sentence(text: str) -> str:
    """Mathematics is in GitHub's and GitLab's notation, which other viewers show as code."""
    return mixed(
        text,
        lambda words: markdown_text(f"x{words}x")[1:-1],
        lambda formula: f"$`{joined(pieces)}`$" if (pieces := typeset(formula)) else markdown_text(formula),
    )


def _markdown_display(block: Block) -> str:
    rows = " \\\\\n".join(row_lines(block)) if block.rows else ""
    body = table_latex(block.table) if block.table else f"\\begin{{array}}{{l}}\n{rows}\n\\end{{array}}"
    return f"```math\n{body}\n```"


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("youngverify.report"),
        autoescape=lambda name: ".md." not in str(name),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        # The page's own ids hold a colon, which this escapes.
        anchor=lambda name: quote(name, safe="/", errors="replace"),
        about=lambda entry, key: entry.get("about", {}).get(key),
        aligned=aligned,
        base64=lambda text: b64encode(text.encode()).decode(),
        blocks=evidence_blocks,
        coq_status=coq_status,
        fenced=_fenced,
        md=markdown_text,
        md_display=_markdown_display,
        md_sentence=_markdown_sentence,
        mixed=mixed,
        name=heading,
        prose=mathml.prose,
        sentence=mathml.sentence,
        statement=mathml.statement,
        trust=trust,
        value=mathml.value,
        formal=is_formal,
    )
    environment.globals.update(SIGNS=SIGNS, WIDTH=graph.WIDTH, HEIGHT=graph.HEIGHT)
    return environment


def _context(document: Document, title: str) -> dict[str, object]:
    claims = document["claims"]
    counts = Counter(entry["verdict"] for entry in claims)
    sections: dict[str, list[Entry]] = {}
    for entry in claims:
        sections.setdefault(entry.get("about", {}).get("section", ""), []).append(entry)
    gapped = [entry for entry in claims if entry["gaps"] and entry["verdict"] != Verdict.REFUTED]
    around_gaps = {name for entry in gapped for name in (entry["id"], *entry["uses"], *entry["gaps"])}
    in_coq = [entry for entry in claims if "coq" in entry.get("about", {})]
    return {
        "title": title,
        "paper": document.get("paper"),
        "counts": [
            (verdict.value, counts[verdict], meaning) for verdict, meaning in _MEANINGS.items() if counts[verdict]
        ],
        "by_id": {entry["id"]: entry for entry in claims},
        "refuted": [entry for entry in claims if entry["verdict"] == Verdict.REFUTED],
        "gapped": gapped,
        "unreproduced": [entry for entry in claims if entry["verdict"] == Verdict.NOT_REPRODUCED],
        "sections": sections,
        "gap_graph": graph.layout([entry for entry in claims if entry["id"] in around_gaps]) if gapped else None,
        "graph": graph.layout(claims),
        "coq": document.get("coq"),
        "in_coq": [entry["id"] for entry in in_coq],
        "awaiting_coq": [entry["id"] for entry in in_coq if entry["verdict"] == Verdict.TESTED],
        "generators": document.get("generators", []),
        "solutions": document.get("solutions", []),
        "plots": {},
        "pictures": [],
        "linked_images": False,
    }


def _plots(document: Document, folder: str) -> dict[str, Picture]:
    """By the claim's id. A file is named by the claim's place, since an id is any text."""
    plots = {}
    for place, entry in enumerate(document["claims"], 1):
        if entry["evidence"]["kind"] == "counterexample" and entry["evidence"]["n"] == 1:
            from youngverify.report.plots import run_picture  # Matplotlib is slow to load

            if picture := run_picture(entry, f"{folder}/claim-{place}.svg"):
                plots[entry["id"]] = picture
    return plots


def claims_files(document: Document, title: str, name: str, suffix: str) -> dict[str, str]:
    """A page on a document of `prove`, by file name. The suffix is "html", or "md", whose images are files too."""
    plots = _plots(document, f"{PurePath(name).stem}-figures")
    page = _environment().get_template(f"page.{suffix}.jinja").render(_context(document, title) | {"plots": plots})
    return {name: page} | {plot.name: plot.svg for plot in plots.values() if suffix == "md"}


def report_files(document: Document) -> dict[str, str]:
    """The two pages, and the images that the Markdown one links to, by file name."""
    from youngverify.report.figures import pictures

    table = next(entry["evidence"]["table"] for entry in document["claims"] if "table" in entry["evidence"])
    environment, drawn = _environment(), pictures(document["figures"], table)
    context = _context(document, "What holds in Mályusz and Varga’s paper") | {"pictures": drawn, "linked_images": True}
    files = {
        f"report.{suffix}": environment.get_template(f"page.{suffix}.jinja").render(context)
        for suffix in ("html", "md")
    }
    files["figures/claims.svg"] = environment.get_template("graph.svg.jinja").render(
        drawing=context["graph"], key="all", alone=True
    )
    return files | {f"figures/{picture.name}.svg": picture.svg for picture in drawn}
