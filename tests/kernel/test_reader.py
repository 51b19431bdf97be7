"""What has no meaning where it stands is refused, and never given one by default."""

from dataclasses import replace

import pytest

from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.logic.language.forms import Index
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.reading import read_claim

THEOREM, STEP = read_claim("f(x) >= 0", []), Index(False, 0)


def test_an_assertion_and_an_expression_are_never_taken_for_each_other():
    reader, [tree] = Reader(THEOREM, bool, bool), THEOREM.goal.assertions
    with pytest.raises(NotEstablished, match="expected an expression"):
        reader.form(tree, STEP)
    with pytest.raises(NotEstablished, match="expected an assertion"):
        reader.line(replace(THEOREM.goal, assertions=tree.args[:1]), STEP)


def test_a_proof_cannot_say_that_a_name_is_fixed():
    with pytest.raises(InputError, match="cannot stand here"):
        THEOREM.line("x fixed")
