"""Notes on problems with bounds, inequalities and soft rows, read back as a reader would and tested by HiGHS."""

import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, note
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.solver.results import test_notes as plain
from tests.support import effort
from youngverify import check, solve

INF = np.inf
DOMAINS = {"kl": (0, INF), "logit": (0, 1), "euclidean": (-INF, INF), "-t": (0, 1)}
NAME = r"(?:b|h|row_sums|col_sums)\[\d+\]"
CLASH = re.compile(r"(.+) cannot (?:all )?be met: the total for (.+?) has to be (at \w+ )?([^\s,]+)(.*?), but (.+)")
REACH = re.compile(r"(?:within (.+) it is (at \w+) ([^\s,]+)|it is (\S+) for every x)(?:, as a prior .*: (.+))?")


class Reading:
    """The problem as a linear program. A soft row only has to keep its total where the divergence is finite."""

    def __init__(self, problem):
        self.shape, self.phi = np.shape(problem["prior"]), problem["phi"]
        self.size = int(np.prod(self.shape))
        self.domain = np.array([DOMAINS[self.phi]] * self.size, dtype=float)
        self.prior = np.array([self._range(p) for p in np.ravel(problem["prior"])], dtype=float)
        self.bounds = np.column_stack([np.ravel(problem[key]) for key in ("lower", "upper")])
        self.rows = plain.rows_and_targets(problem)
        self.ranges = {
            name: (target, target) if importance == INF else self._range(target)
            for (name, (_, target)), importance in zip(self.rows.items(), problem["importance"], strict=True)
        }
        for i, (row, limit) in enumerate(zip(problem.get("G", ()), problem.get("h", ()), strict=True)):
            self.rows[f"h[{i}]"], self.ranges[f"h[{i}]"] = (np.array(row), limit), (-INF, limit)

    def _range(self, prior):
        return (prior, prior) if self.phi in ("kl", "logit") and prior in DOMAINS[self.phi] else DOMAINS[self.phi]

    def entries(self, text):
        places = [tuple(map(int, re.findall(r"\d+", name))) for name in re.findall(r"x(?:\[\d+\])+", text or "")]
        return [int(np.ravel_multi_index(place, self.shape)) for place in places]

    def least(self, cost, box, names=()):
        """The least of cost·x in the box under the named rows, and infinite where nothing meets them."""
        sides = [(sign, name, self.ranges[name][sign > 0]) for name in names for sign in (1, -1)]
        limits = [(sign * self.rows[name][0], sign * end) for sign, name, end in sides if np.isfinite(end)]
        rows, ends = zip(*limits, (np.zeros(self.size), 0), strict=True)
        if (box[:, 0] > box[:, 1]).any():
            return INF
        found = linprog(cost * np.ones(self.size), rows, ends, bounds=box, options={"presolve": False})
        return {0: found.fun, 2: INF, 3: -INF}[found.status]


def common(*boxes):
    return np.column_stack([np.max(boxes, axis=0)[:, 0], np.min(boxes, axis=0)[:, 1]])


def assert_clash(found, reading):
    """Only what the sentence names may be used."""
    subject, weighted, direction, asked, _, reach = found.groups()
    causes, bound_word, bound, constant, kept = REACH.fullmatch(reach).groups()
    box = reading.domain.copy() if "domain" in (causes or "") else np.array([(-INF, INF)] * reading.size)
    for side, names in re.findall(r"the (lower|upper) bounds? on ((?:x[\[\]\d]+(?:, )?)+)", subject):
        columns = reading.entries(names)
        box[columns, int(side == "upper")] = reading.bounds[columns, int(side == "upper")]
    for j in reading.entries(kept):
        assert reading.prior[j, 0] == reading.prior[j, 1]
        box[j] = reading.prior[j]
    terms = re.findall(rf"(-?) ?(?:([\d/]+)\*)?({NAME})", weighted)
    weights = {name: float(Fraction(sign + (factor or "1"))) for sign, factor, name in terms}
    assert set(weights) == set(re.findall(NAME, subject))
    assert reading.least(0, box, weights) == INF
    total = sum(weight * reading.rows[name][0] for name, weight in weights.items())
    allowed = np.sum([sorted(weight * end for end in reading.ranges[name]) for name, weight in weights.items()], axis=0)
    for side in {"at least ": [0], "at most ": [1], None: [0, 1]}[direction]:
        assert allowed[side] == pytest.approx(plain.number(asked))
    for sign in {"at least": [1], "at most": [-1], None: [1, -1]}[bound_word]:
        assert sign * reading.least(sign * total, box) == pytest.approx(plain.number(bound or constant))
    assert not allowed[0] - 1e-9 <= plain.number(bound or constant) <= allowed[1] + 1e-9


