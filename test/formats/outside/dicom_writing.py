"""Writes DICOM files and series with pydicom."""
import os

import numpy as np
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset

from cases import random

AXIAL = [1, 0, 0, 0, 1, 0]
MM = [0.5, 0.25]
numbers = iter(range(1, 10**6))


def item(**elements):
    dataset = Dataset()
    dataset.update(elements)
    return dataset


def save(path, pixels, syntax=uid.ExplicitVRLittleEndian, bare=False, **elements):
    dataset = item(SOPClassUID=uid.SecondaryCaptureImageStorage, SOPInstanceUID=f"2.25.{next(numbers)}")
    bits = pixels.dtype.itemsize * 8
    dataset.update(dict(StudyInstanceUID="2.25.71", SeriesInstanceUID="2.25.72", Modality="OT", PixelSpacing=MM))
    dataset.update(dict(Rows=pixels.shape[-2], Columns=pixels.shape[-1], SamplesPerPixel=1, BitsAllocated=bits))
    dataset.PhotometricInterpretation = "MONOCHROME2"
    if pixels.ndim > 2:
        dataset.NumberOfFrames = len(pixels)
    dataset.is_little_endian = syntax != uid.ExplicitVRBigEndian
    dataset.is_implicit_VR = syntax == uid.ImplicitVRLittleEndian
    stored = pixels.astype(pixels.dtype.newbyteorder("<" if dataset.is_little_endian else ">")).tobytes()
    if pixels.dtype.kind == "f":
        setattr(dataset, "FloatPixelData" if bits == 32 else "DoubleFloatPixelData", stored)
    else:
        dataset.update(dict(BitsStored=bits, HighBit=bits - 1, PixelRepresentation=int(pixels.dtype.kind == "i")))
        dataset.PixelData = stored
    dataset.update(elements)
    if not bare:
        dataset.file_meta = FileMetaDataset()
        dataset.file_meta.TransferSyntaxUID = syntax
    os.makedirs(os.path.dirname(path), exist_ok=True)
    dataset.save_as(path, write_like_original=bare)
    return path


def series(path, planes, each):
    """Names and instance numbers say nothing of the order, unless `each` sets them."""
    for place, i in enumerate(random.permutation(len(planes))):
        save(f"{path}/IM{place}", planes[i], **{"InstanceNumber": place + 1, **each(i)})
    return path


def at(depth, orientation=AXIAL, **more):
    position = np.array([-12.5, 30, 7]) + depth * np.cross(orientation[:3], orientation[3:])
    return dict(ImageOrientationPatient=orientation, ImagePositionPatient=[f"{x:.8f}" for x in position], **more)
