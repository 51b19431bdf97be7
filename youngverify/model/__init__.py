"""Exact numbers, formulas, problems, claims and verdicts. Nothing here imports the rest of the package."""
