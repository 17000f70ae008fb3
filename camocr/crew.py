"""Shares the work of one call among threads that end with it, so that none is left to trouble a fork."""

from __future__ import annotations

import contextlib
import contextvars
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar

from camocr._ext.base.sharing import Bell
from camocr.deadline import check_time

Item = TypeVar("Item")
Result = TypeVar("Result")
Shift = Callable[[], object]

SHARES = 16  # for each thread, so that they finish together
VIGIL = 0.003  # seconds that a thread stays awake for more work, since waking it can take longer than a step


class Mailbox:
    """For one reader."""

    def __init__(self) -> None:
        self._queue: SimpleQueue[Any] = SimpleQueue()
        self._bell, self._taken = Bell(), 0

    def put(self, message: object) -> None:
        self._queue.put(message)
        self._bell.ring()

    def get(self) -> Any:
        self._bell.listen(self._taken + 1, VIGIL)
        message, self._taken = self._queue.get(), self._taken + 1
        return message


def _help(orders: Mailbox, reports: Mailbox) -> None:
    while (shift := orders.get()) is not None:
        try:
            shift()
        except BaseException as error:
            reports.put(error)
        else:
            reports.put(None)


class Crew:
    """The caller's thread and its helpers, which start when they are first needed."""

    def __init__(self) -> None:
        self._helpers: list[tuple[threading.Thread, Mailbox]] = []
        self._reports = Mailbox()

    def run(self, shift: Shift, threads: int) -> None:
        """Once on each thread. It ends only when all have finished, since they may use a kernel's stack."""
        while len(self._helpers) < threads - 1:
            orders = Mailbox()
            (thread := threading.Thread(target=_help, args=(orders, self._reports), daemon=True)).start()
            self._helpers.append((thread, orders))
        try:
            for _, orders in self._helpers[: threads - 1]:
                orders.put(partial(contextvars.copy_context().run, shift))
            shift()
            for _ in range(threads - 1):
                if (error := self._reports.get()) is not None:
                    raise error
        except BaseException:
            self.dismiss()
            raise

    def dismiss(self) -> None:
        """Wait for the helpers to finish their shifts and end. Not even Ctrl-C may leave one at work."""
        while self._helpers:
            with contextlib.suppress(KeyboardInterrupt):
                for _, orders in self._helpers:
                    orders.put(None)
                for thread, _ in self._helpers:
                    thread.join()
                self._helpers, self._reports = [], Mailbox()


_crew: contextvars.ContextVar[Crew | None] = contextvars.ContextVar("crew", default=None)
_ALONE = contextlib.nullcontext()


def one_crew(threads: int) -> contextlib.AbstractContextManager[object]:
    """Within it, every step that is shared has the same helpers."""
    return _ALONE if threads < 2 else _hired()


@contextlib.contextmanager
def _hired() -> Iterator[Crew]:
    token = _crew.set(crew := Crew())
    try:
        yield crew
    finally:
        _crew.reset(token)
        crew.dismiss()


def _on_each_thread(threads: int, shift: Shift) -> None:
    if threads < 2:
        shift()
    elif (crew := _crew.get()) is not None:
        crew.run(shift, threads)
    else:
        with _hired() as crew:
            crew.run(shift, threads)


def crew_of(threads: int) -> Callable[[Shift], None] | None:
    """For a kernel that shares out its own loop."""
    return partial(_on_each_thread, threads) if threads > 1 else None


def together(work: Callable[[Item], Result], items: Sequence[Item], threads: int) -> list[Result]:
    """`work` of each item, in their order. The caller's thread is one of the `threads`."""
    if threads < 2 and len(items) == 1:
        check_time()
        return [work(items[0])]
    results: dict[int, Result] = {}
    waiting = iter(list(enumerate(items)))

    def serve() -> None:
        try:
            for place, item in waiting:
                check_time()
                results[place] = work(item)
        finally:
            for _ in waiting:  # after an error, the others find nothing left
                pass

    _on_each_thread(min(threads, len(items)), serve)
    return [results[place] for place in range(len(items))]


def shares_of(items: list[Item], threads: int) -> list[list[Item]]:
    """The items in stretches for `together`; at least one."""
    size = max(-(-len(items) // (SHARES * threads if threads > 1 else 1)), 1)
    return [items[start : start + size] for start in range(0, max(len(items), 1), size)]
