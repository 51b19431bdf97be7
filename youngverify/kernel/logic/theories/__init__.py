"""All the rules of inference. Each theory lists its own, and the .v file beside it proves them in Coq."""

from youngverify.kernel.logic.theories import basics, bregman, convexity, sets, subspaces

THEORIES = (basics, bregman, convexity, sets, subspaces)
RULES = {rule.name: rule for theory in THEORIES for rule in theory.RULES}
