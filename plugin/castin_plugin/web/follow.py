"""Opens the export."""

from aiohttp import web

from castin_plugin.inputs import read_file
from castin_plugin.web.session import Export, Session

routes = web.RouteTableDef()


def start(session: Session) -> None:
    for name in session.folder.models()[:1]:
        session.start(session.show(Export(name, read_file(session.folder.path / name))))
