"""Runs jobs on a Dask cluster."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor

from camocr.errors import FileAccessError, MissingDependencyError


@contextlib.contextmanager
def cluster_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many threads the cluster has. Dask gives the tasks of a lost worker to another."""
    try:
        import distributed
    except ImportError:
        raise MissingDependencyError("--scheduler needs Dask; run: pip install 'camocr[cluster]'") from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FileAccessError(f"cannot reach a Dask scheduler at {address} ({error})") from None
    try:
        with client:
            yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)
    except (CancelledError, distributed.KilledWorker, ConnectionError) as error:
        raise FileAccessError(f"the cluster at {address} failed ({error!r}); run again to go on") from None
