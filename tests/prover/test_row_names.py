"""Names of rows: two may be the same row, and one may clash with a point's."""

import pytest

from youngverify import InputError, check, prove


@pytest.mark.parametrize(
    ("statement", "given", "name"),
    [
        ("dot(x - y, a) = 0", ["x - y in null(a)"], "a"),
        ("dot(b2, z) = 0", ["z in null(b2)"], "b2"),
        ("x in null(a1)", ["dot(x, a1) = 0"], "a1"),
        ("a in row(A)", ["x in null(a)"], "a"),
    ],
)
@pytest.mark.usefixtures("brief_refutation")
def test_a_claim_that_is_true_only_if_the_point_is_the_row_is_refused(statement, given, name):
    with pytest.raises(InputError, match=f"{name} names both a point and a row of {name[0].upper()}"):
        prove(statement, given)


@pytest.mark.usefixtures("brief_refutation")
def test_a_claim_file_says_where_the_clash_is(cli, write):
    assert "mine: a names both" in cli("prove", write("claims.toml", '[mine]\nshow = "a in row(a)"')).stderr


@pytest.mark.parametrize(
    ("statement", "given", "verdict"),
    [
        ("dot(x - y, v) = 0", ["x - y in null(a)", "v in row(a)"], "proved"),
        ("D(a, b) >= 0", [], "proved"),
        ("D(a, b) = D(b, a)", [], "refuted"),
        ("D(a, b) = D(b, a)", ["a, b in P"], "refuted"),
        ("dot(a - b, z) = 0", ["a - b in null(a)", "z in row(a)"], "proved"),
        ("dot(x - y, a) = 1", ["x - y in null(a)"], "refuted"),
        ("D(a, b) = D(b, a)", ["a - b in null(a)"], "refuted"),
        ("dot(b, z) >= 1", ["z in null(b)"], "refuted"),
    ],
)
def test_a_verdict_that_holds_on_either_reading_is_given(statement, given, verdict):
    decision = prove(statement, given)
    assert decision.verdict == verdict
    assert check(decision).accepted


def test_a_stored_counterexample_may_not_rest_on_a_clash():
    document = prove("dot(x - y, v) = 0", ["x - y in null(a)"]).to_dict()
    assert check(document).accepted
    (entry,) = document["claims"]
    entry["statement"] = "dot(x - y, a) = 0"
    del entry["reading"]
    entry["evidence"]["points"]["a"] = entry["evidence"]["points"].pop("v")
    result = check(document)
    assert result.verdict == "rejected"
    assert "a names both a point and a row" in result.reason


# Rows of a matrix of full rank are independent, so each of these would be true of different rows.
@pytest.mark.parametrize(
    ("statement", "given", "same"),
    [
        ("z = 0", ["z in row(a1)", "z in row(a2)"], ("a1", "a2")),
        ("x = y", ["x - y in row(b)", "x - y in row(b7)"], ("b", "b7")),
        ("z = 0", ["z in row(a1)", "w in row(a2)", "z + w = 0"], ("a1", "a2")),
        ("dot(x, z) = 0", ["z in row(a1)", "z in row(a3)", "x in null(a2)", "x in null(a4)"], ("a1", "a3")),
        ("z = 0", [f"z in row(a{k})" for k in range(12)], ("a0", "a11")),
    ],
)
def test_two_names_may_be_the_same_row(statement, given, same):
    decision = prove(statement, given)
    assert decision.verdict == "refuted"
    assert check(decision).accepted
    assert len({decision.evidence["rows"][name] for name in same}) == 1


def test_two_names_may_be_different_rows():
    rows = prove("x in null(a2)", ["x in null(a1)"]).evidence["rows"]
    assert rows["a1"] != rows["a2"]
