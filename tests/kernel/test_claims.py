import pytest

from youngverify import check, prove

PROVED = "S(x,w) + S(y,z) >= S(y,w)", ["x, y in P", "z, w in D"]
REFUTED = "S(x, w) + S(y, z) = S(y, w) + S(x, z)", ["x - y in null(a)", "z - w in null(b)"]


def steps(entry):
    return entry["evidence"]["cases"][0]["parts"][0]["steps"]


def verdict_after(claim, change):
    document = prove(*claim).to_dict()
    assert check(document).accepted
    change(document["claims"][0])
    return check(document).verdict


@pytest.mark.parametrize(
    "change",
    [
        lambda entry: steps(entry)[0].update(multiplier="2"),
        lambda entry: steps(entry)[0].update(rule="given"),
        lambda entry: steps(entry).pop(),
        lambda entry: entry["given"].pop(),
        lambda entry: entry.update(given=["x - y in null(a)", "z, w in D"]),
        lambda entry: entry.update(statement="S(x,w) + S(y,z) = S(y,w)"),
        lambda entry: entry.update(statement="S(x,w) + S(y,z) <= S(y,w)"),
        lambda entry: entry.update(statement="S(x,w) + S(y,z) >= 2*S(y,w)"),
        lambda entry: entry.update(verdict="refuted"),
        lambda entry: entry.update(gaps=["claim"]),
        lambda entry: entry["evidence"]["cases"][0].update(parts=[]),
        lambda entry: entry["evidence"].update(unneeded=["x, y in P"]),
        lambda entry: entry.update(evidence={"kind": "symbolic"}),
    ],
    ids=range(13),
)
def test_a_changed_proof_is_rejected(change):
    assert verdict_after(PROVED, change) == "rejected"


@pytest.mark.parametrize(
    "change",
    [
        lambda entry: entry.update(verdict="proved"),
        lambda entry: entry.update(given=["x, y in P", "z, w in D"]),
        lambda entry: entry["given"].append("x = y"),
        lambda entry: entry.update(statement="S(x, w) + S(y, z) >= 0"),
        lambda entry: entry["evidence"]["points"].update(x=entry["evidence"]["points"]["y"]),
        lambda entry: entry["evidence"].update(phi="-1/t"),
        lambda entry: entry["evidence"].update(B=entry["evidence"]["A"]),
        lambda entry: entry["evidence"]["values"].update(left="7"),
    ],
    ids=range(8),
)
def test_a_changed_counterexample_is_rejected(change):
    assert verdict_after(REFUTED, change) == "rejected"
