"""Tells two installations apart by what they hold, whatever version they claim."""

from __future__ import annotations

import hashlib
from functools import cache
from pathlib import Path

# The kernels count by their sources, since what is compiled from those differs from machine to machine.
SUFFIXES = (".py", ".pyx", ".pxd", ".h", ".npz")


@cache
def fingerprint(package: Path = Path(__file__).parent) -> str:
    """A digest of the package's code and models, the same wherever they are installed."""
    digest = hashlib.sha1(usedforsecurity=False)
    names = (path.relative_to(package).as_posix() for path in package.rglob("*") if path.suffix in SUFFIXES)
    for name in sorted(names):
        content = (package / name).read_bytes()
        digest.update(f"{name} {len(content)}\n".encode())
        digest.update(content)
    return digest.hexdigest()[:16]
