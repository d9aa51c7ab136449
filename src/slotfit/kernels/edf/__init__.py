"""Earliest deadline first for jobs of one slot, and the questions that build on it."""
