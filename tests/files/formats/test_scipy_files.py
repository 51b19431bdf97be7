"""Files written by SciPy itself, damaged ones, and ones beyond the limits."""

import gzip
import io
import struct
import tracemalloc
import zipfile
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat

from youngverify import InputError, Problem, audit

WIDE = np.array([[1, 0, 2, 0], [0, 3, 0, 40]])
SYMMETRIC = np.array([[1, 2, 0], [2, 0, 5], [0, 5, 7]])
SKEW = np.array([[0, 2, -1], [-2, 0, 0], [1, 0, 0]])
FORMATS = ["csr", "csc", "coo", "bsr", "dia"]
PROJECTION = {"A": [[1, 1, 1]], "b": [12], "prior": [1, 2, 3]}
TABLE = {"prior": [[1, 2], [3, 4]], "row_sums": [1, 1], "col_sums": [1, 1]}
PROBLEMS = {
    **dict.fromkeys(PROJECTION, PROJECTION),
    **dict.fromkeys(("row_sums", "col_sums"), TABLE),
    **{key: {"A": [[1, 1]], "x_hat": [1, 1], "z_hat": [1, 1]} for key in ("x_hat", "z_hat")},
    "cost": {"cost": [[1]], "reg": 1, "row_sums": [1], "col_sums": [1]},
}


def with_matrix(path, shape):
    return Problem.from_dict({"A": str(path), "b": [1] * shape[0], "prior": [1] * shape[1]})


def assert_reads_as(path, expected):
    assert sparse.csr_array(with_matrix(path, expected.shape).A).toarray().tolist() == expected.tolist()


def use(path, key):
    return audit(PROJECTION, path) if key == "x" else Problem.from_dict({**PROBLEMS[key], key: str(path)})


@pytest.mark.parametrize("compressed", [True, False])
@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("layout", FORMATS)
def test_save_npz(tmp_path, layout, kind, compressed):
    for dtype in (bool, np.uint8, np.int64, np.float32, float):
        sparse.save_npz(tmp_path / "A.npz", getattr(sparse, f"{layout}_{kind}")(WIDE.astype(dtype)), compressed)
        assert_reads_as(tmp_path / "A.npz", WIDE.astype(dtype))


@pytest.mark.parametrize("name", ["A.npz", "A.mtx", "A.mat", "packed.mat"])
def test_a_large_sparse_matrix_stays_sparse(tmp_path, name):
    matrix, path = sparse.coo_array(([True], ([4999], [19_999])), shape=(5000, 20_000)), tmp_path / name
    if name.endswith(".mat"):
        savemat(path, {"before": np.ones(3), "A": matrix}, do_compression=name == "packed.mat")
    else:
        (mmwrite if name == "A.mtx" else sparse.save_npz)(path, matrix.astype(int))
    assert with_matrix(path, matrix.shape).to_dict()["A"] == {"shape": [5000, 20_000], "entries": [[4999, 19_999, 1]]}


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
@pytest.mark.parametrize("kind", [np.array, sparse.csc_array])
def test_a_matlab_variable_among_others(tmp_path, kind, options):
    others = {"noise": np.random.default_rng(0).random((90, 90)), "note": "text"}
    savemat(tmp_path / "all.mat", {**others, "A": kind(WIDE / 2), "last": [[1]]}, **options)
    assert_reads_as(tmp_path / "all.mat", WIDE / 2)


def test_sparse_vectors_tables_and_iterates(tmp_path):
    path = tmp_path / "saved.npz"
    for vector in (sparse.coo_array([1, 0, 3]), sparse.csr_array([1, 0, 3]), sparse.csc_array([[1], [0], [3]])):
        sparse.save_npz(path, vector)
        assert use(path, "prior").prior.tolist() == [1, 0, 3]
    sparse.save_npz(path, sparse.csr_array([[1, 0], [3, 4]]))
    assert Problem.from_dict({**TABLE, "prior": str(path)}).prior.tolist() == [[1, 0], [3, 4]]
    sparse.save_npz(path, sparse.coo_array(np.array([np.ones((2, 2)), np.full((2, 2), 0.5)])))
    assert audit({**TABLE, "prior": [[1, 1], [1, 1]]}, path).verdict == "pass"


@pytest.mark.parametrize(("name", "save"), [("A.npz", sparse.save_npz), ("A.mtx", mmwrite)])
def test_repeated_entries_add_up(tmp_path, name, save):
    save(tmp_path / name, sparse.coo_array(([1, 2, 5, -5, 4], ([0, 0, 1, 1, 1], [1, 1, 0, 0, 2]))))
    assert_reads_as(tmp_path / name, np.array([[0, 3, 0], [0, 0, 4]]))


