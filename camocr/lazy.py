"""A cached property without the lock that functools has in Python 3.11, which a fork can leave held."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


class lazy(Generic[Value]):
    """Threads that race each compute the value, and one of the equal results is kept."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self.compute = compute

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            raise AttributeError(self.compute.__name__)
        return instance.__dict__.setdefault(self.compute.__name__, self.compute(instance))
