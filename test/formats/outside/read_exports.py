"""Prints what each library finds in the files given: frames, slices, rows and columns, and the spacing."""
import json
import sys

import h5py
import nibabel
import numpy as np
import pydicom
import tifffile
from scipy import io


def dicom(path):
    dataset = pydicom.dcmread(path)
    spacing = [*([dataset.SpacingBetweenSlices] if "SpacingBetweenSlices" in dataset else []), *dataset.get("PixelSpacing", [])]
    facts = {name: str(dataset.get(name)) for name in ["PatientName", "SeriesDescription", "StudyInstanceUID"]}
    return dataset.pixel_array * float(dataset.RescaleSlope) + float(dataset.RescaleIntercept), spacing, facts


def nifti(path):
    image = nibabel.load(path)
    is_mm = image.header.get_xyzt_units()[0] == "mm"
    facts = dict(problems=image.header.diagnose_binaryblock(image.header.binaryblock))
    return image.get_fdata().T, image.header.get_zooms()[:3][::-1] if is_mm else [], facts


def tiff(path):
    with tifffile.TiffFile(path) as file:
        tags, imagej = file.pages[0].tags, file.imagej_metadata
        steps = [tags[name].value[1] / tags[name].value[0] for name in ["YResolution", "XResolution"]]
        spacing = [imagej["spacing"], *steps] if "spacing" in imagej else steps
        return file.asarray(), spacing if imagej.get("unit") == "mm" else [], dict(axes=file.series[0].axes)


def mat(path):
    variables = io.loadmat(path)
    image = variables["image"]
    return image.transpose(*range(image.ndim - 1, 1, -1), 0, 1), variables.get("spacingMm", [[]])[0], {}


def mdf(path):
    with h5py.File(path) as file:
        group = file["reconstruction"]
        size = group["size"][()]
        steps = (group["fieldOfView"][()] * 1000 / size)[::-1] if "fieldOfView" in group else []
        data = group["data"][()].reshape(-1, *size[::-1])
        # A plane is stored as x by z, and shown with z along the columns.
        if size[1] == 1:
            return data[:, :, 0].swapaxes(1, 2), steps[::-2], {}
        return data, steps, {}


def npz(path):
    arrays = np.load(path)
    return arrays["image"], arrays.get("spacingMm", []), {}


READERS = dict(dcm=dicom, nii=nifti, gz=nifti, tif=tiff, mat=mat, mdf=mdf, npz=npz)
READERS.update(npy=lambda path: (np.load(path), [], {}), tsv=lambda path: (np.loadtxt(path), [], {}))
READERS.update(csv=lambda path: (np.loadtxt(path, delimiter=","), [], {}))

found = []
for path in sys.argv[1:]:
    array, spacing, facts = READERS[path.rsplit(".", 1)[1]](path)
    found.append(dict(data=array.ravel().tolist(), plane=array.shape[-2:], spacing=list(map(float, spacing)), **facts))
print(json.dumps(found))
