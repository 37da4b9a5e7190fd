"""What every route's handler needs."""

from typing import Any

import orjson
from aiohttp import web

from castin_plugin.errors import ServiceError
from castin_plugin.host.results import Results
from castin_plugin.web.session import Session

SESSION = web.AppKey("session", Session)


def session_of(request: web.Request) -> Session:
    session: Session = request.config_dict[SESSION]
    return session


def results_of(request: web.Request) -> Results:
    if (results := session_of(request).results) is None:
        raise ServiceError("no model has been checked yet", "FAILED_PRECONDITION")
    return results


async def fields_of(request: web.Request) -> dict[str, Any]:
    """The JSON object that `post` has sent."""
    try:
        fields = orjson.loads(await request.read())
    except orjson.JSONDecodeError:
        fields = None
    if not isinstance(fields, dict):
        raise ServiceError("the request is no JSON object")
    return fields


def answer(value: object = None, status: int = 200) -> web.Response:
    body = orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)
    return web.Response(body=body, status=status, content_type="application/json")
