"""Runs jobs on a Dask cluster."""

from __future__ import annotations

import contextlib
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor
from typing import Any

from camocr.cli.console import report
from camocr.cli.jobs import Job, Outcome, Task
from camocr.errors import FileAccessError, MissingDependencyError
from camocr.fingerprint import fingerprint
from camocr.version import __version__


def _asking_for_fingerprint() -> Callable[[], str | None]:
    """A local function travels to a worker whole, so it runs there whichever camocr that has."""

    def own_fingerprint() -> str | None:
        try:
            from camocr.fingerprint import fingerprint
        except ImportError:
            return None
        return fingerprint()

    return own_fingerprint


def guarded(job: Job) -> Callable[[Task], Outcome]:
    """The job, for workers that may join after the check. One with another camocr refuses before it unpacks it."""
    packed, wanted, own_fingerprint = pickle.dumps(job), fingerprint(), _asking_for_fingerprint()

    def run(task: Task) -> Outcome:
        if own_fingerprint() != wanted:
            raise ImportError("a worker has other code or models than this camocr; install this one there")
        return pickle.loads(packed)(task)

    return run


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
    for name, theirs in client.run(_asking_for_fingerprint()).items():
        if theirs != fingerprint():
            raise MissingDependencyError(
                f"the worker {name} of {address} has other code or models than this camocr; install this one there"
            )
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
    except MissingDependencyError:
        raise
    except ImportError as error:
        raise MissingDependencyError(f"the cluster at {address} failed: {error}") from None
    except (CancelledError, distributed.KilledWorker, ConnectionError) as error:
        raise FileAccessError(f"the cluster at {address} failed ({error!r}); run again to go on") from None
