"""One client for all checks, so that a server that it has started stays for the next."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from pathlib import Path
from typing import TYPE_CHECKING, Any

from castin_plugin.host.settings import Server

if TYPE_CHECKING:
    from castin_plugin import Client


def in_background(work: Callable[[], Any]) -> Future[Any]:
    """Unlike an executor's, this thread does not hold up the host's exit."""
    future: Future[Any] = Future()
    # A thread cannot be taken back, so whoever stops waiting must not cancel its future.
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="castin", daemon=True).start()
    return future


class Connector:
    """`server_command` says how to start a local server. It may refuse with a ServiceError."""

    def __init__(self, server: Server, server_command: Callable[[], Sequence[str]]) -> None:
        self.server, self._server_command = server, server_command
        self._client: Client | None = None
        self._lock = threading.Lock()
        self._earlier: Future[None] | None = None

    def client(self) -> "Client":
        """Slow at first, as it loads gRPC, so it is called in the background. Raises ServiceError."""
        with self._lock:
            if self._client is None:
                # Before the import, which fails in another Python than gRPC was installed for.
                command = self._server_command()
                from castin_plugin import Client

                if self._earlier:
                    self._earlier.result()
                self._client = Client(
                    self.server.address,
                    self.server.token or None,
                    ca_file=Path(self.server.ca_file) if self.server.ca_file else None,
                    server_command=command if self.server.start_locally else None,
                )
            return self._client

    def replaced(self, server: Server) -> "Connector":
        """Closes this one without waiting. The new one connects once a server started here has stopped."""
        new = Connector(server, self._server_command)
        new._earlier = in_background(self.close)
        return new

    def close(self) -> None:
        with self._lock:
            if self._client:
                self._client.close()
