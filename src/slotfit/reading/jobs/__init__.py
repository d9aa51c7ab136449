"""From a table of jobs to a `Problem`."""
