"""Exact methods for jobs of one slot, built on bipartite matching."""
