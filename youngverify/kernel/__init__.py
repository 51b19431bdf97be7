"""The trusted checks. They use the standard library, python-flint and the model, and nothing else.

A function here either returns what it has established or raises NotEstablished, which claims nothing.
A comparison of balls is true only when it holds for all their points, so each one is read that way round.
"""
