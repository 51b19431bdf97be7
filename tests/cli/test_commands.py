import json
import subprocess
import sys

import pytest

from tests.support import CASES, agree
from youngverify import __version__

COMMANDS = ["report", "solve", "prove", "phi", "audit", "check", "examples"]


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        (["solve", "example:loaded-die", "--digits", "12"], 0, "0.0543531678265"),
        (["solve", "example:unequal-totals"], 1, "rows add up to 100 but columns to 101"),
        (["solve", "example:raking", "--method", "dual", "--max-iterations", "1"], 3, "not-converged"),
        (["prove", "-S(x, z) <= 0"], 0, "1 * [S(x, z) >= 0]"),
        (["prove", "D(x,y) = D(y,x)"], 1, "counterexample"),
        (["prove", "S(x,z) = 0", "--given", "S(x,z) <= -1"], 3, "contradict"),
        (["phi", "-log(t)"], 0, "exp(-t)"),
        (["phi", "log(t)"], 1, "negate"),
        (["phi", "1 - t^2", "--domain", "0", "3"], 0, "strictly decreasing"),
    ],
    ids=range(9),
)
def test_exit_status_text_and_json(cli, arguments, status, text):
    result = cli(*arguments)
    assert result.returncode == status
    assert text in result.stdout
    assert "\x1b" not in result.stdout + result.stderr
    as_json = cli(*arguments, "--json")
    assert as_json.returncode == status
    assert json.loads(as_json.stdout)["format"].startswith("youngverify-")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "missing.json"], "missing.json: cannot be read"),
        (["solve", "example:rakeing"], "did you mean 'raking'"),
        (["solve", "example:raking", "--digits", "many"], "--digits"),
        (["solve", "example:raking", "example:transport", "--trace", "t.json"], "--trace"),
        (["solve", "example:raking", "--out", "a.json", "--export", "xls"], "export"),
        (["solve", "example:raking", "--out", "a.npy"], "would be JSON"),
        (["prove", "S(x, z) >= 0", "--out", "a.pdf"], "would be JSON"),
        (["solve", "table.csv"], "this is an array"),
        (["prove", "S(x, z) >="], "column 11"),
        (["phi", "exec(t)"], "unknown function"),
        (["audit", "example:raking", "missing.csv"], "missing.csv"),
        (["audit", "example:raking", "x.csv", "--rtol", "-1"], "rtol"),
        (["check", "missing.json"], "missing.json"),
        (["report", "--phi", "1/"], "column"),
    ],
    ids=range(14),
)
def test_bad_input_gets_status_2_and_the_cause(cli, arguments, cause):
    result = cli(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


def test_solve_then_check_then_audit(cli, write, tmp_path):
    problem = write("p.json", CASES["raking-4x4"]["problem"])
    solved = cli(
        "solve",
        problem,
        "--method",
        "primal",
        "--digits",
        12,
        "--out",
        "r.json",
        "--trace",
        "t.json",
        "--export",
        "csv",
    )
    assert [line.split()[1][:6] for line in solved.stdout.splitlines()[2:6]] == ["64.558", "49.967", "56.721", "28.751"]
    assert agree(json.loads((tmp_path / "r.json").read_text())["x"], CASES["raking-4x4"]["x"], 12)
    assert [cli("audit", problem, name).returncode for name in ("r.json", "r.csv", "t.json")] == [0, 0, 0]
    assert json.loads(cli("audit", problem, write("x.json", [1] * 16), "--json").stdout)["diagnosis"] == "infeasible"
    assert cli("check", "r.json").returncode == 0
    write("forged.json", (tmp_path / "r.json").read_text().replace("64.558", "64.559"))
    assert cli("check", "r.json", "forged.json").returncode == 1


def test_the_input_is_never_overwritten(cli, write):
    problem = write("p.json", CASES["loaded-die"]["problem"])
    assert cli("solve", problem, "--out", "./p.json").returncode == 2
    assert json.loads(problem.read_text()) == CASES["loaded-die"]["problem"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["--out", "data/prior.csv"],
        ["--out", "data/prior.json", "--export", "csv"],
        ["--out", "data/", "--export", "csv"],
    ],
)
def test_an_array_of_the_problem_is_never_overwritten(cli, write, arguments):
    array = write("data/prior.csv", "1,2\n")
    assert (
        cli("solve", write("prior.json", {"A": [[1, 1]], "b": [6], "prior": "data/prior.csv"}), *arguments).returncode
        == 2
    )
    assert array.read_text() == "1,2\n"


def test_a_claims_name_cannot_steer_the_terminal(cli, write):
    assert "\\x1b[2J" in cli("prove", write("c.toml", '["\\u001b[2J"]\nshow = "S(x, z) >= 0"')).stdout


@pytest.mark.usefixtures("shared_searches")
def test_every_listed_example_is_settled(cli):
    commands = [line.split()[1:] for line in cli("examples").stdout.splitlines()]
    assert {cli(*command).returncode for command in commands} == {0, 1}


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example(cli, command):
    assert f"    youngverify {command} " in cli(command, "--help").stdout


def test_version(cli):
    assert cli("--version").stdout == f"youngverify {__version__}\n"


def imported_by(*arguments):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "youngverify", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    return {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}


def test_help_and_check_import_nothing_heavy(cli):
    cli("solve", "example:raking", "--out", "r.json")
    for modules in (imported_by("solve", "--help"), imported_by("check", "r.json")):
        assert "typer" in modules
        assert not modules & {"sympy", "matplotlib", "scipy", "numpy", "mpmath"}
