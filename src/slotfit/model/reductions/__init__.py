"""Simpler forms of a problem: where each job may run, what that costs, and which class it is in.

Reductions decide nothing, so the solvers and `verify` share them. A reduction that a fast method
rests on lists the features that it SUPPORTS, and gives None for a model with any other.
"""
