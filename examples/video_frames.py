"""Prints a video's text whenever it changes: python video_frames.py clip.mp4

Animations and TIFF stacks need only Pillow; other videos need opencv-python-headless.
"""

import sys
from collections.abc import Iterator

import numpy as np
from PIL import Image, ImageSequence, UnidentifiedImageError

import camocr


def frames(path: str) -> Iterator[np.ndarray]:
    try:
        yield from (np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(Image.open(path)))
    except UnidentifiedImageError:
        import cv2

        video = cv2.VideoCapture(path)
        if not video.isOpened():
            sys.exit(f"{path} is not a video that OpenCV reads")
        while (frame := video.read()[1]) is not None:
            yield frame[..., ::-1]


shown = ""
for number, page in enumerate(camocr.Reader().read_many(frames(sys.argv[1]))):
    if page.text != shown:
        shown = page.text
        print(f"{number}: {' / '.join(shown.splitlines())}")
