import json
import os
from pathlib import Path

import numpy as np
import pytest
from scipy import io, sparse

from tests.support import CASES, case
from youngverify import InputError, Problem
from youngverify.files.writing import write_json

TABLE = {"prior": [["1.5", "0.001", 3], [4, 5, 6]], "row_sums": [1, 2], "col_sums": [1, 1, 1]}
PROJECTION = {"A": [[1, -2, 0], [0.5, 0, 3]], "b": [1, 2], "prior": [1, 1, 1]}


def load_with(write, problem, key, name, content=None):
    if content is not None:
        write(name, content)
    return Problem.load(write("problem.json", problem | {key: name}))


@pytest.mark.parametrize(
    "content",
    [
        "1.5,0.001,3\n4,5,6\n",
        "\ufeff1.5,0.001,3\r\n4,5,6\r\n",
        "1.5\t0.001\t3\r\n4\t5\t6".encode("utf-16"),
        "Survey of 2020\n\nregion,young,middle,old\nnorth,1.5,1D-3,3\n,,,\nsouth,4,5,6\n",
        ";a;b;c\nx;1,5;0,001;3\ny;4;5;6\n",
        "Zürich;1,5;1E-3;3\nGenève;4;5;6\n".encode("cp1252"),
        ",0,1,2\n0,1.5,0.001,3\n1,4,5,6\n",
        "# from a script\n 1.5e+00  1.0e-03  3\n 4  5  6\n",
        '"1,5","0,001","3"\n"4","5","6"\n',
    ],
    ids=range(9),
)
def test_a_table_reads_the_same_however_it_was_saved(write, content):
    assert load_with(write, TABLE, "prior", "table.csv", content) == Problem.from_dict(TABLE)


def test_a_unicode_minus_is_a_minus(write):
    assert load_with(write, PROJECTION, "A", "A.csv", "1,−2,0\n0.5,0,3\n") == Problem.from_dict(PROJECTION)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1.5,,3\n4,5,6\n", "line 1, value 2: the cell is empty"),
        ("1.5,0.001,3\n4,5\n", "line 2 has 2 values"),
        ("1,-2,3\n4,5\n", "line 2 has 2 values"),
        ("10%,20%,30%\n4,5,6\n", "'10%' is not a number"),
        ("1.200;950;3\n800;3.100;6\n", "decimals or thousands"),
        ("7,1,2\n1.5,2,3\n4,5,6\n", "table.csv was read as 3 x 3 numbers"),
        ("1.5,N/A,3\n4,5,6\n", "'N/A' is not a number"),
        ("1,5;0.001;3\n4;5;6\n", "decimal point"),
        ("1,500\t2\t3\n4\t5\t6\n", "decimals or thousands"),
        ("1.5,nan,3\n4,5,6\n", r"prior\[0\]\[1\].*finite"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_cause(write, content, cause):
    with pytest.raises(InputError, match=cause):
        load_with(write, TABLE, "prior", "table.csv", content)


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("A.npy", lambda path, array: np.save(path, sparse.csr_array(array).toarray())),
        ("A.mtx", io.mmwrite),
        ("A.mat", lambda path, array: io.savemat(path, {"A": array, "other": [[1]]})),
    ],
    ids=["npy", "mtx", "mat"],
)
def test_array_files_load(write, tmp_path, name, save, kind):
    save(tmp_path / name, kind(np.array(PROJECTION["A"])))
    assert sparse.csr_array(load_with(write, PROJECTION, "A", name).A).toarray().tolist() == PROJECTION["A"]


class MakesAFolder:
    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_a_pickle_is_never_opened(write, tmp_path):
    np.save(tmp_path / "A.npy", np.array([MakesAFolder(tmp_path / "ran")], dtype=object))
    with pytest.raises(InputError):
        load_with(write, PROJECTION, "A", "A.npy")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("p.toml", 'PHI = "KL"\nPrior = [[1.5, 1e-3, 3], [4, 5, 6]]\nrow-sums = [1, 2]\nCOL_SUMS = [1, 1, 1]\n'),
        ("p.json", json.dumps(TABLE).encode("utf-16")),
        ("p.json", json.dumps(TABLE).encode("utf-8-sig")),
        ("p.json", json.dumps(TABLE).replace('"0.001"', "1D-3")),
    ],
    ids=range(4),
)
def test_a_problem_reads_the_same_however_it_was_saved(write, name, content):
    assert Problem.load(write(name, content)) == Problem.from_dict(TABLE)


@pytest.mark.parametrize("name", CASES)
def test_a_problem_survives_saving(tmp_path, name):
    case(name).save(tmp_path / "p.json")
    assert Problem.load(tmp_path / "p.json") == case(name)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"priors": [1]}, "did you mean 'prior'"),
        ({"b": [1]}, "b: expected 2 entries"),
        ({"A": [[1, 2, 3], [1, 2]]}, r"A\[1\]"),
        ({"b": [1, float("nan")]}, r"b\[1\]"),
        ({"prior": [1, 1, -1]}, r"prior\[2\].*outside"),
        ({"prior": [1, "1e999999999", 1]}, r"prior\[1\].*limit"),
        ({"prior": [1, True, 1]}, r"prior\[1\]"),
        ({"phi": "itakura-siato"}, "did you mean 'itakura-saito'"),
        ({"A": {"shape": [2, 10**12], "entries": []}}, "limit"),
    ],
    ids=range(9),
)
def test_bad_input_names_the_key_and_the_index(change, message):
    with pytest.raises(InputError, match=message):
        Problem.from_dict(PROJECTION | change)


def test_a_failed_write_leaves_the_old_file(write, monkeypatch):
    path = write("out.json", "old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space"):
        write_json(path, {"new": 1})
    assert list(map(Path.read_text, path.parent.iterdir())) == ["old"]
