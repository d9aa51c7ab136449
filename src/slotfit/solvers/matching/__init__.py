"""The parts of the method "matching"."""
