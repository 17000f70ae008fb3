"""Reading users' text files and writing files atomically."""

from __future__ import annotations

import codecs
import contextlib
import os
import shutil
from pathlib import Path
from typing import IO

from camocr.errors import FileAccessError, FormatError, MissingFileError

StrPath = str | os.PathLike[str]
Content = str | bytes | IO[bytes]


def access_error(path: StrPath, error: OSError | ValueError, verb: str) -> MissingFileError | FileAccessError:
    """The CamocrError that stands for a failure of the operating system."""
    if isinstance(error, FileNotFoundError):
        return MissingFileError(f"cannot {verb} {os.fspath(path)}: no such file or folder")
    return FileAccessError(f"cannot {verb} {os.fspath(path)}: {getattr(error, 'strerror', None) or error}")


def read_bytes(path: StrPath) -> bytes:
    try:
        return Path(path).read_bytes()
    except (OSError, ValueError) as error:
        raise access_error(path, error, "read") from None


def read_text(path: StrPath) -> str:
    """A UTF-8, UTF-16 or UTF-32 file with any line ends."""
    raw = read_bytes(path)
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif raw and len(raw) % 4 == 0 and not (any(raw[3::4]) or max(raw[2::4]) > 2):  # text has only the first planes
        encoding = "utf-32-le"
    elif raw and len(raw) % 4 == 0 and not (any(raw[::4]) or max(raw[1::4]) > 2):
        encoding = "utf-32-be"
    elif b"\0" in raw:  # UTF-16 without its mark: the zero halves of line ends and spaces give the order
        encoding = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        content = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise FormatError(
            f"{os.fspath(path)}, line {line}: not UTF-8, UTF-16 or UTF-32 text; save it as UTF-8"
        ) from None
    return content.replace("\r\n", "\n").replace("\r", "\n")


def read_lines(path: StrPath) -> list[tuple[int, str]]:
    """The numbered, stripped, non-blank lines of such a file."""
    lines = read_text(path).split("\n")
    return [(number, text) for number, line in enumerate(lines, 1) if (text := line.strip().strip("\ufeff\x1a"))]


def write_into(file: IO[bytes], content: Content) -> None:
    """Text goes as UTF-8. A file is copied from its start, and then closed."""
    if isinstance(content, str | bytes):
        file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
        return
    with content:
        content.seek(0)
        shutil.copyfileobj(content, file)


def write_atomically(path: StrPath, content: Content) -> None:
    """Write a whole file or leave the old one, making its folder if needed."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            with target.open("wb") as file:
                write_into(file, content)
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".camocr-{os.urandom(8).hex()}.partial")
        try:
            with partial.open("wb") as file:
                write_into(file, content)
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            with contextlib.suppress(FileNotFoundError):
                partial.unlink()
    except (OSError, ValueError) as error:
        raise access_error(path, error, "write") from None