@pytest.mark.parametrize(
    ("layout", "parts"),
    [
        ("csr", {"indices": [0, 4], "indptr": [0, 1, 2]}),
        ("csr", {"indices": [0, -1], "indptr": [0, 1, 2]}),
        ("csr", {"indices": [0, 1.5], "indptr": [0, 1, 2]}),
        ("csr", {"indices": [0, 1], "indptr": [0, 900, 0]}),
        ("csr", {"indices": [0, 1], "indptr": [0, 2]}),
        ("csr", {"indices": [0, 1]}),
        ("csc", {"indices": [0, 2], "indptr": [0, 1, 2, 2, 2]}),
        ("bsr", {"indices": [0, 2], "indptr": [0, 1, 2], "data": [[[1, 1]], [[1, 1]]]}),
        ("coo", {"row": [0, 2], "col": [0, 0]}),
        ("coo", {"row": [0, 1], "col": [0, 2**32]}),
        ("coo", {"row": [0, 1], "col": [0, 1], "data": [1j, 1]}),
        ("coo", {"row": [0, 1], "col": [0, 1], "data": np.array([1, None])}),
        ("dia", {"offsets": [2**32], "data": [[1, 1, 1, 1]]}),
        ("lil", {}),
    ],
)
def test_a_damaged_sparse_archive_is_refused(tmp_path, layout, parts):
    np.savez(tmp_path / "A.npz", **{"format": layout.encode(), "shape": [2, 4], "data": [1, 2], **parts})
    with pytest.raises(InputError, match=r"A\.npz: (?!expected one array)"):
        with_matrix(tmp_path / "A.npz", (2, 4))


@pytest.mark.parametrize("kind", [np.array, sparse.coo_array])
@pytest.mark.parametrize(
    ("matrix", "options", "words"),
    [
        (WIDE, {}, "integer general"),
        (WIDE.astype(np.uint64), {}, "unsigned-integer general"),
        (WIDE / 8, {"comment": "größer\nand more"}, "real general"),
        (WIDE.astype(np.float32) / 4, {"precision": 9}, "real general"),
        (SYMMETRIC.astype(np.uint32), {}, "unsigned-integer symmetric"),
        (SYMMETRIC / 2, {}, "real symmetric"),
        (SYMMETRIC / 2, {"symmetry": "hermitian"}, "real hermitian"),
        (SKEW, {}, "integer skew-symmetric"),
    ],
)
def test_mmwrite(tmp_path, kind, matrix, options, words):
    mmwrite(tmp_path / "A.mtx", kind(matrix), **options)
    assert words.encode() in (tmp_path / "A.mtx").read_bytes()
    assert_reads_as(tmp_path / "A.mtx", matrix)


@pytest.mark.parametrize("matrix", [WIDE, SYMMETRIC])
def test_a_pattern_is_ones(tmp_path, matrix):
    mmwrite(tmp_path / "A.mtx", sparse.csr_array(matrix), field="pattern")
    assert_reads_as(tmp_path / "A.mtx", matrix != 0)


def test_a_gzipped_matrix_or_answer(tmp_path):
    with gzip.open(path := tmp_path / "saved.mtx.gz", "wb") as file:
        mmwrite(file, np.array([[2, 4, 6]]))
    assert_reads_as(path, np.array([[2, 4, 6]]))
    assert use(path, "x").verdict == "pass"
    path.write_bytes(path.read_bytes()[:-12])
    with pytest.raises(InputError, match="not a readable Matrix Market file"):
        use(path, "A")


def test_an_answer_may_hold_nan_but_a_problem_may_not(tmp_path):
    mmwrite(tmp_path / "x.mtx", np.array([[2, np.nan, np.inf]]))
    result = use(tmp_path / "x.mtx", "x")
    assert (result.diagnosis, result.worst) == ("not-finite", 1)
    with pytest.raises(InputError, match=r"entry \(1, 2\).*not a finite number"):
        use(tmp_path / "x.mtx", "prior")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
