"""Runs a function over a stream on any executor, in order and with bounded memory."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from PIL import Image

from camocr.errors import OptionError

Item = TypeVar("Item")
Result = TypeVar("Result")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _stream(
    work: Callable[[Item], Result], items: Iterator[Item], executor: Executor | None, ahead: int
) -> Iterator[Result]:
    pool = executor or ThreadPoolExecutor(usable_cores())
    under_way: deque[Future[Result]] = deque()
    try:
        for item in items:
            # Video readers hand out one buffer again and again, and it must not change under a worker.
            reused = isinstance(item, np.ndarray) or (isinstance(item, Image.Image) and not getattr(item, "tile", None))
            under_way.append(pool.submit(work, item.copy() if reused else item))  # type: ignore[attr-defined]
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
    work: Callable[[Item], Result], items: Iterable[Item], executor: Executor | None, ahead: int | None
) -> Iterator[Result]:
    """`work(item)` for each item. A caller's executor is left running."""
    if ahead is not None and ahead < 1:
        raise OptionError(f"ahead is {ahead}; at least one image must be under way")
    return _stream(work, iter(items), executor, ahead or 2 * usable_cores())
