"""Judging answers and iterates against the mathematics."""

from youngverify.auditing.judge import audit

__all__ = ["audit"]
