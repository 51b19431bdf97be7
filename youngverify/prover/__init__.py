"""The search for a proof or a counterexample. A verdict is given only after the kernel has accepted its evidence."""
