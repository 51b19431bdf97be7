import gc
import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from youngverify.cli import main

pytest_plugins = ["tests.sharing"]

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_SEEDED = {"derandomize": True, "database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("usual", max_examples=40, **_SEEDED)
settings.register_profile("long", max_examples=600, **_SEEDED)
settings.load_profile("usual")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run only what tests/quick.txt lists")


def pytest_configure(config):
    if config.getoption("quick"):
        if config.args_source != config.ArgsSource.TESTPATHS and not hasattr(config, "workerinput"):
            raise pytest.UsageError("--quick chooses its own files: run it from the project's root, and name no others")
        lines = (Path(__file__).parent / "quick.txt").read_text(encoding="utf-8").splitlines()
        config.args = [str(Path(__file__).parent / line) for line in lines if line and not line.startswith("#")]


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config):
    """Parallel unless -n says otherwise. Not in addopts, which would also bind a user's own tests in this folder."""
    if getattr(config.option, "numprocesses", 0) is None and not hasattr(config, "workerinput"):
        config.option.numprocesses, config.option.dist = min(4, os.cpu_count() or 1), "worksteal"


def pytest_collection_finish():
    """Spares the garbage collector from walking through all the imported libraries again and again."""
    gc.freeze()


@pytest.fixture
def cases():
    """Counts by kind the cases that a test reaches, over all its random examples. `at_least` says how many it must."""
    return Counter()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    yield
    for mark in item.iter_markers("at_least"):
        cases = item.funcargs["cases"]
        item.add_report_section("call", "cases", str(dict(cases)))
        assert cases >= Counter(mark.kwargs), f"too few cases: reached {dict(cases)}, but needs {mark.kwargs}"


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["youngverify", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        output = capsys.readouterr()
        return subprocess.CompletedProcess(arguments, stop.value.code, output.out, output.err)

    return run


@pytest.fixture
def without_instances(monkeypatch):
    """For tests of verdicts and proofs alone: a proved claim gets no search for an instance of its hypotheses."""
    monkeypatch.setattr("youngverify.prover.decide.find_instance", lambda _: None)


@pytest.fixture
def brief_refutation(monkeypatch):
    """For claims that stay undecided: the search for a counterexample, which is bound to fail, gives up sooner."""
    from youngverify.prover import stages

    find_run = stages.find_run
    monkeypatch.setattr(stages, "find_run", lambda claim, effort: find_run(claim, min(effort, 0.1)))


@pytest.fixture
def write(tmp_path):
    def run(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        text = content if isinstance(content, str | bytes) else json.dumps(content)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return run
