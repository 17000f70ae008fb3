from typing import Any

from numpy.typing import NDArray

from camocr._ext.layout.shapes import FoundTable, Stretch

def continue_rows(stretches: list[Stretch], same_row: float, most_unequal: float) -> list[list[Stretch]]: ...
def chars_in_order(
    records: NDArray[Any],
    parts: list[list[Stretch] | FoundTable],
    opens_first: int,
    opens_others: int,
    word_gap: float,
    whole_word: float,
) -> NDArray[Any]: ...
