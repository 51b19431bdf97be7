"""The search for a proof or a counterexample. A verdict is given only after the kernel has accepted its evidence."""

from youngverify.prover.decision import prove

__all__ = ["prove"]
