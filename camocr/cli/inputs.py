"""Lists the images that a command names, and gives each a result name of its own."""

from __future__ import annotations

import os
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from camocr.errors import MissingFileError, OptionError

# In a folder, files with other endings are taken for images only if they begin like one.
IMAGE_ENDINGS = {".jpg", ".jpeg", ".png", ".tif", ".tiff", ".webp", ".bmp", ".gif", ".avif", ".heic", ".heif", ".pdf"}


class Input(NamedTuple):
    path: str
    name: Path  # relative, with the image's own ending, so that a.jpg and a.png stay apart
    trouble: str = ""  # why it cannot be read, if it is a folder that could not be listed


def _is_image(path: Path) -> bool:
    from camocr.loading.decoders import kind_of

    try:
        if path.suffix.lower() in IMAGE_ENDINGS:
            return path.is_file() or not path.exists()  # a broken link is reported; a pipe would never end
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return kind_of(file.read(64)) is not None
    except OSError:
        return True


def _walk(folder: Path) -> Iterator[Input]:
    """Linked folders come last, and none comes twice. One that cannot be listed fails in its turn, like a bad file."""
    roots, seen = deque([folder]), set()
    while roots:
        failures: list[OSError] = []
        for parent, folders, files in os.walk(roots.popleft(), onerror=failures.append):
            if (real := os.path.realpath(parent)) in seen:
                folders.clear()
                continue
            seen.add(real)
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            roots += filter(os.path.islink, (Path(parent, name) for name in folders))
            paths = filter(_is_image, (Path(parent, name) for name in sorted(files) if not name.startswith(".")))
            yield from (Input(str(path), path.relative_to(folder)) for path in paths)
        for error in failures:
            yield Input(
                error.filename,
                Path(error.filename).relative_to(folder),
                f"cannot list {error.filename}: {error.strerror}",
            )


def names_within(folder: Path, entries: list[Input]) -> dict[Input, str]:
    """The path from `folder` of each entry that lies under it."""
    root, paths = Path(os.path.realpath(folder)), (Path(entry.path) for entry in entries)
    places = {entry: Path(os.path.realpath(path.parent), path.name) for entry, path in zip(entries, paths, strict=True)}
    return {entry: str(place.relative_to(root)) for entry, place in places.items() if place.is_relative_to(root)}


def list_inputs(arguments: Sequence[str], made: Callable[[list[Input]], set[Input]] | None = None) -> list[Input]:
    """`made` says which of a folder's images the command made itself, in an earlier run."""
    if arguments.count("-") > 1:
        raise OptionError("standard input can be read only once")
    found: dict[str, Input] = {}
    for argument in arguments:
        if argument == "-" or not os.path.isdir(argument):  # noqa: PTH112, as Path("") is the current folder
            entries = [Input(argument, Path("stdin" if argument == "-" else Path(argument).name))]
        else:
            entries = list(_walk(Path(argument)))
            results = made(entries) if made else set()
            if not (entries := [entry for entry in entries if entry not in results]):
                raise MissingFileError(f"{argument} holds no images" + " but earlier results" * bool(results))
        for entry in entries:
            found.setdefault(os.path.abspath(entry.path), entry)  # noqa: PTH100, as links keep their own names
    counts = Counter(entry.name for entry in found.values())
    clashing = [path for path, entry in found.items() if counts[entry.name] > 1]
    if clashing:  # then every name starts at the folder that they have in common
        root = os.path.commonpath([Path(path).parent for path in found])
        return [entry._replace(name=Path(path).relative_to(root)) for path, entry in found.items()]
    return list(found.values())
