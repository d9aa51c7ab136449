"""One question a file: a Problem in, a result out.

`grid` and `off_grid` are the two ways of placing jobs that the questions share; `precedence` and
`shrink` work on top of either, and `support` says which applies.
"""
