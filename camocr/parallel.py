"""Runs a function over a stream on any executor, in order and with bounded memory."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import TypeVar

from camocr.errors import CamocrError, OptionError

Item = TypeVar("Item")
Result = TypeVar("Result")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _submitted(
    pool: Executor, work: Callable[[Item], Result], hold: Callable[[Item], Item], item: Item
) -> Future[Result]:
    try:
        held = hold(item)
    except CamocrError as error:  # it is raised in its turn
        failed: Future[Result] = Future()
        failed.set_exception(error)
        return failed
    return pool.submit(work, held)


def _stream(
    submit: Callable[[Executor, Item], Future[Result]], items: Iterator[Item], executor: Executor | None, ahead: int
) -> Iterator[Result]:
    pool = executor or ThreadPoolExecutor(usable_cores())
    under_way: deque[Future[Result]] = deque()
    try:
        for item in items:
            under_way.append(submit(pool, item))
            if len(under_way) >= ahead:
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()
    finally:
        for future in under_way:
            future.cancel()
        if executor is None:
            pool.shutdown()


def in_order(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    executor: Executor | None,
    ahead: int | None,
    hold: Callable[[Item], Item] = lambda item: item,
) -> Iterator[Result]:
    """`work(hold(item))` for each item, with `hold` before the next is taken. A caller's executor keeps running."""
    if ahead is not None and ahead < 1:
        raise OptionError(f"ahead is {ahead}; at least one image must be under way")
    return _stream(
        lambda pool, item: _submitted(pool, work, hold, item), iter(items), executor, ahead or 2 * usable_cores()
    )
