"""A labelled table, saved by pandas and shuffled, gives the clean problem or a refusal that names the cause."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import effort
from youngverify import InputError, Problem

LABELS = [
    ["North", "South", "East", "West"],
    [2019, 2020, 2021, 2022],
    [0, 1, 2, 3],
    [1, 2, 3, 4],
    [110, 12, 35, 7],
    ["01", "02", "10", "11"],
    ["1", "3+", "2", "0"],
    ["0-17", "65+", "18-64", "<1"],
    [0.5, 1.5, 2.5, 10.0],
    ["Paris, FR", 'the "rest"', "New York", "Zürich"],
    ["% female", "# of kids", "age", "// other"],
    list(pandas.date_range("2020-01-01", periods=4)),
    list(pandas.interval_range(0, 4)),
]
FORMATS = [
    (".csv", {}),
    (".csv", {"sep": ";", "decimal": ","}),
    (".csv", {"quoting": 1}),
    (".csv", {"quoting": 2, "encoding": "utf-8-sig"}),
    (".tsv", {"sep": "\t", "encoding": "utf-16"}),
    (".txt", {"sep": " "}),
    (".xlsx", {}),
    (None, {}),
]
CAUSE = re.compile(r"two ways|decimals or thousands|decimal point|belong to|\"header\": true|\"column\"")


@st.composite
def axes(draw, name):
    labels = draw(st.sampled_from(LABELS))[: draw(st.integers(2, 4))]
    return pandas.Index(labels, name=draw(st.sampled_from([name, None])))


def saved(draw, value, path, **options):
    suffix, more = draw(st.sampled_from(FORMATS))
    if suffix is None:
        return value
    (value.to_excel if suffix == ".xlsx" else value.to_csv)(path.with_suffix(suffix), **options, **more)
    return path.with_suffix(suffix)


def round_trip(draw, folder, *, bare):
    """With `bare`, a file may lack its header or its index."""
    rows, columns = draw(axes("region")), draw(axes("kind"))
    unit = draw(st.sampled_from([1, 0.25]))
    cells = st.lists(st.integers(1, 40), min_size=len(rows) * len(columns), max_size=len(rows) * len(columns))
    prior, truth = (pandas.DataFrame(np.reshape(draw(cells), (len(rows), -1)) * unit, rows, columns) for _ in "ab")
    margins = {"row_sums": truth.sum(axis=1), "col_sums": truth.sum(axis=0)}
    clean = Problem.from_dict({key: value.to_numpy() for key, value in ({"prior": prior} | margins).items()})

    def options():
        return {option: not bare or draw(st.booleans()) for option in ("index", "header")}

    kept = options()
    if not bare and draw(st.booleans()):
        prior = prior.set_axis(rows.astype(object)).set_axis(columns.astype(object), axis=1)
        prior["Total"] = prior.sum(axis=1)
        prior.loc["Total"] = prior.sum()
    problem = {"prior": saved(draw, prior, folder / "prior", **kept)}
    for (key, margin), is_labelled in zip(margins.items(), kept.values(), strict=True):
        own = options()
        if is_labelled and own["index"]:
            margin = margin.iloc[draw(st.permutations(range(len(margin))))]
        problem[key] = saved(draw, margin.rename(draw(st.sampled_from([None, "n"]))), folder / key, **own)
    assert Problem.from_dict(problem) == clean


@effort(5)
@given(st.data())
def test_a_table_with_all_its_labels_is_read(data):
    with TemporaryDirectory() as folder:
        round_trip(data.draw, Path(folder), bare=False)


@pytest.mark.at_least(read=100)
@effort(5)
@given(st.data())
def test_a_table_without_some_labels_is_read_or_refused(cases, data):
    with TemporaryDirectory() as folder:
        try:
            round_trip(data.draw, Path(folder), bare=True)
        except InputError as error:
            assert CAUSE.search(str(error))
        else:
            cases["read"] += 1
