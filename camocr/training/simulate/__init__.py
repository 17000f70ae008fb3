"""The simulator: fonts, text, typesetting and the camera."""
