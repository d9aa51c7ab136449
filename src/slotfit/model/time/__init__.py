"""Convert between the user's times and the integers that the solvers work on.

A *tick* is the unit in which every time of a problem is whole: a microsecond, or the last decimal
place in use. A *position* is one slot on one machine. Numbering the positions in time order turns
any grid, however irregular, into the one-machine problem with unit jobs.
"""

LIMIT = 2**62
BEGINNING = -LIMIT
# NEVER is the deadline of a job without one. It leaves room to run past LIMIT and add a length.
NEVER = LIMIT + 2**61
LONGEST = 2**60

SECOND = 10**6
DAY = 86_400 * SECOND
WEEK = 7 * DAY
MONDAY = 4 * DAY  # A plan for one week lies on the first whole week of 1970.
CYCLES = {"times of day": DAY, "weekdays": WEEK}
YEAR_1 = -719_162 * DAY
YEAR_10000 = 2_932_897 * DAY
