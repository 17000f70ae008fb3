from camocr._ext.base.mlp import Mlp
from camocr._ext.read.recognition import Networks, Reading

def select_words(networks: Networks, word_filter: Mlp, readings: list[Reading], width: int, height: int) -> None: ...
