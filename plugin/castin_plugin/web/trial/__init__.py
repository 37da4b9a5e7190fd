"""Try: changes to the open model that leave the export as it is, and the downloads."""

from aiohttp import web

from castin_plugin.web.session import Session

routes = web.RouteTableDef()


def start(session: Session) -> None:
    """Called once, before the first model is opened."""
