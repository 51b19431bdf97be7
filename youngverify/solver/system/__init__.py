"""The reduced system that every method works on, and its numbers as doubles and as decimals."""
