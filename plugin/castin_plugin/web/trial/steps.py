"""The trial: what has been tried on the open model, step by step. The page gets it as the topic `trial`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from castin_plugin import changes
from castin_plugin.errors import ServiceError
from castin_plugin.host.results import Results
from castin_plugin.web.session import Cause, Session
from castin_plugin.web.trial.move_list import Origin, net_changes, origins_of
from castin_proto import service_pb2 as pb


@dataclass
class Step:
    """What one undo takes back."""

    title: str
    changes: list[pb.Change]
    # Lines that it adds to the project file, for the trial alone.
    settings: str = ""
    # The page's name for the drag that is making it.
    gesture: str = ""
    origins: dict[str, Origin] = field(default_factory=dict)


class Trial:
    """Change it only while `holding` the session's model."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.steps: list[Step] = []
        # Those of the trial that an export has ended, as the user may be half-way through making them.
        self.ended: list[Step] = []
        # Drags that have begun. One whose step is no longer the last is over.
        self.gestures: set[str] = set()
        session.listeners.append(self._follow)
        self._publish()

    @staticmethod
    @cache
    def of(session: Session) -> "Trial":
        return Trial(session)

    @property
    def results(self) -> Results:
        if self._session.results is None:
            raise ServiceError("no model has been checked yet", "FAILED_PRECONDITION")
        return self._session.results

    async def add(self, step: Step, defer_fixes: bool = False) -> None:
        step.origins |= origins_of(step.changes, self.results)
        await self._send(step.changes, [*self.steps, step], defer_fixes)
        self.gestures.add(step.gesture)

    async def go_on(self, change: pb.Change, defer_fixes: bool) -> None:
        """Makes it a part of the last step."""
        await self._session.update([change], defer_fixes=defer_fixes)
        self.steps[-1].changes.append(change)
        self._publish()

    async def undo(self, count: int) -> None:
        if count := min(count, len(self.steps)):
            made = sum(len(step.changes) for step in self.steps[-count:])
            await self._send([changes.take_back(made)] if made else [], self.steps[:-count])

    def forget_ended(self) -> None:
        self.ended = []
        self._publish()

    async def _send(self, sent: Sequence[pb.Change], steps: list[Step], defer_fixes: bool = False) -> None:
        await self._session.update(sent, "".join(step.settings for step in steps), defer_fixes)
        self.steps, self.ended = steps, []
        self._publish()

    def _follow(self, cause: Cause, keys: set[str] | None) -> None:
        if cause in (Cause.MODEL, Cause.EXPORT):
            self.ended = (self.steps or self.ended) if cause is Cause.EXPORT else []
            self.steps = []
            self._publish()

    def _publish(self) -> None:
        shown = self.steps or self.ended
        self._session.events.publish(
            "trial",
            {
                "steps": len(self.steps),
                "last": self.steps[-1].title if self.steps else "",
                "ended": bool(self.ended),
                "changes": [*net_changes((s.changes, s.origins) for s in shown).items()],
                "settings": "".join(step.settings for step in shown).strip(),
            },
        )
