"""DICOM files and series from pydicom, some of them compressed by DCMTK and GDCM."""
import os
import shutil
import subprocess

import numpy as np
from pydicom import uid

from cases import expect, finish, folder, random, refuse, values
from dicom_writing import AXIAL, MM, at, item, save, series

SYNTAXES = dict(
    explicit=uid.ExplicitVRLittleEndian,
    implicit=uid.ImplicitVRLittleEndian,
    big=uid.ExplicitVRBigEndian,
    deflated=uid.DeflatedExplicitVRLittleEndian,
)
for name, syntax in SYNTAXES.items():
    for dtype in "u1 i1 u2 i2 u4 i4 f4 f8".split():
        a = values((5, 7), dtype)
        path = expect(f"{name}-{dtype}", a.astype("f8") * 1.5e-12 - 2e-10, MM)
        save(path, a, syntax, RescaleSlope="1.5E-12", RescaleIntercept="-2e-10")

a = values((6, 10), "u2")
for name in ["explicit", "implicit"]:
    save(expect(f"no-preamble-{name}", a, MM), a, SYNTAXES[name], bare=True)
save(expect("overlay-bits", a & 4095, MM), a, BitsStored=12, HighBit=11)
save(expect("signed-12", (a << 4).view("i2") >> 4, MM), (a & 4095).view("i2"), BitsStored=12, HighBit=11)
save(expect("monochrome1", a, MM, notice="bright"), a, PhotometricInterpretation="MONOCHROME1")
save(expect("empty-spacing", a), a, PixelSpacing=None)
save(expect("zero-spacing", a), a, PixelSpacing=[0, 0])
save(expect("one-row", a[:1], MM), a[:1])
icon = item(Rows=1, Columns=2, BitsAllocated=8, PixelData=b"ab", RescaleSlope=9)
icon.is_undefined_length_sequence_item = True
save(expect("icon", a, MM), a, IconImageSequence=[icon])
table = item(LUTData=(np.arange(4, dtype="u2") ** 2 + 3).tobytes())
table.add_new("LUTDescriptor", "US", [4, 2, 16])
save(expect("lookup-table", (np.clip(a % 8, 2, 5) - 2) ** 2 + 3, MM), a % 8, ModalityLUTSequence=[table])
mapping = item()
mapping.update(dict(RealWorldValueSlope=1e-3, RealWorldValueIntercept=2.0))
save(expect("real-world", a * 1e-3 + 2, MM), a, RealWorldValueMappingSequence=[mapping])
save(refuse("slope-zero", "slope"), a, RescaleSlope=0)
save(refuse("claims-too-much", "too large"), a, Rows=65535, Columns=65535)
for name, character_set, subject in [
    ("latin1", "ISO_IR 100", "Jörg Müller"),
    ("cyrillic", "ISO_IR 144", "Фантом"),
    ("utf8", "ISO_IR 192", "Ölçüğ 幻影"),
    ("chinese", "GB18030", "幻影"),
    ("japanese", ["", "ISO 2022 IR 87"], "模型"),
    ("korean", ["", "ISO 2022 IR 149"], "모형"),
]:
    details = dict(subject=subject, study=subject, date="2024-02-29")
    elements = dict(PatientName=subject.replace(" ", "^"), StudyDescription=subject, StudyDate="20240229")
    save(expect(name, a, MM, details=details), a, SpecificCharacterSet=character_set, **elements)

v = values((12, 6, 10), "i2")
VOLUME = [1.5, *MM]
ORIENTATIONS = dict(axial=AXIAL, sagittal=[0, 1, 0, 0, 0, -1], coronal=[1, 0, 0, 0, 0, -1])
for name, cosines in dict(ORIENTATIONS, oblique=[0.6, 0.8, 0, -0.48, 0.36, 0.8]).items():
    path = expect(name, v * (1 + np.arange(12))[:, None, None] - 3, VOLUME)
    series(path, v, lambda i: at(1.5 * i, cosines, RescaleSlope=i + 1, RescaleIntercept=-3, SliceThickness=5))
