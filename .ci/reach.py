"""Runs `pytest --quick`, and fails unless its tests call a function of every package in youngverify."""

import cProfile
import importlib
import pkgutil
import sys
from pathlib import Path

import pytest

import youngverify


class Calls:
    """A plugin that notes the folders of the functions that tests call."""

    def __init__(self) -> None:
        self.profile = cProfile.Profile(subcalls=False, builtins=False)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self):
        with self.profile:
            return (yield)

    def folders(self) -> set[Path]:
        return {Path(entry.code.co_filename).parent for entry in self.profile.getstats()}


def main() -> int | str:
    # All is imported first, so that an import inside a test does not count as a call.
    for module in pkgutil.walk_packages(youngverify.__path__, "youngverify."):
        if module.name != "youngverify.__main__":
            importlib.import_module(module.name)
    calls = Calls()
    if status := pytest.main(["--quick", "-q", "-n0"], plugins=[calls]):
        return status
    sources = Path(youngverify.__file__).parent.rglob("*.py")
    packages = {path.parent for path in sources if "def " in path.read_text(encoding="utf-8")}
    if missed := packages - calls.folders():
        return f"tests/quick.txt needs a test of {', '.join(sorted(map(str, missed)))}"
    print(f"The quick tests reach all {len(packages)} packages that have functions.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
