"""Set up: questions, forms and loads, saved beside the model."""

from aiohttp import web

from castin_plugin.web.session import Session

routes = web.RouteTableDef()


def start(session: Session) -> None:
    """Called once, before the first model is opened."""
