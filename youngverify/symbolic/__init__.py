"""Arguments in sympy: about S for an undefined φ, and about one given generator."""
