from typing import Any

from numpy.typing import NDArray

from camocr._ext.layout.shapes import Gutter, Stretch

def upright_groups(
    records: NDArray[Any], words_apart: bool, same_direction: float, gutter: Gutter
) -> list[list[Stretch]]: ...
