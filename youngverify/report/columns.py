"""Blocks as lines of plain text that fit a terminal."""

import re
import textwrap
from collections.abc import Sequence

from youngverify.report.blocks import Block, Row, mixed

_WIDTH = 106  # without the indentation
_FIRST_COLUMN = 26


def _wrapped(text: str, width: int) -> list[str]:
    """Broken before a sign or after a comma, outside as many brackets as can be without a very short line."""
    if len(text) <= width:
        return [text]
    places = [match.start() for match in re.finditer(r" (?=[-+=<>])|(?<=,) ", text) if 0 < match.start() <= width]
    if not places:
        return [text]
    cut = max(
        places, key=lambda k: (3 * k > width, text.count(")", 0, k) - text.count("(", 0, k), text[k - 1] == ",", k)
    )
    return [text[:cut], *_wrapped(text[cut + 1 :], width)]


def aligned(rows: Sequence[Row]) -> list[str]:
    """A long multiplier, and the reason of a long row, get lines of their own."""
    rows = [(name, text, mixed(reason)) for name, text, reason in rows]
    first = max((len(name) for name, _, _ in rows if len(name) <= _FIRST_COLUMN), default=2)
    room, lines = _WIDTH - first - 1, list[str]()
    longest_reason = max((len(why) for _, text, why in rows if len(text) + 3 + len(why) <= room), default=0)
    second = max((len(text) for _, text, why in rows if why and len(text) + 3 + longest_reason <= room), default=0)
    for name, text, reason in rows:
        if len(name) > first:
            lines, name = lines + _wrapped(name, _WIDTH), ""
        if len(whole := f"{text:<{second}}   {reason}".rstrip()) <= room:
            lines.append(f"{name:>{first}} {whole}")
            continue
        start, *rest = [text] if len(text) <= room else _wrapped(text, room - 4)
        lines += [f"{name:>{first}} {start}", *(" " * (first + 5) + part for part in rest)]
        if reason:
            lines.append(" " * (first + 1 + max(4, min(second + 3, room - len(reason)))) + reason)
    return lines


def block_lines(block: Block, may_wrap: bool) -> list[str]:
    lead = mixed(block.lead)
    leads = textwrap.wrap(lead, _WIDTH + 2, break_long_words=False, break_on_hyphens=False) if may_wrap else [lead]
    widths = [max(map(len, column)) for column in zip(*block.table, strict=True)]
    table = ["   ".join(map(str.rjust, row, widths)) for row in block.table]
    return [*(f"  {line}" for line in leads), *(f"    {line}" for line in (*aligned(block.rows), *table))]
