"""The searches for counterexamples, and for instances of hypotheses."""
