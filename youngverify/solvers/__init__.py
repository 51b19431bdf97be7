"""Searches for solutions. Whatever they call certified has passed the kernel."""
