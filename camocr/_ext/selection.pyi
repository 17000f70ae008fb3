from camocr._ext.recognition import Networks
from camocr._ext.recognition import Reading

def select_words(networks: Networks, readings: list[Reading], width: int, height: int) -> None: ...
