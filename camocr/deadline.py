"""Lets a call be given a time limit, which its long loops look at between their steps."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Iterator
from contextvars import ContextVar

from camocr.errors import TimeLimitError

_limit: ContextVar[tuple[float, float] | None] = ContextVar("limit", default=None)
_UNCHANGED = contextlib.nullcontext()  # a generator would add a twentieth to the time of a word


def time_limit(seconds: float | None) -> contextlib.AbstractContextManager[None]:
    return _UNCHANGED if seconds is None and _limit.get() is None else _limited(seconds)


@contextlib.contextmanager
def _limited(seconds: float | None) -> Iterator[None]:
    token = _limit.set(None if seconds is None else (time.monotonic() + seconds, seconds))
    try:
        yield
    finally:
        _limit.reset(token)


def check_time() -> None:
    if (limit := _limit.get()) is not None and time.monotonic() > limit[0]:
        raise TimeLimitError(f"the image was not read within {limit[1]:g} s; reduce it or raise timeout")
