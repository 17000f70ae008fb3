from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

SITE: np.dtype[np.void]
LETTER: np.dtype[np.void]
TRAITS: np.dtype[np.void]

@disjoint_base
class Language:
    def __init__(
        self,
        spelling: NDArray[Any],
        casing: NDArray[Any],
        traits: NDArray[Any],
        tunables: dict[str, float],
    ) -> None: ...
    @property
    def classes(self) -> int: ...

def decode_sites(language: Language, records: NDArray[Any]) -> NDArray[Any]: ...
