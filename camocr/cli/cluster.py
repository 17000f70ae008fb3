"""Runs jobs on a Dask cluster."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from typing import Any

from camocr.cli.console import report
from camocr.errors import FileAccessError, MissingDependencyError
from camocr.version import __version__


def _check_versions(client: Any, address: str) -> None:
    """A scheduler without camocr fails obscurely, and a worker without it is silent."""
    found = client.get_versions(packages=["camocr"])
    machines = {"the scheduler": found["scheduler"]} | {
        f"the worker {name}": one for name, one in found["workers"].items()
    }
    for machine, versions in machines.items():
        if (version := versions["packages"].get("camocr")) != __version__:
            has = f"has camocr {version}" if version else "lacks camocr"
            raise MissingDependencyError(f"{machine} of {address} {has}; install camocr {__version__} there")
    if not found["workers"]:
        report(f"{address} has no workers yet; waiting for one")
        client.wait_for_workers(1)
        _check_versions(client, address)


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
            _check_versions(client, address)
            yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)
    except (CancelledError, distributed.KilledWorker, ConnectionError) as error:
        raise FileAccessError(f"the cluster at {address} failed ({error!r}); run again to go on") from None
