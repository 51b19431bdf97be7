"""A table's reading laid along the axes that a key needs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from youngverify.files.candidates import Reading
from youngverify.files.request import Along


def along(table: Reading, axes: tuple[Along, ...], key: str) -> Iterator[Reading]:
    """A vector may be a column or a row."""
    if len(axes) == 2:
        yield _renamed(table, table.array, dict(zip(table.axes, axes, strict=True)), key)
    elif table.shape[1] == 1:
        yield _renamed(table, table.array[:, 0], {Along.ROWS: axes[0]}, key)
    elif table.shape[0] == 1:
        yield _renamed(table, table.array[0], {Along.COLUMNS: axes[0]}, key)


def _renamed(table: Reading, values: np.ndarray, names: dict[Along, Along], key: str) -> Reading:
    labels = {names[axis]: labels for axis, labels in table.labels.items() if axis in names}
    if any(found.doubtful for axis, found in table.labels.items() if axis not in names):
        # What was passed over looks like data, and nothing can confirm that it is not.
        table, labels = replace(table, is_rival=True), {}
    subjects: dict[str, str] = {old: new for old, new in names.items()}  # noqa: C416
    doubts = {subjects.get(subject, f"{key} {subject}"): doubt for subject, doubt in table.doubts.items()}
    return replace(table, values=values, axes=tuple(names.values()), shape=values.shape, labels=labels, doubts=doubts)
