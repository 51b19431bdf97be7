"""Exact facts about the constraints, found before and during the search."""
