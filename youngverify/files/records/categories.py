"""Which target each record's category belongs to. Codes come as 1, "1" and 1.0, and files spell gaps as text."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal

from youngverify.files.formats.cells import Quoted
from youngverify.files.grids.column_tables import cell_text
from youngverify.files.grids.labels import code, fold

# Narrower than for numbers: "None" and "missing" may well be categories that lack their target.
_GAP = re.compile(r"N/?A|n/a|<NA>|#N/A|NaN|nan|NULL|null|\.")
_DECIMAL = re.compile(r"[+-]?[0-9]+(?:[.,][0-9]+)?(?:e[+-]?[0-9]{1,2})?")
_TRUTH = {"true": "1", "false": "0"}


def category_text(cell: object) -> str:
    """A cell as the name of a category."""
    return str(cell).lower() if isinstance(cell, bool) else cell_text(cell)


def loosely(text: str) -> str:
    """The category without what may differ between files: letter case, true for 1, or a number's spelling."""
    word = fold(text)
    word = _TRUTH.get(word, word)
    return str(Decimal(word.replace(",", ".")).normalize()) if len(word) < 25 and _DECIMAL.fullmatch(word) else word


def _grouped(texts: Iterable[str], key: Callable[[str], str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for text in texts:
        groups[key(text)].append(text)
    return groups


def matched(cells: Sequence[object], targets: Sequence[str], is_typed: bool) -> tuple[list[str | None], dict[str, str]]:
    """Each category as its target spells it, or None for a gap; and the spellings that differ in more than type.

    Two categories of the records are never merged, unless they are one code. One without a target stays as it is.
    """
    texts = {cell: category_text(cell) for cell in dict.fromkeys(cells)}
    exact, by_code = set(targets), _grouped(targets, code)
    spelling: dict[str, str | None] = {"": None}
    for text in filter(None, texts.values()):
        if text in exact or len(by_code.get(code(text), ())) == 1:
            spelling[text] = text if text in exact else by_code[code(text)][0]
        elif not is_typed and _GAP.fullmatch(text):
            spelling[text] = None
    taken = set(spelling.values())
    unused = _grouped((target for target in targets if target not in taken), loosely)
    strays = _grouped((text for text in dict.fromkeys(texts.values()) if text not in spelling), loosely)
    loose = {own[0]: unused[key][0] for key, own in strays.items() if len(own) == len(unused.get(key, ())) == 1}
    spelling |= loose
    column = list(map({cell: spelling.get(text, text) for cell, text in texts.items()}.__getitem__, cells))
    if "NA" in texts and any(isinstance(cell, Quoted) for cell in cells):  # R quotes Namibia, and not a gap
        column = [None if cell == "NA" and type(cell) is str else own for cell, own in zip(cells, column, strict=True)]
    return column, loose
