"""What a model's rules come to: where each job may run, and what it costs there.

This is the problem's definition, worked out. It decides nothing, so the solvers and the checker
may share it.
"""
