"""The quick search for a counterexample, for claims that have only points, h and numbers. It tries known generators."""

from youngverify.prover.refute.quick.search import find_quickly

__all__ = ["find_quickly"]
