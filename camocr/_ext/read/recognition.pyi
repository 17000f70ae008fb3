from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines import shapes
from camocr._ext.read.language import Language

@disjoint_base
class Networks:
    respells: bool
    def __init__(
        self,
        scout: Mlp,
        finder: Mlp,
        quick: Mlp,
        deep: Mlp,
        language: Language,
        codes: NDArray[np.uint32],
        allowed: NDArray[np.uint8],
        evidence: NDArray[np.float32],
        zones: NDArray[np.uint8],
        blind: bool = ...,
    ) -> None: ...
    def under(self, language: Language) -> Networks: ...
    @property
    def language(self) -> Language: ...
    @property
    def codes(self) -> Sequence[int]: ...

@disjoint_base
class Reading:
    def __len__(self) -> int: ...
    @property
    def pyramid(self) -> Pyramid: ...
    @property
    def score(self) -> float: ...
    @property
    def odds(self) -> float: ...
    @property
    def sites(self) -> NDArray[Any]: ...
    @property
    def unexplained(self) -> NDArray[np.uint32]: ...
    @property
    def stacked(self) -> bool: ...
    @property
    def junk(self) -> float: ...
    @property
    def weakest(self) -> float: ...
    @property
    def footprint(self) -> shapes.Footprint: ...
    @property
    def track(self) -> shapes.Track: ...
    @property
    def letters(self) -> NDArray[Any]: ...
    @property
    def strip(self) -> NDArray[np.uint8]: ...
    @property
    def frames(self) -> NDArray[np.float32]: ...

def relabel_foreign(networks: Networks, readings: list[Reading]) -> None: ...
