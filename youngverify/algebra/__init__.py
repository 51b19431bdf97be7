"""Exact linear algebra, and forms as text. Their results are proposals: the kernel checks what they are used for."""
