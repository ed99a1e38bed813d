"""TIFF and PNG files from tifffile, Pillow, libtiff and ImageMagick."""
import shutil
import subprocess

import numpy as np
from PIL import Image
from tifffile import imwrite

from cases import expect, finish, folder, refuse, values

MM, VOLUME = [0.5, 0.25], [1.5, 0.5, 0.25]
GREY = dict(photometric="minisblack")

for dtype in "u1 i1 u2 i2 u4 i4 i8 f2 f4 f8 c8 c16".split():
    for order, name in ["<l", ">b"]:
        a = values((21, 35), dtype)
        imwrite(expect(f"{dtype}-{name}.tif", a), a, byteorder=order)
        imwrite(expect(f"{dtype}-{name}-tiles.tif", a), a, byteorder=order, tile=(16, 16), compression="zlib")
for order, name in ["<l", ">b"]:
    a = values((700, 3), "u2")
    imwrite(expect(f"strips-{name}.tif", a), a, byteorder=order, rowsperstrip=1)
    imwrite(expect(f"bigtiff-{name}.tif", a), a, byteorder=order, rowsperstrip=3, bigtiff=True)
a = values((6, 10), "?")
imwrite(expect("bits.tif", a), a)

if shutil.which("tiffcp"):
    for dtype in "u1 i2 f4 f8".split():
        a = values((2, 90, 70), dtype)
        a[:, 20:50] = a[:, 20:21, :1]
        imwrite(folder / "plain.tif", a, metadata=None)
        for code in ["lzw", "packbits", "zip", *["lzw:2"] * (dtype != "f8"), *["zip:3"] * (dtype[0] == "f")]:
            for flags in ["-L -r 64", "-B -t -w 32 -l 48"][: 1 if code == "zip:3" else 2]:
                path = expect(f"{dtype}-{code.replace(':', '')}{flags[:2]}.tif", a)
                subprocess.run(["tiffcp", "-c", code, *flags.split(), folder / "plain.tif", path], check=True)

a, v, movie = values((6, 10)), values((5, 6, 10)), values((2, 5, 6, 10))


def imagej(path, array, unit="mm", per_mm=1, **metadata):
    options = {key: metadata.pop(key) for key in ["truncate", "colormap"] if key in metadata}
    resolution = (4 / per_mm, 2 / per_mm)
    imwrite(path, array, imagej=True, resolution=resolution, metadata=dict(unit=unit, **metadata), **options)


for i, (unit, per_mm) in enumerate([("mm", 1), ("micron", 1e3), ("\\u00B5m", 1e3), ("um", 1e3), ("cm", 0.1), ("m", 1e-3)]):
    imagej(expect(f"unit-{i}.tif", v, VOLUME), v, unit, per_mm, axes="ZYX", spacing=1.5 * per_mm)
imagej(expect("unit-inch.tif", a, MM), a, "inch", 1 / 25.4)
imagej(expect("unit-pixel.tif", a), a, "pixel")
imagej(expect("two-units.tif", v, VOLUME), v, axes="ZYX", spacing=1500, zunit="um")
imagej(expect("no-slice-step.tif", v, notice="part of the spacing"), v, axes="ZYX")
imagej(expect("unnamed-axes.tif", v, VOLUME, notice="read as slices"), v, spacing=1.5)
imagej(expect("hyperstack.tif", movie, VOLUME, 2), movie, axes="TZYX", spacing=1.5)
imagej(expect("one-directory.tif", movie, VOLUME, 2), movie, axes="TZYX", spacing=1.5, truncate=True)
imagej(expect("film.tif", v, MM, 5), v, axes="TYX")
both = values((2, 5, 3, 6, 10))
imagej(refuse("channels.tif", "channel2"), both, axes="TZCYX", spacing=1.5)
expect("channels.tif#1", both[:, :, 1], VOLUME, 2)
words, octets = values((6, 10), "u2"), values((6, 10), "u1")
imagej(expect("signed.tif", words - 32768.0, MM), words, cf=0, c0=-32768.0, c1=1.0)
imagej(expect("lookup-table.tif", octets, MM), octets, colormap=values((3, 256), "u2"))
imwrite(expect("imagej-dpi.tif", a), a, imagej=True, resolution=(72, 72), metadata=dict(unit="inch"))

imwrite(expect("per-cm.tif", a, MM), a, resolution=(40, 20), resolutionunit="CENTIMETER")
imwrite(expect("dpi-per-cm.tif", a), a, resolution=(37.8, 37.8), resolutionunit="CENTIMETER")
imwrite(expect("odd-dpi.tif", a, notice="dots per inch"), a, resolution=(110, 110), resolutionunit="INCH")
imwrite(expect("stack.tif", v), v)
imwrite(expect("three-slices.tif", v[:3]), v[:3], photometric="rgb", planarconfig="separate")
imwrite(expect("narrow.tif", v[..., :3]), v[..., :3], **GREY)
imwrite(expect("four-axes.tif", movie, None, 2), movie)
imwrite(expect("named-axes.tif", movie.swapaxes(0, 1), None, 5), movie, metadata=dict(axes="ZTYX"))
sizes = dict(PhysicalSizeX=250, PhysicalSizeY=0.5, PhysicalSizeYUnit="mm", PhysicalSizeZ=1500, PhysicalSizeZUnit="µm")
imwrite(expect("movie.ome.tif", movie, VOLUME, 2), movie, metadata=dict(axes="TZYX", **sizes))
imwrite(expect("swapped.ome.tif", movie.swapaxes(0, 1), VOLUME, 5), movie, metadata=dict(axes="ZTYX", **sizes))
imwrite(expect("thumbnail.tif", a), a, metadata=None)
imwrite(folder / "thumbnail.tif", a[::2, ::2], subfiletype=1, append="force", metadata=None)
pages = [Image.fromarray(plane) for plane in v]
pages[0].save(expect("pillow-stack.tif", v), save_all=True, append_images=pages[1:], compression="tiff_lzw")

for kind in ["png", "tif"]:
    Image.fromarray(words).save(expect(f"words.{kind}", words), dpi=(96, 96))
    for mode in ["L", "LA", "RGB", "RGBA", "P"]:
        Image.fromarray(octets).convert(mode).save(expect(f"grey-{mode}.{kind}", octets))
    for mode in ["RGB", "P"]:
        Image.fromarray(values((6, 10, 3), "u1")).convert(mode).save(refuse(f"colour-{mode}.{kind}", "colour picture"))
Image.fromarray(octets > 99).save(expect("bits.png", octets > 99))
if shutil.which("identify"):
    subprocess.run(["convert", folder / "words.png", "-interlace", "PNG", expect("interlaced.png", words)], check=True)

finish()
