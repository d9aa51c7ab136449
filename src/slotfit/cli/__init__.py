"""The command line: options and printing only."""


def main() -> None:
    from slotfit.cli.app import app

    app(prog_name="slotfit")
