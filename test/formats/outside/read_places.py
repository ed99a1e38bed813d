"""Prints, for each file, every voxel as [value, x, y, z] in LPS millimetres, as another program places it."""
import json
import sys

import numpy as np


def rows(values, points):
    return np.column_stack([np.ravel(values), np.reshape(points, (-1, 3))]).tolist()


def indices(shape):
    return np.moveaxis(np.indices(shape), 0, -1)


def with_pydicom(path):
    import pydicom

    file = pydicom.dcmread(path)
    if "PerFrameFunctionalGroupsSequence" not in file:
        return None
    shared = file.SharedFunctionalGroupsSequence[0]
    cosines = np.array(shared.PlaneOrientationSequence[0].ImageOrientationPatient, float)
    down, across = map(float, shared.PixelMeasuresSequence[0].PixelSpacing)
    plane = indices((file.Rows, file.Columns)) @ np.array([down * cosines[3:], across * cosines[:3]])
    corners = [frame.PlanePositionSequence[0].ImagePositionPatient for frame in file.PerFrameFunctionalGroupsSequence]
    values = file.pixel_array * float(file.RescaleSlope) + float(file.RescaleIntercept)
    return rows(values, [plane + np.array(corner, float) for corner in corners])


def with_nibabel(path, form):
    import nibabel

    image = nibabel.load(path)
    affine, code = getattr(image, f"get_{form}")(coded=True)
    values = np.atleast_3d(image.get_fdata())
    return rows(values, nibabel.affines.apply_affine(affine, indices(values.shape)) * [-1, -1, 1]) if code else None


def with_h5py(path):
    """From the fields of the MDF specification alone."""
    import h5py

    group = h5py.File(path)["reconstruction"]
    if "positions" in group:
        return rows(group["data"][0], 1000 * group["positions"][()])
    size, extent = group["size"][()], group["fieldOfView"][()]
    xyz = indices(size[::-1])[..., ::-1]
    return rows(group["data"][0], 1000 * (group["fieldOfViewCenter"][()] + extent * ((xyz + 0.5) / size - 0.5)))


def with_simpleitk(path):
    import SimpleITK

    image = SimpleITK.ReadImage(path)
    values = SimpleITK.GetArrayFromImage(image)
    return rows(values, [image.TransformIndexToPhysicalPoint(index[::-1]) for index in np.ndindex(values.shape)])


READERS = {
    "pydicom": with_pydicom,
    "sform": lambda path: with_nibabel(path, "sform"),
    "qform": lambda path: with_nibabel(path, "qform"),
    "h5py": with_h5py,
    "simpleitk": with_simpleitk,
}

print(json.dumps([READERS[reader](path) for reader, path in zip(sys.argv[1::2], sys.argv[2::2])]))
