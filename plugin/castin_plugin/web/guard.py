"""Keeps out other users of this machine, and other sites that are open in the browser."""

import secrets

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from castin_plugin.address import Address
from castin_plugin.errors import ServiceError
from castin_plugin.web.handlers import answer

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; "
        "connect-src 'self'; base-uri 'self'; form-action 'none'; frame-ancestors 'none'"
    ),
    # The token is in every URL.
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}


def guard(address: Address, token: str) -> Middleware:
    """The link has the token as its query, and all that the page asks for has it as the first folder.

    It is in no cookie, as a browser sends those to every other port of this machine too.
    """
    hosts = {str(address), f"localhost:{address.port}"}
    if address.port == 80:
        hosts |= {host.removesuffix(":80") for host in hosts}

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        host = request.headers.get("Host", "").lower()
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise web.HTTPForbidden(text="castin view answers only to its own page.")
        given = request.query.get("token", "") if request.path == "/" else request.path[1:].partition("/")[0]
        if not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
            raise web.HTTPForbidden(
                text="Open the whole link that castin view has printed. It is new at each start."
            )
        try:
            return await handler(request)
        except ServiceError as error:
            return answer({"error": str(error)}, status=503 if error.retryable else 400)

    return check


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
