"""Claim files: a TOML table for each claim."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from youngverify.files.reading import canonical_keys, inside
from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.logic.language.kinds import NUMBER
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.kernel.logic.language.theorem import Theorem
from youngverify.kernel.verdicts import dependency_order

_KEYS = ("show", "given", "uses", "title", "source", "potential", "try")


@dataclass(frozen=True)
class NamedClaim:
    id: str
    claim: Theorem
    uses: tuple[str, ...] = ()
    title: str = ""
    suggested: Mapping[str, object] = field(default_factory=dict)  # an instance to try as a counterexample
    potential: str = ""
    source: str = ""


def read_claims(document: object) -> list[NamedClaim]:
    claims = [_read_claim(name, table) for name, table in _tables(document, "")]
    if not claims:
        raise InputError('expected a table such as [name] with show = "..." and given = [...]')
    if len({claim.id for claim in claims}) < len(claims):
        raise InputError("two claims have the same name")
    dependency_order({claim.id: claim.uses for claim in claims})
    return claims


def _tables(document: object, prefix: str) -> list[tuple[str, Mapping[str, object]]]:
    """TOML reads [lemma-3.1] as a table 1 inside a table lemma-3, so dotted names are put together again."""
    if not isinstance(document, Mapping):
        raise InputError(f"{prefix.rstrip('.') or 'the file'}: expected a table such as [name], with a claim under it")
    found: list[tuple[str, Mapping[str, object]]] = []
    for name, value in document.items():
        if not isinstance(value, Mapping):
            raise InputError(f"{brief(name)} stands outside any claim; start each claim with a line such as [name]")
        inner = {key: item for key, item in value.items() if isinstance(item, Mapping) and key.lower() != "try"}
        if own := {key: item for key, item in value.items() if key not in inner} or not inner:
            found.append((prefix + name, own if isinstance(own, dict) else {}))
        found += _tables(inner, f"{prefix}{name}.")
    return found


def _read_claim(name: str, table: Mapping[str, object]) -> NamedClaim:
    with inside(f"[{name}]"):
        values = canonical_keys(table, _KEYS)
        for key in values:
            if key not in _KEYS:
                raise InputError(f"unknown key {brief(key)}; {suggestion(key, _KEYS)}")
        if "show" not in values:
            raise InputError("missing key 'show'")
        uses, title, source = values.get("uses", []), values.get("title", ""), values.get("source", "")
        uses = [uses] if isinstance(uses, str) else uses
        if not isinstance(uses, list) or not all(isinstance(text, str) for text in (*uses, title, source)):
            raise InputError("uses is a list of the names of other claims, and title and source are text")
        hints = values.get("potential", ""), values.get("try", {})
        named = claim_with_hints(name, values["show"], values.get("given", []), *hints)
        return replace(named, uses=tuple(uses), title=str(title), source=str(source))


def claim_with_hints(name: str, statement: object, given: object, potential: object, suggested: object) -> NamedClaim:
    claim = read_claim(statement, given)
    if not isinstance(suggested, Mapping):
        raise InputError("try is a table with an instance: n, points, and phi or functions, as in a certificate")
    if not isinstance(potential, str):
        raise InputError("potential is text")
    if potential:
        with inside("potential"):
            if not claim.goal.is_stepped:
                raise InputError("a potential serves an induction, and this statement has no step")
            claim.expression(potential, NUMBER)
    return NamedClaim(name, claim, suggested=suggested, potential=potential)
