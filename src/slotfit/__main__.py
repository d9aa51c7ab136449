from slotfit.cli import main

main()
