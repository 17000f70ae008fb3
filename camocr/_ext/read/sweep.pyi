from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.read.attempts import Attempt
from camocr._ext.read.leads import Leads
from camocr._ext.read.recognition import Networks, Reading

@disjoint_base
class Sweep:
    def __init__(
        self,
        networks: Networks,
        seed_filter: Mlp | None,
        width: int,
        height: int,
        sparing: bool = ...,
        leads: Leads | None = ...,
    ) -> None: ...
    def read(
        self,
        pyramid: Pyramid,
        records: NDArray[Any],
        knots: NDArray[np.float32],
        start: int = ...,
        attempts: dict[int, Attempt] | None = ...,
    ) -> tuple[list[Reading], int]: ...
    def plan(
        self, records: NDArray[Any], knots: NDArray[np.float32], start: int, attempts: dict[int, Attempt], threads: int
    ) -> list[int]: ...
    def attempt(self, pyramid: Pyramid, records: NDArray[Any], knots: NDArray[np.float32], place: int) -> Attempt: ...
    @property
    def followed(self) -> int: ...
    def features(self, records: NDArray[Any], knots: NDArray[np.float32], place: int) -> NDArray[np.uint8] | None: ...
    def respect(self, lines: list[Any]) -> None: ...
    @property
    def tiny_votes(self) -> float: ...
    def untried(self, records: NDArray[Any], knots: NDArray[np.float32], most: int) -> NDArray[Any]: ...
    def glean(self, pyramid: Pyramid, records: NDArray[Any], slivers: NDArray[np.float32]) -> list[Reading]: ...
