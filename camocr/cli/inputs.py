"""Lists the images that a command names, and gives each a result name of its own."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from camocr.errors import MissingFileError, OptionError
from camocr.files import access_error

# In a folder, files with other endings are taken for images only if they begin like one.
IMAGE_ENDINGS = {".jpg", ".jpeg", ".png", ".tif", ".tiff", ".webp", ".bmp", ".gif", ".avif", ".heic", ".heif", ".pdf"}


class Input(NamedTuple):
    path: str
    name: Path  # relative, with the image's own ending, so that a.jpg and a.png stay apart


def _is_image(path: Path) -> bool:
    from camocr.loading.decoders import begins_like_an_image

    if path.suffix.lower() in IMAGE_ENDINGS:
        return path.is_file() or not path.exists()  # a broken link is reported; a pipe would never end
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return begins_like_an_image(file.read(64))
    except OSError:
        return True


def _walk(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise access_error(error.filename, error, "list")

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        paths = (Path(parent, name) for name in sorted(files) if not name.startswith("."))
        yield from filter(_is_image, paths)


def list_inputs(arguments: Sequence[str]) -> list[Input]:
    if arguments.count("-") > 1:
        raise OptionError("standard input can be read only once")
    found: dict[str, Input] = {}
    for argument in arguments:
        if argument == "-" or not os.path.isdir(argument):  # noqa: PTH112, as Path("") is the current folder
            entries = [Input(argument, Path("stdin" if argument == "-" else Path(argument).name))]
        elif not (entries := [Input(str(path), path.relative_to(argument)) for path in _walk(Path(argument))]):
            raise MissingFileError(f"{argument} holds no images")
        for entry in entries:
            found.setdefault(os.path.abspath(entry.path), entry)  # noqa: PTH100, as links keep their own names
    counts = Counter(entry.name for entry in found.values())
    clashing = [path for path, entry in found.items() if counts[entry.name] > 1]
    if clashing:  # then every name starts at the folder that they have in common
        root = os.path.commonpath([Path(path).parent for path in found])
        return [entry._replace(name=Path(path).relative_to(root)) for path, entry in found.items()]
    return list(found.values())
