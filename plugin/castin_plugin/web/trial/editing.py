"""Moves, fixes and undoing."""

import math
from typing import Any

import numpy as np
from aiohttp import web

from castin_plugin import changes, wording
from castin_plugin.errors import ServiceError
from castin_plugin.host.results import Choice, Results
from castin_plugin.host.scene import Points
from castin_plugin.web.handlers import answer, fields_of, results_of, session_of
from castin_plugin.web.trial.steps import Step, Trial

routes = web.RouteTableDef()

# In mm. No element is as long.
_FARTHEST = 1e6


@routes.get("/trial/face")
async def face(request: web.Request) -> web.Response:
    """Null for an anchor that has none."""
    axes = face_axes(results_of(request), request.query.get("anchor", ""))
    return answer(None if axes is None else [{"name": _name(a), "direction": a.tolist()} for a in axes])


@routes.post("/trial/move")
async def move(request: web.Request) -> web.Response:
    """`offset` is the whole move of a `gesture`, so a lost request does no harm. They make one step.

    With `more`, the search for fixes waits for `/trial/rest`.
    """
    session, fields = session_of(request), await fields_of(request)
    trial, offset = Trial.of(session), _offset(fields.get("offset"))
    anchor_id, gesture = str(fields.get("anchor")), str(fields.get("gesture") or "")
    more = bool(fields.get("more"))
    async with session.holding():
        if (anchor := trial.results.anchor(anchor_id)) is None:
            raise ServiceError("this anchor is no longer in the model")
        gesture = gesture and f"{gesture} {anchor_id}"
        if gesture and trial.steps and trial.steps[-1].gesture == gesture:
            made = np.sum([change.move_anchor.move_mm[:] for change in trial.steps[-1].changes], axis=0)
            await trial.go_on(changes.move_anchor(anchor_id, offset - made), more)
        elif gesture and gesture in trial.gestures:
            raise ServiceError("the model has changed during this move; start it again")
        else:
            title = f"Move {wording.plain(wording.label_of(anchor))}"
            await trial.add(Step(title, [changes.move_anchor(anchor_id, offset)], gesture=gesture), more)
        return answer(session.events.value("revision"))


@routes.post("/trial/rest")
async def rest(request: web.Request) -> web.Response:
    """A drag has paused or ended."""
    session = session_of(request)
    async with session.holding():
        await session.find_fixes()
        return answer(session.events.value("revision"))


@routes.post("/trial/fix")
async def fix(request: web.Request) -> web.Response:
    """A fix is named by its text, as a number could have come to mean another."""
    session, fields = session_of(request), await fields_of(request)
    trial = Trial.of(session)
    async with session.holding("Trying the fix"):
        choice = trial.results.follow(Choice(str(fields.get("element")), str(fields.get("anchor") or "")))
        offered = trial.results.suggestions(choice) if choice else ()
        suggestion = next((each for each in offered if wording.plain(each.text) == fields.get("text")), None)
        if suggestion is None:
            raise ServiceError("the results have changed, and no longer offer this fix")
        if not (suggestion.fixes or suggestion.settings_toml):
            raise ServiceError("this fix can only be made in the CAD program")
        lines = suggestion.settings_toml and f"\n{suggestion.settings_toml}"
        await trial.add(Step(wording.plain(suggestion.text), changes.from_suggestion(suggestion), lines))
        return answer(session.events.value("revision"))


@routes.post("/trial/undo")
async def undo(request: web.Request) -> web.Response:
    """The last step, or `all`."""
    session, fields = session_of(request), await fields_of(request)
    trial = Trial.of(session)
    async with session.holding("Undoing"):
        await trial.undo(len(trial.steps) if fields.get("all") else 1)
        trial.forget_ended()
        return answer(session.events.value("revision"))


def face_axes(results: Results, anchor_id: str) -> Points | None:
    """Two directions in the face that it enters: along its element's edges, where a view shows them."""
    anchor, element = results.anchor(anchor_id), results.host_of(anchor_id)
    if anchor is None or element is None or len(anchor.axis) != 3:
        return None
    normal = np.array(anchor.axis)
    candidates = [np.array(direction) for view in element.views for direction in (view.x, view.y)]
    first = next((d for d in candidates if abs(d @ normal) < 1e-3), np.eye(3)[np.abs(normal).argmin()])
    second = np.cross(normal, first)
    axes = [axis / np.linalg.norm(axis) for axis in (np.cross(second, normal), second)]
    axes = [axis * np.sign(axis[np.abs(axis).argmax()]) for axis in axes]
    return np.array(sorted(axes, key=lambda axis: int(np.abs(axis).argmax())))


def _name(direction: Points) -> str:
    nearest = int(np.abs(direction).argmax())
    if direction[nearest] > 1 - 1e-6:
        return "XYZ"[nearest]
    return "(" + ", ".join(f"{round(value, 2) + 0.0:g}" for value in direction.tolist()) + ")"


def _offset(given: Any) -> Points:
    are_numbers = isinstance(given, list) and all(type(value) in (int, float) for value in given)
    if not (are_numbers and len(given) == 3 and math.hypot(*given) < _FARTHEST):
        raise ServiceError("a move is three lengths in mm, and less than 1 km in all")
    return np.array(given, dtype=float)
