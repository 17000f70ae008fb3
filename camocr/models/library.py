"""Finds and loads the trained models: those in a user's folder, and the shipped ones for the rest."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from camocr._ext.base.mlp import Mlp
from camocr.errors import CamocrError, FormatError, MissingFileError
from camocr.files import StrPath, access_error
from camocr.models.store import Arrays, damaged, load_arrays, load_shipped, mlp_layers

SHIPPED = Path(__file__).parent
FIRST_FORMAT = SHIPPED / "v1"
NAMES = ("language", "text_filter", "sieve", "chain_filter", "finder", "scout", "quick", "classifier",
         "foreign_classifier", "large_classifier", "marks", "tiny_finder", "tiny_classifier", "display_finder",
         "display_classifier", "english", "germanic", "romance", "slavic", "latin", "greek", "cyrillic", "points",
         "glyphs", "proportions", "glyph_words", "insets", "rules", "glyph_lines", "retries", "settler", "strip_insets",
         "seed_filter", "word_filter", "word_ends", "unread", "crops", "emblems", "ideographs", "cjk_spotter",
         "cjk_scout", "cjk_cutter", "cjk_classifier", "cjk_priors", "typographic", "periphery", "smc",
         "references")  # fmt: skip
STRIP_NETWORKS = ("finder", "scout", "quick", "classifier")

Built = TypeVar("Built")

_shipped: dict[Path, Arrays] = {}
_shipped_networks: dict[tuple[Path, int, int], Mlp] = {}


class Library:
    """A user's files are read at once and travel with a pickled copy, so that workers need no shared disk."""

    def __init__(self, folder: StrPath | None = None) -> None:
        self.folder = SHIPPED if folder is None else Path(folder)
        self.own: dict[str, Arrays] = {}
        if folder is not None:
            try:
                exists, paths = self.folder.is_dir(), [self.folder / f"{name}.npz" for name in NAMES]
                paths = [path for path in paths if path.exists()]
            except OSError as error:
                raise access_error(self.folder, error, "read") from None
            if not exists:
                raise MissingFileError(
                    f"the model folder {self.folder} does not exist; camocr train --output makes one"
                )
            self.own = {path.stem: load_arrays(path) for path in paths}
            if not self.own:
                raise FormatError(f"{self.folder} holds no model files; camocr train --output makes them")

    @property
    def first_format(self) -> bool:
        return any(self.own[own]["format_version"] == 1 for own in ("quick", "classifier") if own in self.own)

    def offers(self, name: str) -> bool:
        """For a further network that labels characters. The shipped one does not go with a folder's own classifier."""
        return name in self.own or not {"quick", "classifier"} & self.own.keys()

    def arrays(self, name: str) -> Arrays:
        if name in self.own:
            return self.own[name]
        if (path := self._path(name)) not in _shipped:
            _shipped[path] = load_shipped(path)
        return _shipped[path]

    def _path(self, name: str) -> Path:
        """A classifier of format 1 goes with that format's strip networks and prior, so that it reads as it did."""
        borrowed = FIRST_FORMAT if self.first_format and name in (*STRIP_NETWORKS, "language") else SHIPPED
        return (self.folder if name in self.own else borrowed) / f"{name}.npz"

    def build(self, name: str, builder: Callable[[Arrays], Built]) -> Built:
        """Kernels check shapes and types as they are built; a refusal here names the file."""
        arrays = self.arrays(name)
        try:
            return builder(arrays)
        except CamocrError:
            raise
        except (KeyError, IndexError, OverflowError, TypeError, ValueError) as error:
            raise damaged(self._path(name), error) from None

    def network(self, name: str, inputs: int, outputs: int, migrated: Callable[[Arrays], Arrays] = dict) -> Mlp:
        known = {} if name in self.own else _shipped_networks
        if (key := (self._path(name), inputs, outputs)) not in known:
            known[key] = self.build(name, lambda arrays: checked_network(migrated(arrays), inputs, outputs))
        return known[key]


def checked_network(arrays: Arrays, inputs: int, outputs: int, prefix: str = "") -> Mlp:
    network = Mlp(mlp_layers(arrays, prefix))
    if (network.inputs, network.outputs) != (inputs, outputs):
        raise ValueError(f"a network maps {network.inputs} to {network.outputs} values, not {inputs} to {outputs}")
    return network
