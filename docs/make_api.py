"""Writes docs/api.md from the signatures and docstrings of the public names. Run: python docs/make_api.py"""

import inspect
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import get_args, get_type_hints

import youngverify
import youngverify.batch
import youngverify.testing

MODULES = (youngverify, youngverify.testing, youngverify.batch)
RESULTS = [
    *(get_type_hints(getattr(youngverify, name))["return"] for name in ("solve", "prove", "audit", "check")),
    *get_args(get_type_hints(youngverify.batch.solve_many)["return"]),
]
OPENING = """\
# Python API

<!-- Made by docs/make_api.py. Edit the docstrings, and run that script. -->

Programs written against the names on this page keep working in later releases. All else in the package is private.
For examples, see [Solve a problem](solving.md#from-python), [Prove your own claims](proving.md#from-python) and
[Test a solver](testing.md)."""


def docstring(thing: object) -> str:
    """The docstring, with each mention of a page of the manual as a link."""
    text = inspect.getdoc(thing)
    if not text:
        raise ValueError(f"{thing} is public, and needs a docstring")
    return re.sub(r"docs/([\w-]+\.md)(#[\w-]+)?", r"[\1](\1\2)", text)


def call(name: str, function: Callable[..., object]) -> str:
    """How the function is called: its parameters and their defaults, without their types."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def described_function(name: str, function: Callable[..., object]) -> Iterator[str]:
    yield from (f"### `{name}`", f"`{call(name, function)}`", docstring(function))


def described_class(kind: type) -> Iterator[str]:
    yield from (f"### class `{kind.__name__}`", docstring(kind))
    members = []
    for name, member in vars(kind).items():
        if name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            members.append((name, member))
        elif inspect.isroutine(member):
            members.append((call(name, getattr(kind, name)), member))
    rows = [f"| `{usage}` | {' '.join(docstring(member).split())} |" for usage, member in members]
    if rows:
        yield "\n".join(["| member | meaning |", "| --- | --- |", *rows])


def page() -> str:
    parts = [OPENING]
    for module in MODULES:
        parts += [f"## `{module.__name__}`", docstring(module)]
        public = {name: getattr(module, name) for name in module.__all__}
        for name, thing in public.items():
            if not inspect.isclass(thing):
                parts += described_function(name, thing)
        for kind in filter(inspect.isclass, public.values()):
            parts += described_class(kind)
    parts += ["## Results", "The functions above return these. You never need to import or to make one."]
    for kind in RESULTS:
        parts += described_class(kind)
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("api.md").write_text(page(), encoding="utf-8")
