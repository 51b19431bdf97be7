"""The records of a calibration, their targets, and the numbers that go with each record."""
