"""The model file format: a versioned .npz of plain arrays, with no pickle."""

from __future__ import annotations

import io
import math
import re
import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr.errors import FormatError
from camocr.files import read_bytes, write_atomically

FORMAT_VERSION = 2
LARGEST_MODEL = 1 << 28  # bytes, unpacked
_NPY_HEADER = re.compile(
    rb"{'descr': '(?P<type>.[biufU]\d+)', 'fortran_order': ((?P<turned>True)|False), (?P<shape>.*)"
)

Arrays = dict[str, NDArray[Any]]


def save_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    content = io.BytesIO()
    np.savez(content, **{**arrays, "format_version": FORMAT_VERSION})  # unpacking would double a first call's time
    write_atomically(path, content.getvalue())


def load_shipped(path: Path) -> Arrays:
    """For our own files, as `save_arrays` wrote them. The checks of `load_arrays` would slow every start."""
    arrays = {}
    try:
        with path.open("rb") as file:
            while (entry := file.read(30)).startswith(b"PK\3\4"):
                name, _ = (file.read(size) for size in struct.unpack("<HH", entry[26:]))
                if not (header := _NPY_HEADER.match(file.read(int.from_bytes(file.read(10)[8:], "little")))):
                    return load_arrays(path)
                shape = [int(side) for side in re.findall(rb"\d+", header["shape"])]
                flat = np.fromfile(file, header["type"].decode(), math.prod(shape))
                arrays[name.decode().removesuffix(".npy")] = flat.reshape(shape, order="F" if header["turned"] else "C")
    except (OSError, ValueError, struct.error):
        return load_arrays(path)
    return arrays if "format_version" in arrays else load_arrays(path)


def load_arrays(path: Path) -> Arrays:
    import zipfile
    import zlib

    content = io.BytesIO(read_bytes(path))
    try:
        with zipfile.ZipFile(content) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_MODEL:
                raise ValueError("it unpacks to more than any model does")
            arrays = {
                name.removesuffix(".npy"): np.lib.format.read_array(io.BytesIO(archive.read(name)), allow_pickle=False)
                for name in archive.namelist()
            }
        version = int(arrays["format_version"])
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise damaged(path, error) from None
    if version > FORMAT_VERSION:
        raise FormatError(
            f"{path} has model format {version}, newer than this release's {FORMAT_VERSION}; upgrade camocr"
        )
    return arrays


def damaged(path: Path, cause: Exception) -> FormatError:
    reason = f"it has no {cause}" if isinstance(cause, KeyError) else cause
    return FormatError(f"{path} is damaged or is not a camocr model ({reason}); restore it or train it again")


def mlp_layers(arrays: Arrays, prefix: str = "") -> list[tuple[NDArray[Any], ...]]:
    """The (weights, scales, biases) stored under `prefix`."""
    depth = sum(name.startswith(f"{prefix}weights") for name in arrays)
    return [tuple(arrays[f"{prefix}{part}{k}"] for part in ("weights", "scales", "biases")) for k in range(depth)]
