"""What several test modules share."""

import json
import os
import shutil
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from mpmath import mp

from youngverify import Problem
from youngverify.algorithms.row_action import Instance
from youngverify.files.problem import statement_of
from youngverify.kernel.generators.formula import Arithmetic, interpret

ROOT = Path(__file__).parent.parent
# The solutions have 30 digits, and were computed without this package.
CASES = json.loads((ROOT / "tests/data/cases.json").read_text(encoding="utf-8"))
GENERATORS = ["kl", "itakura-saito", "power(1/2)", "power(-2)", "logit", "euclidean", "log(1 + 1/t^2)"]


def case(name):
    return Problem.from_dict(CASES[name]["problem"])


def effort(factor):
    """Settings with a multiple of the profile's number of examples."""
    return settings(max_examples=max(1, int(factor * settings().max_examples)))


@cache
def _has_r(packages):
    loads = ["Rscript", "-e", "for (name in commandArgs(TRUE)) loadNamespace(name)", "base", *packages]
    return shutil.which("Rscript") is not None and subprocess.run(loads, capture_output=True).returncode == 0


def require_r(*packages):
    """Skips the test without Rscript and these packages. Where YOUNGVERIFY_NEEDS_R is set, as in .ci/run, it fails."""
    if not _has_r(packages):
        stop = pytest.fail if os.environ.get("YOUNGVERIFY_NEEDS_R") else pytest.skip
        stop(f"needs {', '.join(['Rscript', *packages])}")


def require_coq():
    """Skips the test without Coq. Where YOUNGVERIFY_NEEDS_COQ is set, as in .ci/run, it fails."""
    if shutil.which("coqc") is None:
        stop = pytest.fail if os.environ.get("YOUNGVERIFY_NEEDS_COQ") else pytest.skip
        stop("needs Coq: apt-get install coq libcoq-coquelicot libcoq-interval")


def instance_of(problem):
    data = statement_of(problem).general
    return Instance.young(data.generator, data.matrix.table(), data.interior, data.tilt)


def agree(found, expected, digits):
    """Whether each entry has that many significant digits in common with the expected one."""
    with mp.workdps(digits + 30):
        pairs = zip(map(mp.mpmathify, found), map(mp.mpmathify, expected), strict=True)
        return all(abs(a - b) <= abs(b) * mp.mpf(10) ** (1 - digits) for a, b in pairs)


def mpf_of(value):
    """A fraction or an infinity."""
    return mp.mpf(value) if isinstance(value, float) else mp.mpf(value.numerator) / value.denominator


def in_mpmath(expr):
    """A formula as a function of mpmath's numbers, at the precision of each call."""
    arithmetic = Arithmetic(mpf_of, lambda: +mp.pi, lambda r: lambda u: u ** mpf_of(r), mp.__getattribute__, fused=True)
    return interpret(expr, arithmetic)


def sinkhorn_iterates(problem, sweeps, power=1.0):
    """The table after every half sweep. A power other than 1 gives steps of the wrong length."""
    x = problem.prior if problem.form == "table" else np.exp(-problem.cost / problem.reg)
    iterates = [x]
    for _ in range(sweeps):
        for axis, sums in ((1, problem.row_sums), (0, problem.col_sums)):
            factors = np.divide(sums, x.sum(axis), out=np.zeros_like(sums), where=sums > 0)
            iterates.append(x := x * np.expand_dims(factors**power, axis))
    return iterates
