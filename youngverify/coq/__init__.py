"""Proved claims as one file for Coq. Nothing here is trusted: Coq checks the file, and a person reads its theorems."""
