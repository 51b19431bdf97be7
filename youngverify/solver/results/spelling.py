"""A solution's numbers as people read them. It needs no NumPy, so that the command line starts quickly."""

from youngverify.kernel.exact.numbers import exact, readable
from youngverify.kernel.json_data import Document


def for_people(text: str, document: Document) -> str:
    """One of the document's numbers, with a decimal in place of a long fraction."""
    return readable(exact(text), max(document["digits"], 17)) if "/" in text else text
