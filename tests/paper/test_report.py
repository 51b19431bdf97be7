import json
import re

import pytest

from tests.support import ROOT
from youngverify.paper import verification

# What Matplotlib and latex2mathml draw changes with their versions, and Newton's path with the processor's rounding.
UNSTEADY = re.compile(r'<math.*?</math>|base64,[^"]*|"iterations": [0-9]+|"centre": \[[^]]*')


@pytest.fixture(autouse=True)
def shared_verdicts(share, shared_searches, monkeypatch):
    """The paper's claims and the catalogue's generators are the same in every report."""
    findings = verification._findings
    monkeypatch.setattr(verification, "_findings", lambda *arguments: list(findings(*arguments)))
    share(verification, "_findings", lambda *_: None)
    share(verification, "_generator_section", lambda generator, _: generator.name)


def test_the_committed_report_is_up_to_date(cli, tmp_path):
    result = cli("report", "--json")
    assert result.returncode == 0, result.stderr
    fresh, committed = ({path.relative_to(root) for path in root.glob("reports/**/*.*")} for root in (tmp_path, ROOT))
    assert fresh == committed
    for name in fresh:
        if name.suffix != ".svg" or name.stem == "claims":
            new, old = (UNSTEADY.sub("", (root / name).read_text(encoding="utf-8")) for root in (tmp_path, ROOT))
            assert new.splitlines() == old.splitlines(), f"{name} is out of date: run `youngverify report`"
    assert json.loads(result.stdout) == json.loads((ROOT / "reports/report.json").read_text(encoding="utf-8"))


def test_a_users_generator_is_verified_too(cli, tmp_path):
    result = cli("report", "--phi", "1/t + 1/t**2", "--out", "mine")
    assert result.returncode == 0, result.stderr
    section = json.loads((tmp_path / "mine/report.json").read_text(encoding="utf-8"))["generators"][0]
    assert [entry["verdict"] for entry in section["claims"]] == ["proved"] * 10 + ["tested"]
    assert r"1/t + 1/t\*\*2" in (tmp_path / "mine/report.md").read_text(encoding="utf-8")
