"""Calls a server, with patience for one that is busy."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TypeVar

from castin_geometry.errors import InputError
from castin_plugin import Client, ServiceError

Answer = TypeVar("Answer")
_PAUSES = (0.5, 2.0, 8.0)
_GREETING_SECONDS = 60.0


def require_server(address: str) -> None:
    """So that a missing server is one error, and not one for each file."""
    try:
        with Client(address) as client:
            client.products(timeout=_GREETING_SECONDS)
    except ServiceError as error:
        if error.code not in ("RESOURCE_EXHAUSTED", "DEADLINE_EXCEEDED"):
            raise InputError(str(error)) from None


def ask_server(address: str, call: Callable[[Client], Answer]) -> Answer:
    pauses = iter(_PAUSES)
    while True:
        try:
            with Client(address) as client:
                return call(client)
        except ServiceError as error:
            pause = next(pauses, None)
            if pause is None or not error.retryable:
                raise InputError(str(error)) from None
            time.sleep(pause)
