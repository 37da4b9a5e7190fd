"""What the pages show, and how it reaches them. A page that connects later is sent all of it."""

import asyncio
import contextlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import orjson


class Events:
    def __init__(self) -> None:
        self._values: dict[str, Any] = {}
        self._tables: dict[str, dict[str, Any]] = {}
        self._pages: set[asyncio.Queue[bytes]] = set()

    def publish(self, topic: str, value: Any) -> None:
        """Sends nothing if the topic has this value already."""
        if topic not in self._values or self._values[topic] != value:
            self._values[topic] = value
            self._send({"topic": topic, "value": value})

    def value(self, topic: str) -> Any:
        return self._values.get(topic)

    def table(self, topic: str) -> Mapping[str, Any]:
        return self._tables.get(topic, {})

    def patch(self, topic: str, rows: Mapping[str, Any], removed: Iterable[str] = ()) -> None:
        table = self._tables.setdefault(topic, {})
        gone = [key for key in list(removed) if key not in rows and table.pop(key, None) is not None]
        changed = {key: row for key, row in rows.items() if table.get(key) != row}
        table.update(changed)
        if changed or gone:
            self._send({"topic": topic, "rows": changed, "removed": gone})

    def replace(self, topic: str, rows: Mapping[str, Any]) -> None:
        self.patch(topic, rows, self.table(topic))

    @contextlib.contextmanager
    def subscription(self) -> Iterator[asyncio.Queue[bytes]]:
        queue = asyncio.Queue[bytes]()
        for topic, table in self._tables.items():
            queue.put_nowait(orjson.dumps({"topic": topic, "rows": table, "whole": True}))
        for topic, value in self._values.items():
            queue.put_nowait(orjson.dumps({"topic": topic, "value": value}))
        self._pages.add(queue)
        try:
            yield queue
        finally:
            self._pages.remove(queue)

    def _send(self, message: object) -> None:
        if self._pages:
            data = orjson.dumps(message)
            for queue in self._pages:
                queue.put_nowait(data)
