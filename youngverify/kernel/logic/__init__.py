"""The claim language, and the checks of proofs and counterexamples."""
