import re
import subprocess

import pytest

from tests.support import require_coq
from youngverify.coq.prelude import prelude


def compiled(path, text, *options):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="ascii")
    return subprocess.run(["coqc", *options, path.name], cwd=path.parent, capture_output=True, text=True)


@pytest.fixture
def coqc(tmp_path):
    """Compiles a text just as it is."""
    require_coq()
    return lambda text, *options: compiled(tmp_path / "coq/claims.v", text, *options)


@pytest.fixture
def coq(coqc, once, shared_folder):
    """Compiles a text that opens with the prelude. The prelude takes seconds, so it is compiled once and loaded."""
    library = shared_folder / "coq"
    options = "-R", library, "Shared"
    built = once("prelude", lambda: compiled(library / "Exported.v", prelude(), *options))
    assert (built.returncode, built.stderr) == (0, "")
    settings = re.findall(r"^(?:Set Warnings|From Coq Require|Open Scope) .*", prelude(), re.MULTILINE)
    # As many lines as the prelude, so that an error names the line that it has in the text.
    loading = " ".join([*settings, "From Shared Require Import Exported."]) + "\n" * prelude().count("\n")

    def run(text):
        assert text.startswith(prelude())
        return coqc(loading + text.removeprefix(prelude()), *options)

    return run
