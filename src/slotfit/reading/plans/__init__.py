"""Schedules that are read back: to be checked, or to plan again from."""
