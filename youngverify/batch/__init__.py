"""Many problems, one output each, on any executor."""

from youngverify.batch.run import solve_many

__all__ = ["solve_many"]
