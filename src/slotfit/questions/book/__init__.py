"""Online scheduling: add and remove one job at a time, without solving again from scratch."""
