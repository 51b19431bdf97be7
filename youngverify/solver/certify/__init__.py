"""From an approximate solution to a certificate that the kernel accepts."""
