"""`check`: hands a file, a document or a result to the kernel."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

from youngverify.files.reading import inside, read_document
from youngverify.kernel.documents import Check, check_document
from youngverify.upgrade import upgraded


def check(source: object) -> Check:
    """Re-checks what `solve`, `prove`, `phi` or `report` wrote, with the kernel alone. Returns a `Check`.

    `source` is the path of a file, its content as a dict, or a result of `solve` or `prove`. Nothing is solved again.
    """
    if not isinstance(source, str | PathLike):
        return check_document(source.to_dict() if hasattr(source, "to_dict") else source, upgraded)
    return check_file(source, lambda _: None)


def check_file(path: str | PathLike[str], progress: Callable[[str], None]) -> Check:
    with inside(path):
        progress(f"reading {path}")
        document = read_document(Path(path))
        progress(f"checking {path}")
        return check_document(document, upgraded)