def assert_true(sentence, problem):
    reading = Reading(problem)
    if found := CLASH.fullmatch(sentence):
        assert_clash(found, reading)
    elif found := re.fullmatch(r"the bounds on .+ cannot be met: .*, so it stays ([^\s;]+)(;.*)?", sentence):
        for j in reading.entries(sentence):
            assert tuple(reading.prior[j]) == (plain.number(found[1]),) * 2
            assert not reading.bounds[j, 0] <= reading.prior[j, 0] <= reading.bounds[j, 1]
    elif "leave no value in the domain" in sentence:
        box = common(reading.domain, reading.bounds)
        assert all(box[j, 0] > box[j, 1] for j in reading.entries(sentence))
    else:
        plain.assert_true(sentence, problem)


@st.composite
def problems(draw):
    rng, phi = draw(st.randoms(use_true_random=True)), draw(st.sampled_from(["kl", *DOMAINS]))

    def some(values, *shape):
        return np.reshape(rng.choices(values, k=int(np.prod(shape))), shape)

    height, width = draw(st.integers(1, 3)), draw(st.integers(1, 3))
    problem, targets = {"phi": phi, **({"domain": [0, 1]} if phi == "-t" else {})}, [0, 0.25, 0.5, 1, 1, 2]
    if draw(st.booleans()):
        shape, totals = (width,), some([-1, *targets], height)
        problem |= {"A": some([-1, 0, 1, 1, 2], height, width), "b": totals}
    else:
        shape = (min(height, 2), width)
        cells = some([0, 0.25, 0.5], *shape)
        totals = np.concatenate([cells.sum(1), cells.sum(0)])
        problem |= {"row_sums": cells.sum(1), "col_sums": cells.sum(0)}
    odd = draw(st.sampled_from([0, 0, 0, 1]))  # whether bounds may lie outside the domain
    ends = some([-INF] * 6 + [0, 0.25] + [-2, 2] * odd, *shape), some([INF] * 4 + [0, 0.25, 1] + [-1] * odd, *shape)
    problem |= {"lower": np.minimum(*ends), "upper": np.maximum(*ends), "prior": some([0, 1] + [0.5] * 8, *shape)}
    low, high = DOMAINS[phi]
    problem["importance"] = np.where((low <= totals) & (totals <= high), some([INF, INF, 1], len(totals)), INF)
    if count := draw(st.integers(0, 2)):
        problem |= {"G": some([-2, -1, 0, 1], count, problem["prior"].size), "h": some([-1, *targets], count)}
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in problem.items()}


@given(problems())
@effort(5)
def test_a_note_on_infeasibility_is_true_of_the_problem(problem):
    reference, reading = solve(problem, 5), Reading(problem)
    note(reference.notes)
    assert check(reference)
    is_feasible = reading.least(0, common(reading.prior, reading.bounds), reading.rows) == 0
    assert is_feasible == (reference.status == "optimal")
    if not is_feasible:
        assert_true(reference.notes[0], problem)


TIGHT = {"phi": "kl", "A": [[1, 1]], "b": [7], "prior": [1, 2], "lower": [0, 0], "upper": [3, 3], "importance": [INF]}


@pytest.mark.parametrize(
    ("true", "false"), [("x[0], x[1]", "x[0]"), ("be 7", "be 8"), ("most 6", "most 5"), ("upper", "lower")]
)
def test_a_false_note_is_noticed(true, false):
    sentence = solve(TIGHT).notes[0]
    assert_true(sentence, TIGHT)
    with pytest.raises(AssertionError):
        assert_true(sentence.replace(true, false), TIGHT)


@pytest.mark.parametrize(
    "changes",
    [
        {"prior": [0, 1], "lower": [1, -5], "upper": [2, -1]},
        {"prior": [1, 0], "lower": [-5, 1], "upper": [-1, 2]},
        {"phi": "logit", "prior": [0, 1], "lower": [0.25, 0.25], "upper": [0.75, 0.75]},
    ],
)
def test_entries_without_a_value_share_a_sentence_only_if_they_share_its_cause(changes):
    assert_true(solve(TIGHT | changes).notes[0], TIGHT | changes)
