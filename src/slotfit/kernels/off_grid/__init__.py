"""Jobs of equal length that may start at any time."""
