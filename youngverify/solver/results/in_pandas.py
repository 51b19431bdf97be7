"""x as a pandas object, under the user's labels."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import NDArray

from youngverify.files.grids.column_tables import cell_text
from youngverify.files.grids.labels import Axis, Labels, combined
from youngverify.files.problem import Problem, indexes_of, labelling_of

if TYPE_CHECKING:
    import pandas as pd


def in_pandas(problem: Problem, doubles: Callable[[], NDArray[np.float64]]) -> "pd.Series | pd.DataFrame":
    try:
        import pandas as pd
    except ImportError:
        raise ImportError("to_pandas needs pandas: install it with `pip install pandas`, or use to_numpy") from None
    x, given = doubles(), cast("Sequence[pd.Index]", indexes_of(problem))
    indexes = [
        pd.RangeIndex(length) if axis is None else _index(axis, given, is_header=x.ndim == 2 and k == 1)
        for k, (axis, length) in enumerate(zip(labelling_of(problem).x, x.shape, strict=True))
    ]
    if x.ndim == 2:
        return pd.DataFrame(x, *indexes)
    return pd.Series(x.ravel(), indexes[0] if x.ndim == 1 else pd.MultiIndex.from_product(indexes), name="x")


def _index(axis: Axis, given: Sequence["pd.Index"], is_header: bool) -> "pd.Index":
    """The user's own, if there is one with these labels. Otherwise it is what `read_csv` would make of them."""
    import pandas as pd

    for index in _with_levels(given):
        texts = _texts(index) if len(index) == len(axis.labels) else None
        if texts == axis.labels or (texts and sorted(texts) == sorted(axis.labels) and index.is_unique):
            place = {text: k for k, text in enumerate(texts)}
            own = index if texts == axis.labels else index.take([place[label] for label in axis.labels])
            return own if own.nlevels > 1 or own.name is not None else own.rename(axis.name)
    are_numbers = not is_header and all(
        text.isdecimal() and len(text) < 19 and str(int(text)) == text for text in axis.labels
    )
    return pd.Index(list(map(int, axis.labels)) if are_numbers else list(axis.labels), name=axis.name)


def _with_levels(indexes: Sequence["pd.Index"]) -> Iterator["pd.Index"]:
    for index in indexes:
        yield index
        yield from (index.unique(level) for level in range(index.nlevels) if index.nlevels > 1)


def _texts(index: "pd.Index") -> tuple[str, ...]:
    levels = [Labels(tuple(map(cell_text, index.get_level_values(k))), "level") for k in range(index.nlevels)]
    return (combined(levels) or levels[0]).values
