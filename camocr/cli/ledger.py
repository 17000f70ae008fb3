"""Remembers which results in a folder are finished, so that a run that was killed can go on."""

from __future__ import annotations

import contextlib
import hashlib
from pathlib import Path

from camocr.cli.inputs import Input, names_within
from camocr.cli.jobs import result_path
from camocr.errors import OptionError
from camocr.files import access_error
from camocr.fingerprint import fingerprint

NAME = ".camocr-done"


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:24]


def _last_lines(folder: Path) -> dict[str, str]:
    """By the digest of a result's name."""
    return {line.partition(" ")[0]: line for line in (folder / NAME).read_text("ascii", "replace").splitlines()}


def own_results(folder: Path, ending: str, entries: list[Input]) -> set[Input]:
    """Those that the folder's ledger lists, and those that lie where the result of an image outside it goes."""
    inside, done = names_within(folder, entries), {}
    with contextlib.suppress(OSError):
        done = _last_lines(folder)
    due = {entry.name for entry in entries if entry not in inside}  # a kill may have come before their lines
    sources = {entry: Path(name.removesuffix(ending)) for entry, name in inside.items() if name.endswith(ending)}
    return {entry for entry, source in sources.items() if source in due or _digest(source, ending) in done}


class Ledger:
    """A line for each result: a digest of its name, and one of the image, settings and camocr that made it.

    The last line of a name counts.
    """

    def __init__(self, folder: Path, ending: str, settings: str) -> None:
        self.folder, self.ending, self.settings = folder, ending, settings
        if folder.is_file():
            raise OptionError(f"{folder} is a file, and several results need a folder")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            (folder / NAME).touch()
            self.done = _last_lines(folder)
        except OSError as error:
            raise access_error(folder, error, "write") from None
        self.stamps: dict[Input, str | None] = {}

    def _line(self, entry: Input) -> str | None:
        try:
            status, path = Path(entry.path).stat(), Path(entry.path).resolve()
        except (OSError, ValueError):
            return None
        made_from = _digest(path, status.st_size, status.st_mtime_ns, self.settings, fingerprint())
        return f"{_digest(entry.name, self.ending)} {made_from}"

    def stamp(self, entries: list[Input]) -> None:
        """Take the images' sizes and times before they are read, so that one replaced meanwhile is read again."""
        self.stamps = {entry: self._line(entry) for entry in entries}

    def holds(self, entry: Input) -> bool:
        line = self.stamps[entry]
        return (
            line is not None
            and self.done.get(line[:24]) == line
            and result_path(self.folder, entry.name, self.ending).exists()
        )

    def note(self, entry: Input) -> None:
        try:
            with (self.folder / NAME).open("a", encoding="ascii") as file:
                file.write(f"\n{self.stamps[entry] or ''}")  # starting the line ends one that a kill cut short
        except OSError as error:
            raise access_error(self.folder / NAME, error, "write") from None
