"""The command `page`: hand the options and files to the server, and open the browser."""

import threading
import webbrowser
from typing import Any

from slotfit.cli.messages import tell
from slotfit.cli.streams import standard_output
from slotfit.model.errors import require_extra
from slotfit.page.fields import FIELDS
from slotfit.page.inputs import FILES, Inputs
from slotfit.page.kinds import USUAL
from slotfit.reading.formats.source import InMemory, raw_bytes
from slotfit.reading.tables.load import naming


def serve(options: dict[str, Any]) -> int:
    require_extra("page", "the page needs", "starlette", "uvicorn", "jinja2")
    from slotfit.page.server import Server

    given = {name: value for name, value in options.items() if value is not None}
    files = {role: _in_memory(given[role]) for role in FILES if given.get(role)}
    settings = {name: given[name] for name in FIELDS if name in given}
    kind = "rota" if options["rota"] or options["shifts"] else USUAL
    server = Server(Inputs(files, settings).with_kind(kind), options["port"] or 0)
    with standard_output() as out:
        out.write(f"{server.address}\n".encode())
    tell("The page is at this address until you press Ctrl-C. Nothing is saved unless downloaded.")
    if not options["no_browser"]:
        # The browser is opened on a thread, as a text browser blocks until the server answers.
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    server.run()
    return 0


def _in_memory(path: str) -> InMemory:
    """Read a file now, so that the server never has to open one."""
    with naming(path):
        return InMemory("piped.csv" if path == "-" else path, raw_bytes(path))
