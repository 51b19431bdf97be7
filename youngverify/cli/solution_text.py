"""A solution as lines for a person."""

from itertools import product

from youngverify.cli.terminal import columns
from youngverify.files.problem.names import axes_of
from youngverify.kernel.json_data import Document
from youngverify.report.evidence import leading_digits
from youngverify.solver.results.spelling import for_people

_LINE, _ENTRIES, _ROWS, _COLUMNS, _LABEL = 110, 60, 24, 8, 30


def _entries(document: Document) -> list[tuple[str, str]]:
    x = document["x"]
    shown = [for_people(text, document) for text in (x if len(x) <= _ENTRIES else x[:_ROWS])]
    if any(text.startswith("-") for text in shown):  # keeps the digits in line
        shown = [text if text.startswith("-") else f" {text}" for text in shown]
    joint = ", " if document.get("labels") else "]["
    names = (f"x[{joint.join(map(_short, cell))}]" for cell in product(*axes_of(document)[1]))
    rows = [(name, text) for text, name in zip(shown, names, strict=False)]
    if len(shown) < len(x):
        rows.append(("...", f"{len(x) - len(shown):,} more, in --json or --out"))
    return rows


def _short(label: str) -> str:
    label = " ".join(label.split())
    return label if len(label) <= _LABEL else label[: _LABEL - 3] + "..."


def _table(document: Document) -> list[str]:
    x, (height, width), digits = document["x"], document["shape"], document["digits"]
    names, (stubs, heads) = axes_of(document)
    cells = [x[i * width : i * width + min(width, _COLUMNS)] for i in range(min(height, _ROWS))]
    cells = [[for_people(text, document) for text in row] for row in cells]
    more = ["..."] if width > _COLUMNS else []
    rows = [[_short(names[0] or "x"), *map(_short, heads[:_COLUMNS]), *more]]
    for kept in range(min(digits, _LINE), 0, -1):
        body = [[_short(stubs[i]), *(leading_digits(text, kept) for text in row), *more] for i, row in enumerate(cells)]
        lines = columns(rows + body, right=True)
        if kept <= 6 or max(map(len, lines)) <= _LINE:
            break
    if height > _ROWS:
        lines.append("  ...")
    if kept < digits or height > _ROWS or width > _COLUMNS:
        lines.append("  --json or --out gives every entry with all its digits")
    return lines


def solution_lines(document: Document) -> list[str]:
    """The first line follows the status."""
    x, shape = document["x"], document["shape"]
    trust = (
        "not certified"
        if not document["certified"]
        else f"certified to {document['digits']:,} digits"
        if x
        else "certified"
    )
    count = f"{document['iterations']:,} {'steps' if document['method'] == 'newton' else 'sweeps'}"
    lines = [f", {trust} ({document['method']}, {count})" if x else f", {trust}"]
    if x:
        lines += _table(document) if len(shape) == 2 else []
        lines += columns(
            [
                *(_entries(document) if len(shape) != 2 else []),
                ("objective", for_people(document["objective"], document)),
            ]
        )
    return lines + [f"  note: {note}" for note in document["notes"]]
