"""Checks the model again whenever its export, its project file or its loads are saved."""

import asyncio
import contextlib
import io
import time
import zipfile
from collections.abc import AsyncIterator
from functools import partial
from pathlib import Path

import watchfiles
from aiohttp import web

from castin_plugin.errors import ServiceError
from castin_plugin.host.settings import stamps_of
from castin_plugin.inputs import label, read_file
from castin_plugin.text import decode
from castin_plugin.web.folder import MODEL_SUFFIXES
from castin_plugin.web.handlers import answer, fields_of, session_of
from castin_plugin.web.session import Export, Session, in_thread

routes = web.RouteTableDef()

# A network drive tells of no change, so the files are looked at this often anyway.
_LOOK_SECONDS = 1.0
# A file is read once it has stayed the same for this long.
_SETTLE_SECONDS = 0.1
# One without its end is then taken to stay so, and the service says what is wrong with it.
_GIVE_UP_SECONDS = 5.0
_RETRY_SECONDS = 3.0
_TAIL_BYTES = 2**16


def start(session: Session) -> None:
    session.start(_Follower(session).run())


@routes.post("/open")
async def open_model(request: web.Request) -> web.Response:
    """One of the folder's models, by the name that the topic `models` gives it."""
    session, wanted = session_of(request), (await fields_of(request)).get("name")
    name = next((name for name in session.folder.models() if label(name) == wanted), None)
    if name is None:
        raise ServiceError("the folder has no such model")
    session.start(session.show(Export(name, await in_thread(partial(read_file, session.folder.path / name)))))
    return answer()


@routes.post("/drop")
async def drop_model(request: web.Request) -> web.Response:
    """It stays in memory, so it replaces no file."""
    session = session_of(request)
    name = session.folder.beside(request.query.get("name", "")).name
    if not name.lower().endswith(MODEL_SUFFIXES):
        raise ServiceError(f"{name} is no IFC file: drop one that ends in {' or '.join(MODEL_SUFFIXES)}")
    session.start(session.show(Export(name, await request.read(), dropped=True)))
    return answer()


def is_whole(data: bytes) -> bool:
    """Whether its writer has come to the end. The service decides whether it can be used."""
    if data.startswith(b"PK"):
        return zipfile.is_zipfile(io.BytesIO(data))
    tail = data[-_TAIL_BYTES:]
    return b"END-ISO-10303-21;" in tail or "END-ISO-10303-21;" in decode(tail)


class _Follower:
    def __init__(self, session: Session) -> None:
        self._session = session
        # The files as they were when they were last handed to the session.
        self._export: dict[Path, object] = {}
        self._inputs: dict[Path, object] = {}
        # The export as it was when it was found without its end, and since when.
        self._unfinished: tuple[object, float] = (None, 0.0)
        self._retry: asyncio.Task[None] | None = None

    async def run(self) -> None:
        async for _ in _wakings(self._session.folder.path):
            try:
                await self._look()
            except OSError as error:
                self._export = {}
                self._session.wait_for_export(
                    f"The files cannot be read: {error.strerror}. Waiting for them."
                )

    async def _look(self) -> None:
        session = self._session
        models = await in_thread(session.folder.models)
        about = {"names": [*map(label, models)], "folder": label(str(session.folder.path))}
        session.events.publish("models", about | {"temporary": session.folder.temporary})
        wanted = session.wanted
        if wanted is None or not wanted.dropped:
            for name in [wanted.name] if wanted else models[:1]:
                await self._look_at_export(name)
        else:
            self._export = {}
            session.wait_for_export("")
        if session.wanted:
            await self._look_at_inputs()
        if session.error and session.error.retryable and (self._retry is None or self._retry.done()):
            self._retry = session.start(self._try_again())

    async def _look_at_export(self, name: str) -> None:
        session, path = self._session, self._session.folder.path / name
        earlier, stamp = session.wanted, stamps_of([path])
        if stamp == self._export:
            # A network drive that was away comes back with the same file.
            session.wait_for_export("")
            return
        if stamp[path] is None:
            session.wait_for_export(f"{label(name)} is gone. Waiting for the next export.")
            return
        if self._export:
            await asyncio.sleep(_SETTLE_SECONDS)
        try:
            data = await in_thread(partial(read_file, path))
        except ServiceError as error:
            # On Windows, an exporter keeps others out of its file until it is done.
            session.wait_for_export(f"{error}. Waiting for it.")
            return
        if session.wanted is not earlier:
            return
        if self._unfinished[0] != stamp:
            self._unfinished = stamp, time.monotonic()
        may_go_on = not is_whole(data) and time.monotonic() < self._unfinished[1] + _GIVE_UP_SECONDS
        if may_go_on or stamps_of([path]) != stamp:
            session.wait_for_export(f"{label(name)} is still being written. Waiting for its end.")
            return
        self._export = stamp
        session.start(session.show(Export(name, data)))

    async def _look_at_inputs(self) -> None:
        stamps = stamps_of(await in_thread(self._session.files.watched))
        if stamps != self._inputs:
            await asyncio.sleep(_SETTLE_SECONDS)
            if stamps_of(stamps) == stamps:
                self._inputs = stamps
                self._session.start(self._session.refresh())

    async def _try_again(self) -> None:
        await asyncio.sleep(_RETRY_SECONDS)
        await self._session.refresh()


async def _wakings(folder: Path) -> AsyncIterator[None]:
    """At once, on each change in the folder, and now and then."""
    while True:
        yield
        # The folder may be gone for a while, or the system out of watches.
        with contextlib.suppress(OSError, RuntimeError, ValueError):
            async for _ in watchfiles.awatch(
                folder,
                watch_filter=None,
                recursive=False,
                debounce=300,
                step=30,
                rust_timeout=int(_LOOK_SECONDS * 1000),
                yield_on_timeout=True,
            ):
                yield
        await asyncio.sleep(_LOOK_SECONDS)
