"""From files, bytes, Pillow images and arrays to upright 8-bit pixels."""
