"""A solution as lines for a person."""

from itertools import product

from youngverify.cli.terminal import columns
from youngverify.files.problem.names import axes_of
from youngverify.kernel.json_data import Document
from youngverify.report.evidence import leading_digits
from youngverify.solver.results.exports import for_people

_LINE, _ENTRIES, _ROWS, _COLUMNS, _LABEL = 110, 60, 24, 8, 30


def _entries(document: Document) -> list[tuple[str, str]]:
    x = document["x"]
    shown = x if len(x) <= _ENTRIES else x[:_ROWS]
    signed = any(text.startswith("-") for text in shown)
    joint = ", " if document.get("labels") else "]["
    names = (f"x[{joint.join(map(_short, cell))}]" for cell in product(*axes_of(document)[1]))
    rows = [
        (name, " " * (signed and not text.startswith("-")) + text) for text, name in zip(shown, names, strict=False)
    ]
    return rows + [("...", f"{len(x) - len(shown):,} more, in --json or --out")] * (shown != x)


def _short(label: str) -> str:
    label = " ".join(label.split())
    return label if len(label) <= _LABEL else label[: _LABEL - 3] + "..."


def _table(document: Document) -> list[str]:
    x, (height, width), digits = document["x"], document["shape"], document["digits"]
    names, (stubs, heads) = axes_of(document)
    cells = [x[i * width : i * width + min(width, _COLUMNS)] for i in range(min(height, _ROWS))]
    rows = [[_short(names[0] or "x"), *map(_short, heads[:_COLUMNS]), *["..."] * (width > _COLUMNS)]]
    for kept in range(min(digits, _LINE), 0, -1):
        body = [
            [_short(stubs[i]), *(leading_digits(text, kept) for text in row), *["..."] * (width > _COLUMNS)]
            for i, row in enumerate(cells)
        ]
        lines = columns(rows + body, right=True)
        if kept <= 6 or max(map(len, lines)) <= _LINE:
            break
    is_cut = kept < digits or height > _ROWS or width > _COLUMNS
    return lines + ["  ..."] * (height > _ROWS) + ["  --json or --out gives every entry with all its digits"] * is_cut


def solution_lines(document: Document) -> list[str]:
    """The first line follows the status."""
    document = for_people(document)
    x, shape = document["x"], document["shape"]
    trust = (
        "not certified"
        if not document["certified"]
        else f"certified to {document['digits']:,} digits"
        if x
        else "certified"
    )
    count = f"{document['iterations']:,} {'steps' if document['method'] == 'newton' else 'sweeps'}"
    lines = [f", {trust}" + f" ({document['method']}, {count})" * bool(x)]
    if x:
        lines += _table(document) if len(shape) == 2 else []
        lines += columns([*(_entries(document) if len(shape) != 2 else []), ("objective", document["objective"])])
    return lines + [f"  note: {note}" for note in document["notes"]]
