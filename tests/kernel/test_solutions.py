import copy

import pytest
from flint import ctx
from mpmath import mp

from tests.support import case
from youngverify import InputError, check, solve


@pytest.fixture(scope="module")
def documents():
    names = ("loaded-die", "zeros-force-a-zero", "totals-differ", "target-out-of-reach", "no-closed-inverse")
    return {name: solve(case(name), 30).to_dict() for name in names}


def changed(document, path, value):
    document = copy.deepcopy(document)
    place = document
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value(place[path[-1]]) if callable(value) else value
    return document


def with_digit_changed(text, position):
    k = [k for k, c in enumerate(text) if c.isdigit() and text[: k + 1].strip("-0.")][position]
    return text[:k] + str(int(text[k]) + (1 if text[k] != "9" else -1)) + text[k + 1 :]


def test_untouched_files_are_accepted(documents):
    assert all(check(document).accepted for document in documents.values())


@pytest.mark.parametrize("name", ["loaded-die", "no-closed-inverse"])
@pytest.mark.parametrize("path", [("x", 2), ("z", 0), ("y", 1), ("objective",)], ids=str)
@pytest.mark.parametrize("position", [0, 14, -1])
def test_one_changed_digit_is_rejected(documents, name, path, position):
    result = check(changed(documents[name], path, lambda text: with_digit_changed(text, position)))
    assert result.verdict == "rejected"
    assert path[0] in result.reason


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("loaded-die", ("problem", "b", 1), "4.5000000000000000000001"),
        ("loaded-die", ("problem", "A", 1, 0), 2),
        ("loaded-die", ("problem", "prior", 0), "1/5"),
        ("loaded-die", ("problem", "phi"), "itakura-saito"),
        ("loaded-die", ("digits",), 31),
        ("loaded-die", ("status",), "infeasible"),
        ("loaded-die", ("x",), lambda x: x[:-1]),
        ("loaded-die", ("x", 0), "0"),
        *[("loaded-die", ("certificate", "radius", 0), radius) for radius in ("nan", "inf", "0", "-1e-40", "1", None)],
        ("loaded-die", ("certificate", "centre", 0), "nan"),
        ("loaded-die", ("certificate",), None),
        ("zeros-force-a-zero", ("certificate", "faces"), []),
        ("zeros-force-a-zero", ("certificate", "faces", 0), [[0, 1]]),
        ("zeros-force-a-zero", ("x", 2), "1e-90"),
        ("zeros-force-a-zero", ("problem", "col_sums", 2), 7),
        ("totals-differ", ("problem", "col_sums", 1), 30),
        ("totals-differ", ("certificate", "farkas", 0, 1), -1),
        ("target-out-of-reach", ("problem", "b", 1), 300_000),
        ("target-out-of-reach", ("certificate", "farkas"), []),
    ],
    ids=lambda value: "f" if callable(value) else str(value),
)
def test_a_changed_problem_or_certificate_is_rejected(documents, name, path, value):
    assert check(changed(documents[name], path, value)).verdict == "rejected"


def test_an_uncertified_result_is_not_accepted():
    assert check(solve(case("raking-4x4"), method="primal", max_iterations=1)).verdict == "unsettled"


def test_an_unknown_format_is_bad_input(documents):
    with pytest.raises(InputError, match="format"):
        check(changed(documents["loaded-die"], ("format",), "youngverify-solution/99"))


def test_global_precision_is_left_alone():
    before = ctx.prec, mp.prec
    assert check(solve(case("raking-4x4"), 200)).accepted
    assert solve(case("transport-2x2"), 20, method="dual").certified
    assert (ctx.prec, mp.prec) == before
