"""Which problems a batch holds, and where each result goes."""

import re
from collections import Counter
from collections.abc import Iterable
from hashlib import sha256
from os import PathLike
from pathlib import Path

from youngverify.files.problem import EXAMPLE_PREFIX
from youngverify.kernel.errors import InputError

_OUR_OUTPUT = re.compile(rb'\{\s*"format": "youngverify-(?!problem/)')


def _is_problem_file(path: Path) -> bool:
    if path.suffix.lower() not in (".json", ".toml") or path.name.startswith(".") or path.is_dir():
        return False
    try:
        with path.open("rb") as file:
            return not (_OUR_OUTPUT.match(file.read(64)) or path.name.endswith(".solution.json"))
    except OSError:
        return True  # reading it names the cause


def _expanded(source: str) -> list[str]:
    if not Path(source).is_dir():
        return [source]
    try:
        found = sorted(str(path) for path in Path(source).iterdir() if _is_problem_file(path))
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror}") from None
    if not found:
        raise InputError(f"{source}: the folder holds no .json or .toml problem")
    return found


def _stem(source: str) -> str:
    return source.removeprefix(EXAMPLE_PREFIX) if source.startswith(EXAMPLE_PREFIX) else Path(source).stem


def outputs(sources: Iterable[str | PathLike[str]], folder: Path) -> dict[str, Path]:
    """NAME.json for each problem. No result takes the place of a problem, or of another result."""
    by_place = {Path(name).resolve(): name for source in sources for name in _expanded(str(source))}
    namesakes = Counter(_stem(name).casefold() for name in by_place.values())
    planned = {}
    for place, name in by_place.items():
        stem = _stem(name)
        if namesakes[stem.casefold()] > 1:
            stem += "-" + sha256(bytes(place)).hexdigest()[:8]
        # Beside a problem, NAME.csv may be one of its arrays.
        beside_a_problem = place.parent == folder.resolve() and not name.startswith(EXAMPLE_PREFIX)
        beside_a_problem |= (folder / f"{stem}.json").resolve() in by_place
        planned[name] = folder / (f"{stem}.solution.json" if beside_a_problem else f"{stem}.json")
    return planned
