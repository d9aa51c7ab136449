"""Exact methods for jobs of equal length, built on earliest deadline first (EDF)."""
