"""The checker of counterexamples, and of the instances that show that hypotheses can be met."""
