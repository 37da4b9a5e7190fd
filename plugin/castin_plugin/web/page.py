"""The page's files, and the socket on which it gets its events."""

import asyncio
import contextlib
import importlib.util
from pathlib import Path

from aiohttp import WSMsgType, web

from castin_plugin.errors import ServiceError
from castin_plugin.web.handlers import session_of

routes = web.RouteTableDef()

_STATIC = Path(__file__).with_name("static")
# Stated here, as the registry of Windows may call a script plain text.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def three_js() -> Path:
    """One ES module with three.js and its controls. NiceGUI, whose wheel holds it, is not imported."""
    spec = importlib.util.find_spec("nicegui")
    path = Path(spec.origin).parent / "elements/scene/dist/index.js" if spec and spec.origin else None
    if path is None or not path.is_file():
        raise ServiceError("the page needs three.js from the package nicegui 4.2: install castin again")
    return path


async def index(request: web.Request) -> web.Response:
    text = (_STATIC / "index.html").read_text(encoding="utf-8").replace("{token}", request.query["token"])
    return web.Response(text=text, content_type="text/html")


@routes.get("/static/{name:.+}")
async def static(request: web.Request) -> web.Response:
    files = {path.relative_to(_STATIC).as_posix(): path for path in _STATIC.rglob("*.*")}
    name = request.match_info["name"]
    path = three_js() if name == "three.js" else files.get(name)
    if path is None or path.suffix not in _TYPES:
        raise web.HTTPNotFound
    return web.Response(body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8")


@routes.get("/events")
async def events(request: web.Request) -> web.WebSocketResponse:
    socket = web.WebSocketResponse(compress=False, timeout=0.5)
    await socket.prepare(request)

    async def forward(queue: asyncio.Queue[bytes]) -> None:
        with contextlib.suppress(ConnectionError):
            while True:
                await socket.send_frame(await queue.get(), WSMsgType.TEXT)

    with session_of(request).events.subscription() as queue:
        sending = asyncio.create_task(forward(queue))
        try:
            async for _ in socket:
                pass
        finally:
            sending.cancel()
    return socket
