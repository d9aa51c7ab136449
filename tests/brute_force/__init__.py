"""Small problems with every feature, and their answers by trying everything.

A new feature is a field of `Case` with its check in `rules.py`, and a draw in `draws.py`.
A new question is an entry of `COMPARISONS` in `answers.py`.
"""

from brute_force.answers import COMPARISONS, compare
from brute_force.draws import FEATURES, random_case
from brute_force.rules import ROOMS, Case

__all__ = ["COMPARISONS", "FEATURES", "ROOMS", "Case", "compare", "random_case"]
