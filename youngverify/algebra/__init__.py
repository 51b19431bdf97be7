"""Exact linear algebra for the searches. Its results are proposals: the kernel checks what they are used for."""
