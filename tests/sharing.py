"""Dear results that several tests need. Each is computed once in a run, by whichever process first asks for it."""

import pickle
from hashlib import sha256

import pytest
from filelock import FileLock


@pytest.fixture(scope="session")
def shared_folder(request, tmp_path_factory):
    """New in each run. A worker of pytest-xdist has its own folder inside that of the run."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if hasattr(request.config, "workerinput") else own) / "shared"
    folder.mkdir(exist_ok=True)
    return folder


@pytest.fixture(scope="session")
def once(shared_folder):
    """`once(key, compute)` gives a copy of what `compute()` gave for that key. An error is not kept."""

    def result(key, compute):
        path = shared_folder / sha256(repr(key).encode()).hexdigest()
        with FileLock(path.with_suffix(".lock")):
            if not path.exists():
                path.write_bytes(pickle.dumps(compute()))
            return pickle.loads(path.read_bytes())

    return result


@pytest.fixture
def share(once, monkeypatch):
    """`share(module, name, key)` has a function run once for each `key(*arguments)`."""

    def patch(module, name, key):
        function = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: once((name, key(*given)), lambda: function(*given)))

    return patch


@pytest.fixture
def shared_searches(share):
    """The prover searches once for each claim, whether the claim comes from Python, a file or the report."""
    from youngverify.prover import decide

    share(decide, "search", lambda claim, potential, _: (claim.statement, *claim.given, potential))
    share(decide, "find_instance", lambda claim: (claim.statement, *claim.given))
