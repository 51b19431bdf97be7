"""Random claims with steps, against long runs that are simulated in fractions and share no code with the kernel."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from youngverify import prove

pytestmark = pytest.mark.usefixtures("without_instances")
LENGTH, CLAIMS = 40, 16


class RandomClaim:
    """a follows a recurrence, b is a quotient with one gap, and e looks one step ahead."""

    def __init__(self, seed):
        pick = Random(seed).choice
        self.rate, self.drift = Fraction(pick(["1/2", "1", "2"])), pick([-1, 0, 1])
        self.gap, self.start, self.bound = pick([-1, 0, 0, 1]), pick([0, 1, 2]), pick([-1, 0, 1, 2])
        self.first, self.relation = pick([0, 1, 3]), pick(["<=", ">="])
        self.term, self.value = pick([
            ("a[k]", lambda a, b, k: a[k]),
            ("b[k]", lambda a, b, k: b[k]),
            ("b[k+1]", lambda a, b, k: b[k + 1]),
            ("e[k]", lambda a, b, k: a[k + 1] - a[k]),
            ("a[k+2] - a[k+1]", lambda a, b, k: a[k + 2] - a[k + 1]),
            ("sum(i < 2, e[i])", lambda a, b, k: a[2] - a[0]),
        ])  # fmt: skip
        of_a = [f"a[0] = {self.first}", f"a[k+1] = {self.rate}*a[k] + {self.drift}"]
        hypotheses = {"a": of_a, "b": [f"b[k] = 1/(k - {self.gap})"], "e": [*of_a, "e[k] = a[k+1] - a[k]"]}
        self.given = [f"k >= {self.start}", *hypotheses[self.term.partition("[")[0][-1]]]

    def statement(self, term):
        return f"{term} {self.relation} {self.bound}"

    def failures(self):
        """The steps at which some endless run breaks the statement. At its gap b may be anything."""
        a = [Fraction(self.first)]
        for _ in range(LENGTH + 2):
            a.append(self.rate * a[-1] + self.drift)
        found = set()
        for free in (-100, 100):
            b = [free if j == self.gap else Fraction(1, j - self.gap) for j in range(LENGTH + 2)]
            excesses = {k: self.value(a, b, k) - self.bound for k in range(self.start, LENGTH)}
            found |= {k for k, excess in excesses.items() if (excess > 0 if self.relation == "<=" else excess < 0)}
        return found


def test_verdicts_agree_with_long_runs_and_do_not_change_when_a_term_gets_a_name():
    verdicts = Counter()
    for claim in map(RandomClaim, range(CLAIMS)):
        decision, failures = prove(claim.statement(claim.term), claim.given), claim.failures()
        verdicts[decision.verdict] += 1
        if decision.verdict == "proved":
            assert not failures, str(decision)
        elif decision.verdict == "refuted":
            assert decision.evidence["k"] in failures, str(decision)
        renamed = prove(claim.statement("w[k]"), [*claim.given, f"w[k] = {claim.term}"])
        assert renamed.verdict == decision.verdict, str(renamed)
    assert min(verdicts["proved"], verdicts["refuted"]) >= CLAIMS // 4


DESCENT = ["f convex", "L > 0", "L*h - f convex", "grad h(x[k+1]) = grad h(x[k]) - grad f(x[k])/L"]


@pytest.mark.parametrize(
    ("expected", "statement", "term"),
    [
        ("proved", "{} <= 0", "f(x[k+2]) - f(x[k+1])"),
        ("proved", "k*({}) <= L*D(u, x[0])", "f(x[k]) - f(u)"),
        ("proved", "{} <= f(x[0])", "f(x[k+1])"),
        ("refuted", "{} <= D(u, x[0])", "D(u, x[k+1])"),  # u need not be a minimiser
    ],
)
def test_a_term_about_points_may_get_a_name_too(expected, statement, term):
    assert prove(statement.format(term), DESCENT).verdict == expected
    assert prove(statement.format("w[k]"), [*DESCENT, f"w[k] = {term}"]).verdict == expected
