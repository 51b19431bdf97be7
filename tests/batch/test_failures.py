"""Processes really die here. Each problem is x₀ + x₁ = b with the prior (1, 1), so that x = (b/2, b/2)."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction

import pytest
from distributed import LocalCluster

from youngverify import Problem, solve
from youngverify.batch import executors, solve_many

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

INNOCENT, INFEASIBLE, ABORTS, RAISES, HANGS_ONCE = [2, 4, 200, 400], -1, 13, 14, 15
SABOTAGE = f"""
import os, pathlib, resource, sys, time

if "youngverify.batch.worker" in sys.orig_argv:
    import flint
    from youngverify.solver import solving

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    honest, sign = solving.settle, pathlib.Path(__file__).with_name("hanging")

    def settle(statement, *rest):
        b = statement.general.targets[0]
        if b == {ABORTS}:
            flint.fmpz_mat(2**28, 2**28)
        if b == {RAISES}:
            raise KeyError("oops")
        if b == {HANGS_ONCE} and not sign.is_symlink():
            sign.symlink_to(f"{{os.getpid()}} {{os.getppid()}}")
            time.sleep(100)
        return honest(statement, *rest)

    solving.settle = settle
"""


@pytest.fixture
def batch(write, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(write("site/sitecustomize.py", SABOTAGE).parent)

    def make(*special):
        totals = [*INNOCENT[:2], *special, *INNOCENT[2:]]
        return [write(f"in/{b}.json", {"A": [[1, 1]], "b": [b], "prior": [1, 1]}) for b in totals]

    return make


def solved(tmp_path):
    """The totals whose stored solution is right."""
    documents = {int(path.stem): json.loads(path.read_text()) for path in tmp_path.glob("out/*.json")}
    return {b for b, each in documents.items() if list(map(Fraction, each["x"] or [])) == [Fraction(b, 2)] * 2}


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def hanging(tmp_path):
    """The ids of the process that hangs and of its parent, once there is one."""
    sign = tmp_path / "site/hanging"
    eventually(sign.is_symlink)
    return [int(word) for word in os.readlink(sign).split()]


@contextmanager
def killing(tmp_path, parent=False):
    with ThreadPoolExecutor(1) as thread:
        killed = thread.submit(lambda: os.kill(hanging(tmp_path)[parent], signal.SIGKILL))
        yield
        killed.result()


def cluster_of(workers):
    return LocalCluster(n_workers=workers, threads_per_worker=2, host="127.0.0.1", dashboard_address=None)


@pytest.mark.parametrize("jobs", [[], ["--jobs", 1]])
def test_an_abort_or_an_error_costs_only_its_own_problem(cli, batch, tmp_path, jobs):
    result = cli("solve", *batch(ABORTS, RAISES, INFEASIBLE), "--out", "out", "--json", *jobs)
    statuses = [each["status"] for each in json.loads(result.stdout)["results"]]
    assert statuses == ["optimal", "optimal", "failed", "failed", "infeasible", "optimal", "optimal"]
    assert solved(tmp_path) == set(INNOCENT)
    assert result.returncode == 3
    assert f"{ABORTS}.json: the process that solved it died twice (SIGABRT)" in result.stderr
    assert f"{RAISES}.json: internal error: KeyError: 'oops'" in result.stderr


def test_an_abort_does_not_reach_the_callers_threads(batch, tmp_path):
    script = "import sys, concurrent.futures as f, youngverify.batch as b; sys.path[:0] = sys.argv[1:2]\n"
    script += "b.solve_many(sys.argv[3:], sys.argv[2], executor=f.ThreadPoolExecutor(2))"
    command = [sys.executable, "-c", script, tmp_path / "site", tmp_path / "out", *batch(ABORTS)]
    run = subprocess.run(command, capture_output=True)
    assert (run.returncode, run.stdout) == (0, b"")
    assert solved(tmp_path) == set(INNOCENT)


def test_a_killed_process_is_replaced(cli, batch, tmp_path):
    with killing(tmp_path):
        assert cli("solve", *batch(HANGS_ONCE), "--out", "out", "--jobs", 2).returncode == 0
    assert solved(tmp_path) == {*INNOCENT, HANGS_ONCE}


def test_a_batch_outlives_the_callers_pool(batch, tmp_path):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool, killing(tmp_path, parent=True):
        solve_many(batch(HANGS_ONCE), tmp_path / "out", executor=pool)
    assert solved(tmp_path) == {*INNOCENT, HANGS_ONCE}


@pytest.mark.parametrize("allowed_failures", [0, 3])
def test_a_killed_dask_worker_and_an_abort(cli, batch, tmp_path, allowed_failures):
    problems = batch(HANGS_ONCE, ABORTS)
    with cluster_of(1) as cluster, killing(tmp_path, parent=True):
        cluster.scheduler.allowed_failures = allowed_failures
        result = cli("solve", *problems, "--out", "out", "--scheduler", cluster.scheduler_address)
    assert solved(tmp_path) == {*INNOCENT, HANGS_ONCE}
    assert result.returncode == 3
    assert "5 optimal, 1 failed" in result.stdout


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_no_process_outlives_the_command(batch, tmp_path, ending):
    command = [sys.executable, "-m", "youngverify", "solve", *batch(HANGS_ONCE), "--out", tmp_path / "out"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}

    def as_in_a_terminal():
        """A shell starts a background job with SIGINT ignored, and the command would inherit that from pytest."""
        signal.signal(ending, signal.SIG_DFL)

    with subprocess.Popen(command, stderr=subprocess.PIPE, env=environment, preexec_fn=as_in_a_terminal) as run:
        hanging(tmp_path)
        run.send_signal(ending)
        run.communicate(timeout=50)  # the pipe stays open as long as any of them lives
    assert run.returncode not in (0, 1)


def test_a_cluster_without_workers(cli, batch, tmp_path):
    with cluster_of(0) as cluster:
        result = cli("solve", *batch(), "--out", "out", "--scheduler", cluster.scheduler_address, "--wait", 1)
    assert result.returncode == 3
    assert "has no workers; waiting up to 1 s" in result.stderr
    assert "4 failed" in result.stdout


def test_python_warns_of_no_workers_and_uses_one_that_comes(batch, tmp_path):
    problems = batch()
    with cluster_of(0) as cluster, cluster.get_client() as client, ThreadPoolExecutor(1) as thread:
        with pytest.warns(RuntimeWarning, match="has no workers") as seen:
            run = thread.submit(solve_many, problems, tmp_path / "out", executor=client.get_executor())
            eventually(lambda: any("has no workers" in str(each.message) for each in seen))
        cluster.scale(1)
        run.result()
    assert solved(tmp_path) == set(INNOCENT)


@pytest.mark.parametrize(("platform", "expected"), [("win32", [8, 61, 61]), ("linux", [8, 100, 128])])
def test_windows_gets_at_most_61_processes(monkeypatch, platform, expected):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        patch.setattr(os, "cpu_count", lambda: 128)
        counts = [executors.process_count(jobs) for jobs in (8, 100, None)]
    assert counts == expected


def test_one_format_may_be_a_string(batch, tmp_path):
    solve_many(batch()[0], tmp_path / "out", export="npz")
    assert sorted(path.name for path in tmp_path.glob("out/*")) == ["2.json", "2.npz"]


def test_notes_of_reading_are_stored_as_for_one_problem(batch, tmp_path, monkeypatch):
    source, load = batch()[0], Problem.load
    solve_many(source, tmp_path / "out")

    def with_a_note(path):
        problem = load(path)
        problem.notes = ("prior: a row of totals was passed over",)
        return problem

    monkeypatch.setattr(Problem, "load", with_a_note)
    assert [solve_many(source, tmp_path / "out")[0].reused for _ in range(2)] == [False, True]
    stored = json.loads((tmp_path / "out/2.json").read_text())
    assert stored["notes"] == list(solve(source).notes)
    assert stored["notes"][-1] == "prior: a row of totals was passed over"
