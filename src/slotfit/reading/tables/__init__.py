"""Load a table, and find out what its columns are."""
