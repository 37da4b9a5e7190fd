"""Reports, and the trial as IFC or as a list. They go to the browser, and nothing is written to the disk."""

from functools import partial
from pathlib import PurePath
from urllib.parse import quote

from aiohttp import web

from castin_plugin.errors import ServiceError
from castin_plugin.inputs import label
from castin_plugin.web.handlers import answer, session_of
from castin_plugin.web.session import in_thread
from castin_plugin.web.trial.move_list import as_text
from castin_plugin.web.trial.steps import Trial

routes = web.RouteTableDef()


@routes.get("/formats")
async def formats(request: web.Request) -> web.Response:
    listed = await in_thread(session_of(request).client.formats)
    return answer([{"name": each.name, "title": each.title, "suffix": each.suffix} for each in listed])


@routes.get("/download")
async def download(request: web.Request) -> web.Response:
    session = session_of(request)
    async with session.holding("Writing the download") as model:
        # A file does not say that it is out of date, as the page does.
        if session.is_behind and request.query.get("format") != "model":
            raise ServiceError("these results are out of date; download them once the files can be checked")
        await session.find_fixes()
        render = partial(model.render, request.query.get("format", ""), trial=bool(Trial.of(session).steps))
        file = await in_thread(render)
    return _attachment(file.name, file.data)


@routes.get("/trial/moves")
async def moves(request: web.Request) -> web.Response:
    session = session_of(request)
    shown = session.events.value("trial")
    if session.export is None or not (shown["steps"] or shown["ended"]):
        raise ServiceError("nothing has been tried")
    name = label(session.export.name)
    text = as_text(name, shown["changes"], shown["settings"])
    return _attachment(f"{PurePath(name).stem}.trial.moves.txt", text.encode())


def _attachment(name: str, data: bytes) -> web.Response:
    """Never shown in the page's own origin."""
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return web.Response(body=data, content_type="application/octet-stream", headers=headers)
