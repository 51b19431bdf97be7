"""The search for a solution and its certificate. Nothing here is trusted: the kernel checks what it finds."""
