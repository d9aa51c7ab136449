"""The server, which listens on this machine only."""

import logging
import secrets
import socket

import uvicorn
from starlette.applications import Starlette
from starlette.routing import Mount

from slotfit.model.errors import InputError
from slotfit.page import actions
from slotfit.page.guard import Guard
from slotfit.page.inputs import Inputs
from slotfit.page.routes import routes_for
from slotfit.page.session import Session

LOOPBACK = "127.0.0.1"
SHUTDOWN_WAIT = 2  # A request or a search gets this many seconds to end in.


class Server:
    """The page's server. It opens its port at once, and connections wait until `run` is called."""

    def __init__(self, given: Inputs, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except OSError:
            raise InputError(f"`port` {port} is not free; give another, or 0 for any") from None
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        host = LOOPBACK if port == 80 else f"{LOOPBACK}:{port}"  # Browsers leave out port 80.
        self.address, self.session = f"http://{host}/{token}/", Session(given)
        app = Starlette(routes=[Mount(f"/{token}", routes=routes_for(self.session))])
        config = uvicorn.Config(
            Guard(app, host, token),
            lifespan="off",
            ws="none",
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=SHUTDOWN_WAIT,
        )
        self._uvicorn = uvicorn.Server(config)
        if "jobs" in given.files:
            actions.plan(self.session, given, undoable=False)

    def run(self) -> None:
        """Serve the page until a signal comes, or `stop` is called."""
        log = logging.getLogger("uvicorn.error")
        log.addFilter(self._is_worth_logging)
        try:
            self._uvicorn.run([self._socket])
        finally:
            log.removeFilter(self._is_worth_logging)
            work = self.session.work
            self.session.cancel()
            if work:
                work.done.wait(SHUTDOWN_WAIT)

    def stop(self) -> None:
        self._uvicorn.should_exit = True

    def _is_worth_logging(self, _: logging.LogRecord) -> bool:
        """Drop the tracebacks that Uvicorn logs for the requests that it breaks off to stop."""
        return not self._uvicorn.should_exit
