"""When jobs may run: opening hours, capacity and the numbering of slots."""
