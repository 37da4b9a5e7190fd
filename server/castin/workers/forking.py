"""Shares the work on one large model among cores. Forked processes inherit the parsed file."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import tempfile
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from typing import IO, NoReturn, TypeVar

from castin.workers.child import ask_kernel_to_end_with_parent
from castin.workers.errors import CrashError

Item = TypeVar("Item")
Result = TypeVar("Result")
# Below this many items a fork costs more than it saves.
_LEAST_SHARE = 50
_CHUNK = 20
# Each turn is one byte in a pipe, which must hold them all.
_TURNS = 250


def map_forked(
    function: Callable[[Sequence[Item]], list[Result]],
    items: Sequence[Item],
    cores: int,
    report: Callable[[int], None] | None = None,
    effort: int = 1,
) -> list[Result]:
    """Hands the items to `function` in chunks, and tells `report` how many are done.

    An item takes `effort` times as long as the check of an element.
    Only Linux forks safely, so other systems use one core.
    """
    helpers = min(cores, len(items) * effort // _LEAST_SHARE) - 1 if sys.platform == "linux" else 0
    size = max(_CHUNK // effort, 1, -(-len(items) // _TURNS))
    # The first is done alone, before any fork, so that what it imports and indexes is there for all.
    ends = [0, *range(1 if helpers > 0 else size, len(items), size), len(items)] if items else [0]
    count = len(ends) - 1

    def take(turn: int) -> list[Result]:
        return function(items[ends[turn] : ends[turn + 1]])

    results = {}
    turns = _shared(take, count, helpers) if helpers > 0 else ((n, take(n)) for n in range(count))
    with closing(turns):
        furthest = -1
        for turn, chunk in turns:
            results[turn] = chunk
            if report and turn > furthest:
                furthest = turn
                report(ends[turn + 1])
    return [result for turn in range(count) for result in results[turn]]


def _shared(
    take: Callable[[int], Result], count: int, helpers: int
) -> Generator[tuple[int, Result], None, None]:
    """Every process takes the next turn from one pipe, so none waits while another has a backlog."""
    yield 0, take(0)
    queue, filling = os.pipe()
    os.write(filling, bytes(range(1, count)))
    os.close(filling)

    def taken() -> Iterator[tuple[int, Result]]:
        while turn := os.read(queue, 1):
            yield turn[0], take(turn[0])

    with ExitStack() as stack:
        stack.callback(os.close, queue)
        answers: dict[int, IO[bytes]] = {}
        stack.callback(_stop, answers)
        for _ in range(helpers):
            answer: IO[bytes] = stack.enter_context(tempfile.TemporaryFile())
            if (pid := os.fork()) == 0:
                _help(taken(), answer)
            answers[pid] = answer
        yield from taken()
        for pid in list(answers):
            status = os.waitpid(pid, 0)[1]
            answer = answers.pop(pid)
            if status:
                raise CrashError("a process that checked part of it died")
            answer.seek(0)
            while (share := pickle.load(answer)) is not None:
                if isinstance(share, Exception):
                    raise share
                yield share


def _help(shares: Iterator[object], answer: IO[bytes]) -> NoReturn:
    """Writes each share as it is done, so that no core waits for that at the end."""
    status = 1
    try:
        ask_kernel_to_end_with_parent()
        last = None
        try:
            for share in shares:
                answer.write(pickle.dumps(share, pickle.HIGHEST_PROTOCOL))
        except Exception as error:
            last = error
        pickle.dump(last, answer)
        answer.flush()
        status = 0
    finally:
        os._exit(status)


def _stop(helpers: dict[int, IO[bytes]]) -> None:
    for pid in helpers:
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
