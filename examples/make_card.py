"""Makes card.jpg and its true text, card.txt, with the simulator. It needs Debian's fonts-karla."""

from pathlib import Path

import numpy as np
from PIL import Image

from camocr.training.simulate.fonts import FontLibrary, outline_faces
from camocr.training.simulate.scenes import SceneSimulator
from camocr.training.simulate.text import Writer
from camocr.training.simulate.vocabulary import invented_vocabulary

LINES = [
    "Café Moulin Bleu",
    "Bakery and coffee house",
    "27 Harbour Street, Westport",
    "Open daily 7:30 to 18:00",
    "Phone (202) 555-0164",
    "orders@moulin.example",
    "Breakfast from €6.50",
]

faces = [face for face in outline_faces("fonts-karla") if face.source and face.source.stem.endswith("-Regular")]
simulator = SceneSimulator(FontLibrary(faces[:1]), Writer(invented_vocabulary("a"), 0), np.random.default_rng(3))
card = simulator.card((1280, 900), angle=9, lines=LINES)
Image.fromarray(card.pixels).save(Path(__file__).with_name("card.jpg"), quality=82)
Path(__file__).with_name("card.txt").write_text("\n".join(card.lines) + "\n", "utf-8")
