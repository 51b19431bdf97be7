import copy
import json

import pytest
from flint import ctx
from mpmath import mp

from tests.support import ROOT, case
from youngverify import InputError, check, solve
from youngverify.kernel.problems import box, budget, solutions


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


def test_zeros_that_have_only_a_bound_are_counted_apart():
    """The prior is optimal, so y and the objective are 0, which no enclosure can tell from tiny."""
    reference = solve({"A": [[1, 1]], "b": [3], "prior": [1, 2]}, 30)
    apart = f"2 more printed as 0, each below {reference.zero_bound} in size"
    assert check(reference).checked == (f"4 numbers, each right to 30 digits; {apart}",)


@pytest.mark.parametrize(("target", "other"), [(10**15 + 1, 10**15), ("0.1", "0.1000000000000000001")])
def test_a_whole_or_typed_target_may_not_be_reconciled(target, other):
    document = solve({"A": [[1], [1]], "b": [other, other], "prior": [1]}, 25).to_dict()
    document["problem"]["b"][0] = target
    turn = 1 if float(target) > float(other) else -1
    changes = [{"row": 0, "from": str(target), "to": str(other)}]
    document["reconciled"] = {"changes": changes, "faces": [], "farkas": [[0, -turn], [1, turn]]}
    assert check(document).reason == "b[0] is not rounded, so it may not move"


@pytest.fixture
def precisions(monkeypatch):
    used, workprec = [], ctx.workprec

    class Watched:
        def workprec(self, bits):
            used.append(bits)
            return workprec(bits)

    for module in (box, budget, solutions):
        monkeypatch.setattr(module, "ctx", Watched())
    return used


@pytest.mark.parametrize("name", ["loaded-die", "no-closed-inverse"])
@pytest.mark.parametrize(
    ("forged", "verdict"),
    [({}, "accepted"), ({"radius": ["1e-600000"] * 2}, "rejected"), ({"centre": ["1e6"] * 2}, "rejected")],
)
def test_a_file_cannot_buy_more_bits_than_its_problem_calls_for(documents, precisions, name, forged, verdict):
    greedy = {"precision": 2**21, "jacobian_bits": 2**21} | forged
    assert check(changed(documents[name], ("certificate",), lambda old: old | greedy)).verdict == verdict
    assert max(precisions) < 3000


def test_a_solution_that_spans_thousands_of_bits_gets_them():
    document = json.loads((ROOT / "tests/data/formats/solution-1-blocks.json").read_text(encoding="utf-8"))
    assert document["certificate"]["precision"] > 25_000
    assert check(document)
