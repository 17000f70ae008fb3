"""Finds and loads the trained models: those in a user's folder, and the shipped ones for the rest."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from camocr._ext.base.mlp import Mlp
from camocr.errors import FormatError, MissingFileError
from camocr.files import StrPath
from camocr.models.store import Arrays, damaged, load_arrays, mlp_layers

SHIPPED = Path(__file__).parent
NAMES = ("language", "text_filter", "finder", "scout", "quick", "classifier", "ideographs",
         "typographic", "smc", "references")  # fmt: skip

Built = TypeVar("Built")

_shipped: dict[str, Arrays] = {}
_shipped_networks: dict[tuple[str, int, int], Mlp] = {}


class Library:
    """A user's files are read at once and travel with a pickled copy, so that workers need no shared disk."""

    def __init__(self, folder: StrPath | None = None) -> None:
        self.folder = SHIPPED if folder is None else Path(folder)
        self.own: dict[str, Arrays] = {}
        if folder is not None:
            if not self.folder.is_dir():
                raise MissingFileError(
                    f"the model folder {self.folder} does not exist; camocr train --output makes one"
                )
            self.own = {name: load_arrays(path) for name in NAMES if (path := self.folder / f"{name}.npz").exists()}
            if not self.own:
                raise FormatError(f"{self.folder} holds no model files; camocr train --output makes them")

    def arrays(self, name: str) -> Arrays:
        if name in self.own:
            return self.own[name]
        if name not in _shipped:
            _shipped[name] = load_arrays(SHIPPED / f"{name}.npz")
        return _shipped[name]

    def build(self, name: str, builder: Callable[[Arrays], Built]) -> Built:
        """Kernels check shapes and types as they are built; a refusal here names the file."""
        arrays = self.arrays(name)
        try:
            return builder(arrays)
        except (KeyError, IndexError, OverflowError, TypeError, ValueError) as error:
            raise damaged((self.folder if name in self.own else SHIPPED) / f"{name}.npz", error) from None

    def network(self, name: str, inputs: int, outputs: int) -> Mlp:
        known = {} if name in self.own else _shipped_networks
        if (key := (name, inputs, outputs)) not in known:
            known[key] = self.build(name, lambda arrays: checked_network(arrays, inputs, outputs))
        return known[key]


def checked_network(arrays: Arrays, inputs: int, outputs: int, prefix: str = "") -> Mlp:
    network = Mlp(mlp_layers(arrays, prefix))
    if (network.inputs, network.outputs) != (inputs, outputs):
        raise ValueError(f"a network maps {network.inputs} to {network.outputs} values, not {inputs} to {outputs}")
    return network
