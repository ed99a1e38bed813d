"""Writes photographs of each kind into a folder, each with the brightness that Pillow reads from it."""

import subprocess
import sys

import numpy as np
from PIL import Image, ImageOps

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


def save_expected(name, shown):
    np.save(f"{sys.argv[1]}/{name}.npy", np.asarray(shown.convert("RGB").convert("F")))
    return f"{sys.argv[1]}/{name}"


for orientation in range(1, 9):
    for mode in ["RGB", "L"]:
        stored = picture.convert(mode)
        stored.getexif()[0x0112] = orientation
        exif = stored.getexif()
        stored.info["exif"] = exif.tobytes()
        for ending in ["png", "tif"]:
            stored.save(save_expected(f"turned-{orientation}-{mode}.{ending}", ImageOps.exif_transpose(stored)), exif=exif)
picture.convert("CMYK").save(save_expected("inks.tif", picture))
plain = save_expected("plain.tif", picture)
picture.save(plain)
JPEG_LAYOUTS = {"strips": "-c jpeg:98 -r 16", "tiles": "-c jpeg:98 -t -w 32 -l 16", "rgb": "-c jpeg:98:r -r 16"}
for name, options in JPEG_LAYOUTS.items():
    path = f"{sys.argv[1]}/jpeg-{name}.tif"
    subprocess.run(["tiffcp", *options.split(), plain, path], check=True)
    save_expected(f"jpeg-{name}.tif", Image.open(path))
picture.convert("L").save(save_expected("jpeg-grey.tif", picture), compression="jpeg", quality=98)
