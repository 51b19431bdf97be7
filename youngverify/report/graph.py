"""The graph of what uses what, laid out from left to right. The template draws it."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from textwrap import wrap

from youngverify.kernel.verdicts import dependency_order
from youngverify.report.evidence import Entry, heading

WIDTH, HEIGHT, _COLUMN_GAP, _ROW_GAP, _LANE, _MARGIN = 118, 34, 30, 8, 4, 4


@dataclass(frozen=True)
class Node:
    entry: Entry
    x: int
    y: int

    @property
    def label(self) -> list[str]:
        return wrap(heading(self.entry), 17, max_lines=2, placeholder="…")


@dataclass(frozen=True)
class Edge:
    path: str
    is_gap: bool


@dataclass(frozen=True)
class Graph:
    nodes: list[Node]
    edges: list[Edge]
    width: int
    height: int


def _columns(uses: dict[str, list[str]]) -> dict[str, int]:
    """Each claim stands right of all that it uses, and then as near to its users as it can."""
    column: dict[str, int] = {}
    order = dependency_order(uses)
    for name in order:
        column[name] = 1 + max((column[other] for other in uses[name]), default=-1)
    for name in reversed(order):
        column[name] = min((column[user] for user in uses if name in uses[user]), default=column[name] + 1) - 1
    return column


def _components(uses: dict[str, list[str]]) -> list[list[str]]:
    groups = {name: {name} for name in uses}
    for name, others in uses.items():
        merged = groups[name].union(*(groups[other] for other in others))
        groups.update(dict.fromkeys(merged, merged))
    distinct = {id(group): group for group in groups.values()}.values()
    return sorted(([name for name in uses if name in group] for group in distinct), key=len, reverse=True)


def _spread(wanted: Sequence[float], sizes: Sequence[int]) -> list[float]:
    """Centres in this order, as near to the wanted ones as their sizes allow: an isotonic regression."""
    offsets = [sum(sizes[:k]) + size / 2 for k, size in enumerate(sizes)]
    pools: list[list[float]] = []
    for position, offset in zip(wanted, offsets, strict=True):
        pools.append([position - offset])
        while len(pools) > 1 and sum(pools[-2]) / len(pools[-2]) > sum(pools[-1]) / len(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    starts = [sum(pool) / len(pool) for pool in pools for _ in pool]
    return [start + offset for start, offset in zip(starts, offsets, strict=True)]


def _heights(column: dict[Hashable, int], routes: Sequence[Sequence[Hashable]]) -> dict[Hashable, float]:
    """Moves each stop towards the mean of its neighbours, sweeping to and fro."""
    neighbours, stacks = defaultdict(list), defaultdict(list)
    for left, right in (pair for route in routes for pair in pairwise(route)):
        neighbours[left].append(right)
        neighbours[right].append(left)
    for stop, k in column.items():
        stacks[k].append(stop)
    height: dict[Hashable, float] = {stop: float(k) for stack in stacks.values() for k, stop in enumerate(stack)}
    for sweep in range(24):
        for k in sorted(stacks, reverse=sweep % 2 == 1):
            wanted = {}
            for stop in stacks[k]:
                behind = [n for n in neighbours[stop] if sweep >= 16 or (column[n] > k) == (sweep % 2 == 1)] or [stop]
                wanted[stop] = sum(height[n] for n in behind) / len(behind)
            stack = sorted(stacks[k], key=wanted.__getitem__)
            sizes = [HEIGHT + _ROW_GAP if isinstance(stop, str) else _LANE + _ROW_GAP for stop in stack]
            height.update(zip(stack, _spread([wanted[stop] for stop in stack], sizes), strict=True))
    return height


def _path(points: Sequence[tuple[int, int]]) -> str:
    """From the right edge of the first stop, through the lanes between, to the left edge of the last."""
    text = f"M{points[0][0] + WIDTH} {points[0][1]}"
    for k, ((_, y0), (x, y)) in enumerate(pairwise(points), 2):
        middle = x - _COLUMN_GAP // 2 - 3
        text += f"C{middle} {y0} {middle} {y} {x - 7} {y}H{x + WIDTH if k < len(points) else x - 1}"
    return text


def layout(entries: Sequence[Entry]) -> Graph:
    by_id = {entry["id"]: entry for entry in entries}
    uses = {name: [other for other in entry["uses"] if other in by_id] for name, entry in by_id.items()}
    columns, pitch = _columns(uses), WIDTH + _COLUMN_GAP
    across = max(min(4, len(entries)), 1 + max(columns.values()))
    nodes, edges, left, top, bottom = [], [], 0, _MARGIN, _MARGIN
    for names in _components(uses):
        column: dict[Hashable, int] = {name: columns[name] for name in names}
        routes = []
        for name, other in [(user, used) for user in names for used in uses[user]]:
            lanes = {(other, k): k for k in range(columns[other] + 1, columns[name])}
            column.update(lanes)
            routes.append([other, *lanes, name])
        span, height = 1 + max(column.values()), _heights(column, routes)
        if left + span > across:
            left, top = 0, bottom + 3 * _ROW_GAP
        shift = top + HEIGHT / 2 - min(height.values())
        place = {stop: (_MARGIN + (left + k) * pitch, round(height[stop] + shift)) for stop, k in column.items()}
        nodes += [Node(by_id[name], place[name][0], place[name][1] - HEIGHT // 2) for name in names]
        for route in routes:
            source = by_id[str(route[0])]
            edges.append(
                Edge(_path([place[stop] for stop in route]), source["verdict"] == "refuted" or bool(source["gaps"]))
            )
        left, bottom = left + span, max(bottom, *(y + HEIGHT // 2 for _, y in place.values()))
    width = max(node.x for node in nodes) + WIDTH + _MARGIN
    return Graph(nodes, sorted(edges, key=lambda edge: edge.is_gap), width, bottom + _MARGIN)
