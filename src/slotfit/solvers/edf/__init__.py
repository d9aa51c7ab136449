"""The parts of the method "edf".

`grid` and `off_grid` are the two ways of placing jobs; `precedence` and `shrink` work on either.
"""