def test_numbers_are_read_as_typed_in_any_encoding(tmp_path, encoding, newline):
    text = "%%MatrixMarket matrix coordinate real general\n% é\n\n1 3 3\n1 1 0.1\n1 1 0.2\n 1\t3 1D-30"
    (tmp_path / "A.mtx").write_bytes(text.replace("\n", newline).encode(encoding))
    entries = use(tmp_path / "A.mtx", "A").to_dict()["A"]["entries"]
    assert [(j, Fraction(value)) for _, j, value in entries] == [(0, Fraction(3, 10)), (2, Fraction(1, 10**30))]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("array complex general\n1 1\n1 0", "complex"),
        ("array real symmetric\n2 3\n1\n2\n3", "is square"),
        ("array real general\n1 3\n1\n2", "promises 3 entries, but 2 follow"),
        ("array real general\n1 3\n1\n2\n3\n4", "promises 3 entries, but more follow"),
        ("array real general\n0 999999999", "holds no numbers"),
        ("array unsigned-integer skew-symmetric\n2 2\n18446744073709551614", "cannot be skew"),
        ("coordinate real symmetric\n3 3 2\n1 2 5\n2 1 5", "one triangle"),
        ("coordinate real general\n1 3 1\n0 1 5", "indices start at 1"),
        ("coordinate real general\n1 3 1\n1 1 5 0", "3 values a line"),
    ],
)
def test_a_faulty_matrix_market_file_is_refused(tmp_path, text, cause):
    (tmp_path / "A.mtx").write_text(f"%%MatrixMarket matrix {text}\n")
    with pytest.raises(InputError, match=cause):
        use(tmp_path / "A.mtx", "A")


def assert_refused_in_little_memory(path, key, cause="beyond the limit"):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            use(path, key)
        assert tracemalloc.get_traced_memory()[1] < 40 * 2**20
    finally:
        tracemalloc.stop()


def npy_header(shape):
    np.lib.format.write_array_header_1_0(
        stream := io.BytesIO(), {"descr": "|u1", "fortran_order": False, "shape": shape}
    )
    return stream.getvalue()


@pytest.fixture(scope="module")
def oversized(tmp_path_factory):
    """Files of 7000 x 7000, which is within the limit on entries but fits no problem."""
    folder, zeros = tmp_path_factory.mktemp("oversized"), np.zeros((7000, 7000), np.uint8)
    (folder / "array.mtx").write_text("%%MatrixMarket matrix array real general\n7000 7000\n1\n")
    mmwrite(folder / "coordinate.mtx", sparse.coo_array(zeros.shape))
    (folder / "dense.npy").write_bytes(npy_header(zeros.shape))
    np.savez_compressed(folder / "dense.npz", zeros)
    sparse.save_npz(folder / "sparse.npz", sparse.csr_array(zeros.shape))
    savemat(folder / "dense.mat", {"M": zeros}, do_compression=True)
    savemat(folder / "sparse.mat", {"M": sparse.csc_array(zeros.shape)})
    return sorted(folder.iterdir())


@pytest.mark.parametrize("key", [*PROBLEMS, "x"])
def test_a_shape_beyond_the_limits_is_refused_from_the_header(oversized, key):
    for path in oversized:
        assert_refused_in_little_memory(path, key)


def test_a_header_within_the_limits_allocates_nothing_by_itself(tmp_path):
    (tmp_path / "A.mtx").write_text("%%MatrixMarket matrix array real general\n5000 10000\n1\n")
    assert_refused_in_little_memory(tmp_path / "A.mtx", "A", "but 1 follow")
    (tmp_path / "A.npy").write_bytes(npy_header((30_000_000, 0)))
    assert_refused_in_little_memory(tmp_path / "A.npy", "A", "holds no numbers")


def test_too_many_stored_entries_are_refused_from_the_header(tmp_path):
    (tmp_path / "A.mtx").write_text("%%MatrixMarket matrix coordinate real general\n5000 20000 60000000\n")
    np.savez(tmp_path / "A.npz", format=b"coo", shape=[5000, 20_000])
    with zipfile.ZipFile(tmp_path / "A.npz", "a") as archive:
        archive.writestr("data.npy", npy_header((60_000_000,)))
    savemat(tmp_path / "A.mat", {"A": sparse.csc_array((5000, 20_000))})
    with (tmp_path / "A.mat").open("r+b") as file:
        file.seek(128 + 20)
        file.write(struct.pack("=I", 60_000_000))
    for path in tmp_path.iterdir():
        assert_refused_in_little_memory(path, "A", "60,000,000 entries are beyond the limit")


@pytest.mark.parametrize(("filler", "cause"), [(b"1\n", "more follow"), (b"11", "a line is beyond the limit")])
def test_a_small_file_that_unpacks_to_a_large_one(tmp_path, filler, cause):
    content = b"%%MatrixMarket matrix array real general\n1 3\n" + filler * 30_000_000
    (tmp_path / "A.mtx.gz").write_bytes(gzip.compress(content, 1))
    assert_refused_in_little_memory(tmp_path / "A.mtx.gz", "A", cause)
