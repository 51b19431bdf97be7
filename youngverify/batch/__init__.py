"""Solves many problems at once, and writes a file for each. See docs/batches.md."""

from youngverify.batch.run import solve_many

__all__ = ["solve_many"]
