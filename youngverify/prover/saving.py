"""Writing verdicts to a file, in the form that its name asks for."""

from pathlib import Path

from youngverify.coq.coq_file import is_coq_file, write_coq
from youngverify.files.writing import write_bytes, write_json, write_together
from youngverify.kernel.json_data import Document


def save_claims(path: Path, document: Document, title: str) -> None:
    suffix = {".html": "html", ".htm": "html", ".md": "md", ".tex": "tex"}.get(path.suffix.lower())
    if is_coq_file(path):
        write_coq(path, document)
    elif suffix is None:
        write_json(path, document)
    elif suffix == "tex":
        from youngverify.report.tex import claims_fragment

        write_bytes(path, claims_fragment(document).encode())
    else:
        from youngverify.report.pages import claims_files  # its libraries are slow to load

        files = claims_files(document, title, path.name, suffix)
        write_together({path.parent / name: text.encode(errors="replace") for name, text in files.items()})
