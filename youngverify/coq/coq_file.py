"""The file: the prelude, and a theorem for each proved claim."""

import re
from os import PathLike
from pathlib import Path

from youngverify.coq.facts import rule_text
from youngverify.coq.names import theorem_name
from youngverify.coq.prelude import prelude
from youngverify.coq.proofs import theorem_text
from youngverify.files.writing import write_bytes
from youngverify.kernel.errors import InputError, NotEstablished, brief
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.kernel.logic.proofs.checker import check_proof
from youngverify.kernel.logic.theories import RULES


def is_coq_file(path: str | PathLike[str]) -> bool:
    return Path(path).suffix.lower() == ".v"


def require_module_name(path: str | PathLike[str]) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_']*\.v", Path(path).name):
        raise InputError(
            f"cannot write {path}: Coq takes a file's name for that of a module, so it must be a letter, "
            "then letters, digits or _, and then .v, as in my_claims.v"
        )


def left_out(document: Document) -> list[str]:
    return [entry["id"] for entry in document["claims"] if entry["verdict"] != "proved"]


def coq_text(document: Document) -> str:
    taken: set[str] = set()
    proved = [entry for entry in document["claims"] if entry["verdict"] == "proved"]
    if not proved:
        raise InputError("no claim is proved, so there is no theorem to write for Coq")
    theorems = [_theorem(theorem_name(entry["id"], taken), entry) for entry in proved]
    others = [f"   {theorem_name(claim_id, taken)}" for claim_id in left_out(document)]
    remark = ["\n".join(["(* These are not proved, and are left out:", *others, "*)"])] if others else []
    return "\n\n".join([prelude(), rules_text(), "(** * The claims *)", *remark, *theorems]) + "\n"


def rules_text() -> str:
    return "\n".join(["(** * The rules, as the kernel has them *)\n", *map(rule_text, RULES.values())])


def write_coq(path: str | PathLike[str], document: Document) -> None:
    require_module_name(path)
    write_bytes(path, coq_text(document).encode("ascii"))


def _theorem(name: str, entry: Document) -> str:
    claim = read_claim(entry["statement"], entry["given"])
    try:
        return theorem_text(name, check_proof(claim, entry["evidence"]))
    except (InputError, NotEstablished) as error:
        raise InputError(f"cannot write {brief(entry['id'])} for Coq: {error}") from None
