"""From a file or a dataframe to a Problem, or to a plan.

`formats` turns bytes into a table, `cells` reads single values, and `tables` finds what each column
is for. On these build `availability` (polls and calendars), `jobs` (the Problem) and `plans`.
"""
