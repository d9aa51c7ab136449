"""Run the command line, as `python -m slotfit`."""

from slotfit.cli import main

main()
