"""The checker of proofs. It returns a derivation: the proof as it has understood it."""
