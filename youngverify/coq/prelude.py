"""The part of the file that is the same for all claims."""

import re
from functools import cache
from importlib.resources import files

from youngverify.kernel.logic import theories


@cache
def prelude() -> str:
    """The definitions, the lemmas and tactics that every proof uses, and the lemmas of each theory."""
    paths = [files(__package__).joinpath(name) for name in ("definitions.v", "base.v")]
    paths += [files(theories).joinpath(f"{theory.__name__.rpartition('.')[2]}.v") for theory in theories.THEORIES]
    return "\n".join(path.read_text("utf-8") for path in paths)


@cache
def declared_names() -> frozenset[str]:
    declaration = r"^(?:Definition|Fixpoint|Inductive|Class|Notation|Lemma|Ltac) (\w+)|^  (\w+) : "
    return frozenset(name or field for name, field in re.findall(declaration, prelude(), re.MULTILINE))
