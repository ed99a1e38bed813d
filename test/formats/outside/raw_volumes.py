"""NRRD and MetaImage files as SimpleITK writes them, and the forms of each that other programs write."""
import gzip

import numpy as np
import SimpleITK as sitk

from cases import expect, finish, folder, refuse, values

SPACING = [1.5, 0.5, 0.25]
TURNED = np.array([[0.6, -0.48, 0.64], [0.8, 0.36, -0.48], [0, 0.8, 0.6]])


def placed(array, **options):
    image = sitk.GetImageFromArray(array, **options)
    count = image.GetDimension()
    image.SetSpacing([*SPACING[::-1], 2][:count])
    image.SetOrigin([-12.5, 30, 7, 0][:count])
    if count < 4:
        image.SetDirection((TURNED if count == 3 else np.array([[0.6, -0.8], [0.8, 0.6]])).ravel().tolist())
    return image


def last_voxel(image):
    return [*image.TransformIndexToPhysicalPoint([length - 1 for length in image.GetSize()]), 0][:3]


for ending in ["nrrd", "nhdr", "mha", "mhd"]:
    for is_compressed in [False, True]:
        for dtype in "u1 i1 u2 i2 u4 i4 i8 f4 f8".split():
            a = values((3, 6, 10), dtype)
            path = expect(f"{dtype}-{is_compressed}-{ending}.{ending}", a, SPACING, lastVoxelLps=last_voxel(placed(a)))
            sitk.WriteImage(placed(a), path, is_compressed)
    a = values((6, 10))
    sitk.WriteImage(placed(a), expect(f"plane-{ending}.{ending}", a, SPACING[1:], lastVoxelLps=last_voxel(placed(a))))
    a = values((2, 3, 6, 10))
    sitk.WriteImage(placed(a, isVector=False), expect(f"series-{ending}.{ending}", a, SPACING, 2))
    a = values((3, 6, 10, 2))
    sitk.WriteImage(placed(a, isVector=True), refuse(f"channels-{ending}.{ending}", '"channel0"'))
    expect(f"channels-{ending}.{ending}#channel1", a[..., 1], SPACING)
a = values((3, 6, 10), "i2")
sitk.WriteImage(placed(a), str(folder / "partner.mhd"))
expect("partner.raw", a, SPACING)
(folder / "own folder").mkdir()
sitk.WriteImage(placed(a), expect("own folder", a, SPACING) + "/scan one.nhdr", True)


def nrrd(path, data, ending="\n", **changes):
    fields = dict(type="short", dimension=3, sizes="10 6 3", endian="little", encoding="raw")
    lines = [
        f"{name.replace('_', ' ')}:{'=' if 'index' in name else ' '}{value}"
        for name, value in {**fields, **changes}.items()
    ]
    with open(path, "wb") as file:
        file.write(ending.join(["NRRD0005", "# A comment: here", *lines, "", ""]).encode() + data)
    return path


stored = a.tobytes()
AXES = "(0.25,0,0) (0,0.5,0) (0,0,1.5)"
for space, signs in [("right-anterior-superior", [-1, -1, 1]), ("LAS", [1, -1, 1]), ("LPS", [1, 1, 1])]:
    path = expect(f"{space}.nrrd", a, SPACING, lastVoxelLps=(np.array([3.25, 4.5, 6]) * signs).tolist())
    nrrd(path, stored, space=space, space_directions=AXES, space_origin="(1, 2, 3)")
    assert np.allclose(last_voxel(sitk.ReadImage(path)), np.array([3.25, 4.5, 6]) * signs)
nrrd(
    expect("microns.nrrd", a, np.divide(SPACING, 1000).tolist()),
    stored,
    space="LPS",
    space_directions=AXES,
    space_units='"um" "um" "um"',
)
nrrd(expect("spacings.nrrd", a, SPACING, notice="no unit"), stored, spacings="0.25 0.5 1.5")
nrrd(expect("windows.nrrd", a), stored, "\r\n")
nrrd(expect("big.nrrd", a), a.byteswap().tobytes(), endian="big")
nrrd(expect("text.nrrd", a), " ".join(map(str, a.ravel())).encode(), encoding="ascii")
nrrd(expect("skipped.nrrd", a), b"one\ntwo\n" + gzip.compress(b"abc" + stored), encoding="gz", line_skip=2, byte_skip=3)
nrrd(expect("at-the-end.nrrd", a), b"anything" + stored, byte_skip=-1)
nrrd(expect("too-long.nrrd", a, notice="after the voxels"), stored + stored)
movie = values((3, 3, 6, 10), "i2")
sequence = dict(
    dimension=4, sizes="3 10 6 3", kinds="list domain domain domain", space="LPS", space_directions=f"none {AXES}"
)
path = expect("slicer.seq.nrrd", movie, SPACING, 3, details=dict(frameTimesSeconds=[0, 60, 300]))
nrrd(path, np.moveaxis(movie, 0, -1).tobytes(), units='"min" "" "" ""', axis_0_index_values="0 1 5", **sequence)
path = expect("timed.nrrd", a, SPACING[1:], 3, details=dict(frameSeconds=0.04))
nrrd(path, stored, kinds="space space time", spacings="0.25 0.5 40", units='"mm" "mm" "ms"')
nrrd(refuse("cut.nrrd", "cut short"), stored[:-1])
nrrd(refuse("bzip2.nrrd", "bzip2"), stored, encoding="bzip2")
nrrd(refuse("huge.nrrd", "too large"), stored, sizes="9000 9000 9000")
nrrd(refuse("slices.nhdr", "several files"), b"", data_file="slice%03d.raw 1 3 1")
nrrd(refuse("alone.nhdr", '"gone.raw"'), b"", data_file="gone.raw")
(folder / "inner").mkdir()
nrrd(refuse("inner/outside.nhdr", "must lie in its folder"), b"", data_file="../partner.raw")

HEADER = "NDims = 3\r\nDimSize = 10 6 3\r\nElementType = MET_SHORT\r\n{}\r\nElementDataFile = LOCAL\r\n"
for name, spacing, field, data in [
    ("big", None, "ElementByteOrderMSB = True", a.byteswap().tobytes()),
    ("size", SPACING, "ElementSize = 0.25 0.5 1.5", stored),
    ("text", None, "BinaryData = False", " ".join(map(str, a.ravel())).encode()),
    ("at-the-end", None, "HeaderSize = -1", b"anything" + stored),
]:
    with open(expect(f"{name}.mha", a, spacing), "wb") as file:
        file.write(HEADER.format(field).encode() + data)

finish()
