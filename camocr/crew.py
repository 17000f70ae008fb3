"""Shares the work of one call among threads that end with it, so that none is left to trouble a fork."""

from __future__ import annotations

import contextvars
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

from camocr.deadline import check_time

Item = TypeVar("Item")
Result = TypeVar("Result")

SHARES = 8  # for each thread, so that they finish together


def together(work: Callable[[Item], Result], items: Sequence[Item], threads: int) -> list[Result]:
    """`work` of each item, in their order. The caller's thread is one of the `threads`."""
    results: dict[int, Result] = {}
    errors: list[BaseException] = []
    waiting = iter(list(enumerate(items)))

    def serve() -> None:
        try:
            for place, item in waiting:
                if not errors:
                    check_time()
                    results[place] = work(item)
        except BaseException as error:
            errors.append(error)

    helpers = [
        threading.Thread(target=contextvars.copy_context().run, args=(serve,))
        for _ in range(min(threads, len(items)) - 1)
    ]
    for helper in helpers:
        helper.start()
    serve()
    for helper in helpers:
        helper.join()
    if errors:
        raise errors[0]
    return [results[place] for place in range(len(items))]


def shares_of(items: list[Item], threads: int) -> list[list[Item]]:
    """The items in stretches for `together`; at least one."""
    size = max(-(-len(items) // (SHARES * threads if threads > 1 else 1)), 1)
    return [items[start : start + size] for start in range(0, max(len(items), 1), size)]
