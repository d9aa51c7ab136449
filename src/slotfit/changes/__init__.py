"""Change a plan by hand, and find ways out of a conflict."""