series(expect("blank-slice", v * np.arange(12)[:, None, None], VOLUME), v, lambda i: at(1.5 * i, RescaleSlope=i))
series(expect("no-orientation", v, VOLUME), v, lambda i: dict(ImagePositionPatient=[0, 0, 1.5 * i - 4]))
series(expect("locations", v, VOLUME), v, lambda i: dict(SliceLocation=1.5 * i - 4))
series(expect("numbered", v, VOLUME), v, lambda i: dict(InstanceNumber=i, SpacingBetweenSlices=1.5))
filled = np.insert(v.astype("f8"), 5, v[4:6].astype("f8").mean(0), 0)
series(expect("gap", filled, VOLUME, notice="interpolated"), v, lambda i: at(1.5 * (i + (i > 4))))
series(refuse("doubled", "missing or doubled"), v, lambda i: at(1.5 * min(i, 10)))
series(refuse("two-spacings", "differ in pixel spacing"), v, lambda i: at(i, PixelSpacing=[1, 1 + (i > 3)]))
path = series(expect("copied", v, VOLUME, notice="copies"), v, lambda i: at(1.5 * i))
shutil.copy(f"{path}/IM3", f"{path}/IM3 copy")
path = series(refuse("cut-slice", "IM3: the pixel data is cut short"), v, lambda i: at(1.5 * i))
os.truncate(f"{path}/IM3", os.path.getsize(f"{path}/IM3") - 9)
movie = v.reshape(3, 4, 6, 10)
for name, time in dict(
    positions=lambda t: dict(TemporalPositionIdentifier=t + 1),
    clock=lambda t: dict(AcquisitionTime=["0959", "100000.5", "100001"][t]),
    triggers=lambda t: dict(TriggerTime=t * 50),
).items():
    series(expect(f"time-{name}", movie, VOLUME, 3), v, lambda i: at(1.5 * (i % 4), **time(i // 4)))
series(expect("one-position", v, MM, 12, notice="time frames"), v, lambda i: at(0, InstanceNumber=i))
path = refuse("two-series", "2 DICOM series")
expect("two-series#Series 1", v[::2], VOLUME)
expect("two-series#Series 2", v[1::2], VOLUME)
series(path, v, lambda i: at(1.5 * (i // 2), SeriesInstanceUID=f"2.25.8{i % 2}", SeriesNumber=i % 2 + 1))

save(expect("multi-frame", v, VOLUME), v, SpacingBetweenSlices=1.5, **at(0))
save(expect("film", v, MM, 12), v, FrameTime=40)
save(expect("offsets", v[::-1], VOLUME), v, GridFrameOffsetVector=[-1.5 * i for i in range(12)], **at(0))
for name, syntax in SYNTAXES.items():
    order = random.permutation(12)
    groups = [
        item(
            PlanePositionSequence=[item(ImagePositionPatient=[0, 1.5 * (i % 4), 0])],
            FrameContentSequence=[item(TemporalPositionIndex=int(i // 4 + 1))],
            PixelValueTransformationSequence=[item(RescaleSlope=f"{i + 1}e-9", RescaleIntercept=0)],
        )
        for i in order
    ]
    shared = item(
        PixelMeasuresSequence=[item(PixelSpacing=MM)],
        PlaneOrientationSequence=[item(ImageOrientationPatient=ORIENTATIONS["coronal"])],
    )
    for group in groups[::2]:
        group.is_undefined_length_sequence_item = True
        group["PlanePositionSequence"].is_undefined_length = True
    path = expect(f"enhanced-{name}", movie * np.arange(1, 13).reshape(3, 4, 1, 1) * 1e-9, VOLUME, 3)
    elements = dict(SharedFunctionalGroupsSequence=[shared], PerFrameFunctionalGroupsSequence=groups)
    save(path, v[order], syntax, PixelSpacing=None, **elements)

ENCODERS = {
    "rle": "dcmcrle",
    "jpeg-lossless": "dcmcjpeg +e1",
    "jpeg-lossless-fragments": "dcmcjpeg +e1 +fs 1 -ot",
    **{f"jpeg-predictor-{n}": f"dcmcjpeg +el +sv {n}" for n in range(2, 8)},
    "jpeg-ls": "dcmcjpls",
    "gdcm-rle": "gdcmconv --rle",
    "gdcm-jpeg": "gdcmconv --jpeg",
    "gdcm-jpeg-ls": "gdcmconv --jpegls",
    "jpeg-2000": "gdcmconv --j2k",
}
word = dict(SOPClassUID=uid.MultiFrameGrayscaleWordSecondaryCaptureImageStorage, SpacingBetweenSlices=1.5)
for dtype, bits in [("u1", 8), ("u2", 16), ("i2", 16), ("u2", 12), ("i2", 12)]:
    a = values((2, 33, 40), dtype) >> (np.dtype(dtype).itemsize * 8 - bits)
    a[:, 5:12] = a[:, 5:6, :1]
    a[0, 0, :2] = [0, a.min() if dtype == "i2" else 2 ** (bits - 1)]
    plain = save(str(folder / "plain"), a, BitsStored=bits, HighBit=bits - 1, **word)
    for name, command in ENCODERS.items():
        if shutil.which(command.split()[0]):
            path = expect(f"{name}-{dtype}-{bits}", a, "any" if "gdcm" in command else VOLUME)
            subprocess.run([*command.split(), plain, path], check=True, capture_output=True)
if shutil.which("dcmcjpeg"):
    a = values((16, 24), "u2")
    plain = save(str(folder / "plain"), a)
    subprocess.run(["dcmcjpeg", "+el", "+pt", "2", plain, expect("point-transform", a & ~3, MM)], check=True)
    subprocess.run(["dcmcjpeg", "+ee", plain, refuse("jpeg-12-bit", "12-bit")], check=True)
    a = np.kron(values((2, 3), "u1"), np.ones((8, 8), "u1"))
    plain = save(str(folder / "plain"), a)
    subprocess.run(["dcmcjpeg", "+eb", "+q", "100", "+sr", plain, expect("jpeg-baseline", a, MM, notice="loss")], check=True)

finish()
