"""The command line: options and printing only."""


def main() -> None:
    from slotfit.cli import signals, streams

    signals.listen()
    streams.prepare()

    from slotfit.cli.app import run

    try:
        run()
    except SystemExit as ending:
        signals.exit_past_threads(ending)
        raise
