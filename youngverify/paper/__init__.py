"""The statements of Mályusz and Varga's paper as data, and how each one is established."""
