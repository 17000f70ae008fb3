"""Standard input, output and error."""

from __future__ import annotations

import io
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

from PIL import Image

from camocr.errors import OptionError
from camocr.files import Content, access_error, write_atomically, write_into

Item = TypeVar("Item")


def report(message: str) -> None:
    print(f"camocr: {message}".encode(errors="backslashreplace").decode(), file=sys.stderr)


def source_of(name: str) -> str | bytes:
    """A path, or for "-" what standard input holds."""
    return sys.stdin.buffer.read() if name == "-" else name


def emit(content: Content, output: str | Path | None) -> None:
    """Write to a file, or for None or "-" to standard output, as UTF-8 whatever the locale."""
    if output is not None and output != "-":
        write_atomically(output, content)
        return
    try:
        write_into(sys.stdout.buffer, content)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise access_error("standard output", error, "write") from None


def emit_image(image: Image.Image, output: str | Path) -> None:
    """The name's ending gives the format; without one it is PNG."""
    ending, content = Path(output).suffix.lower() or ".png", io.BytesIO()
    try:
        image.save(content, Image.registered_extensions()[ending])
    except (KeyError, OSError, ValueError):
        raise OptionError(f"cannot write {output} as an image of type {ending}; name a .png file") from None
    emit(content.getvalue(), output)


def numbered(output: str, page: int) -> str:
    """The first page's file has the name that was given, the second's .2 before its ending, and so on."""
    path = Path(output)
    return str(path.with_stem(f"{path.stem}.{page + 1}")) if page else output


def refuse_overwriting(inputs: Iterable[str], outputs: Iterable[str | Path | None]) -> None:
    targets = {Path(name).resolve() for name in outputs if name is not None and name != "-" and Path(name).is_file()}
    if not targets:
        return
    for name in inputs:
        if Path(name).resolve() in targets:
            raise OptionError(f"{name} is both an input and an output; name another output")


def with_progress(items: Iterable[Item], total: int) -> Iterable[Item]:
    """Show progress if standard error is a terminal."""
    if total < 2 or not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    return tqdm(items, total=total, unit="image")
