"""Try: changes to the open model that leave the export as it is, and the downloads."""

from castin_plugin.web.session import Session
from castin_plugin.web.trial import downloads, editing, placing
from castin_plugin.web.trial.steps import Trial

routes = [*editing.routes, *placing.routes, *downloads.routes]


def start(session: Session) -> None:
    """Called once, before the first model is opened."""
    placing.Search.of(session)
    Trial.of(session)
