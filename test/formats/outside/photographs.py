"""Writes JPEG photographs of each kind into a folder, each with the brightness that Pillow reads from it."""

import sys

import numpy as np
from PIL import Image

rows, columns = np.mgrid[:37, :53]
picture = Image.fromarray(np.dstack([40 + 4 * rows, 30 + 3 * columns, 200 - rows - columns]).astype("u1"))
KINDS = {
    "baseline": ("RGB", {}),
    "progressive": ("RGB", {"progressive": True}),
    "grey": ("L", {}),
    "cmyk": ("CMYK", {}),
}
for name, (mode, options) in KINDS.items():
    path = f"{sys.argv[1]}/{name}"
    picture.convert(mode).save(f"{path}.jpg", quality=95, **options)
    np.save(f"{path}.npy", np.asarray(Image.open(f"{path}.jpg").convert("RGB").convert("F")))
