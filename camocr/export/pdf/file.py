"""Writes a PDF as it grows: a new one, or an update after the unchanged bytes of a user's own."""

from __future__ import annotations

import hashlib
import io
import re
import zlib
from typing import IO, Any, BinaryIO, cast

import pikepdf
from pikepdf import Dictionary, Name

from camocr.errors import ImageError
from camocr.loading.frame import OpenPdf
from camocr.loading.pdf.entries import parsed

HEADER = b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"  # the second line says that the file is binary
TAIL = 1100  # bytes, within which a file names its last table of objects
COPIED_AT_ONCE = 1 << 20
SIGNATURES_NEED_UPDATES = 2  # the flag of a form whose signatures break if the file is written anew


def _last_table(file: IO[bytes]) -> tuple[int, bool] | None:
    """Where it starts, and whether it is a stream. None if the file's offsets do not count from its first byte."""
    file.seek(max(file.seek(0, io.SEEK_END) - TAIL, 0))
    offsets = re.findall(rb"startxref\s+(\d{1,18})", file.read())
    file.seek(0)
    if not offsets or file.read(5) != b"%PDF-":
        return None
    file.seek(offset := int(offsets[-1]))
    return offset, not file.read(32).lstrip().startswith(b"xref")


class PdfFile:
    """`document` is edited with pikepdf, and every object that is made or changed passes through here.

    An encrypted or damaged original cannot simply be added to. It is written anew at the end, mended and as encrypted.
    """

    def __init__(self, output: IO[bytes], original: OpenPdf | None = None) -> None:
        self._output, self._original, self._length, self._digest = output, original, 0, hashlib.sha256()
        self._due: dict[tuple[int, int], Any] = {}  # by number and generation
        self._offsets: dict[tuple[int, int], int] = {}
        self.document = pikepdf.new() if original is None else parsed(original)
        self.pages = [page.obj for page in self.document.pages]
        self._previous, self._anew = None, False
        if original is None:
            self._write(HEADER)
            for root in (self.document.Root, self.document.Root.Pages, self.document.docinfo):
                self.changed(root)
            return
        self._previous = _last_table(original.file)
        len(self.document.objects)  # listing them finds what damage there is
        self._anew = self._previous is None or self.document.is_encrypted or bool(self.document.get_warnings())
        if not self._anew:
            original.file.seek(0)
            while part := original.file.read(COPIED_AT_ONCE):
                self._write(part)

    def _write(self, content: bytes) -> None:
        self._output.write(content)
        self._digest.update(content)
        self._length += len(content)

    def _write_object(self, name: tuple[int, int], dictionary: bytes, content: bytes | None = None) -> None:
        self._offsets[name] = self._length + 1
        self._write(b"\n%d %d obj\n%b\n" % (*name, dictionary))
        for part in () if content is None else (b"stream\n", content, b"\nendstream\n"):
            self._write(part)
        self._write(b"endobj\n")

    def changed(self, indirect: Any) -> Any:
        self._due[indirect.objgen] = indirect
        return indirect

    def added(self, dictionary: Any) -> Any:
        return self.changed(self.document.make_indirect(dictionary))

    def stream(self, content: bytes, **entries: Any) -> Any:
        """It is written at once where that can be, and only its number is kept."""
        if self._anew:
            return self.document.make_stream(content, **entries)
        stand_in = self.document.make_indirect(Dictionary())
        self._write_object(stand_in.objgen, Dictionary(Length=len(content), **entries).unparse(), content)
        return stand_in

    def packed(self, content: bytes, **entries: Any) -> Any:
        return self.stream(zlib.compress(content), Filter=Name.FlateDecode, **entries)

    def _trailer(self, size: int) -> Any:
        old, stamp = self.document.trailer, self._digest.digest()[:16]
        trailer = Dictionary({key: old[key] for key in ("/Root", "/Info") if key in old})
        known = isinstance(old.get("/ID"), pikepdf.Array) and len(old.ID) == 2
        trailer.ID, trailer.Size = [old.ID[0] if known else stamp, stamp], size
        if self._previous:
            trailer.Prev = self._previous[0]
        return trailer

    def _write_table(self) -> None:
        """Of the same kind as the original's, since some viewers refuse a mixture."""
        size = max(int(self.document.trailer.get("/Size", 0)), max(self._offsets)[0] + 1)
        start, rows = self._length + 1, sorted(self._offsets.items())
        if self._previous and self._previous[1]:
            rows.append(((size, 0), start))
            table = b"".join(b"\1" + offset.to_bytes(8) + generation.to_bytes(2) for (_, generation), offset in rows)
            trailer = self._trailer(size + 1)
            trailer.Type, trailer.W, trailer.Length = Name.XRef, [1, 8, 2], len(table)
            trailer.Index = [part for (number, _), _ in rows for part in (number, 1)]
            self._write_object((size, 0), trailer.unparse(), table)
        else:
            # An update lists each object by its number; a new file has them all in one run.
            lines = [b"\nxref\n0 %d\n0000000000 65535 f \n" % (1 if self._previous else size)]
            for (number, generation), offset in rows:
                lines.append(b"%d 1\n" % number * bool(self._previous) + b"%010d %05d n \n" % (offset, generation))
            self._write(b"".join([*lines, b"trailer\n", self._trailer(size).unparse(), b"\n"]))
        self._write(b"startxref\n%d\n%%%%EOF\n" % start)

    def _write_anew(self, original: OpenPdf) -> None:
        form = self.document.Root.get("/AcroForm")
        if isinstance(form, Dictionary) and int(form.get("/SigFlags", 0)) & SIGNATURES_NEED_UPDATES:
            raise ImageError(
                f"{original.name} is signed, and is encrypted or damaged, so that text cannot be added without "
                "breaking the signature; remove that from a copy"
            )
        encrypted = self.document.is_encrypted
        self.document.save(
            cast("BinaryIO", self._output), encryption=encrypted, deterministic_id=not encrypted,
            compress_streams=False, fix_metadata_version=False,
        )  # fmt: skip

    def finish(self) -> None:
        if self._original and self._anew:
            self._write_anew(self._original)
        elif self._due:
            for name, indirect in self._due.items():
                self._write_object(name, indirect.unparse(resolved=True))
            self._write_table()
