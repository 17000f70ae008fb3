"""Tesseract with camocr in front: python tesseract_in_front.py photo.jpg"""

import io
import subprocess
import sys

from PIL import Image

import camocr

clean = io.BytesIO()
Image.fromarray(camocr.prepare(sys.argv[1])).save(clean, "PNG")
subprocess.run(["tesseract", "-", "-", "--psm", "6"], input=clean.getvalue(), check=True)
