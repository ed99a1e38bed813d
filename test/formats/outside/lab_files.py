"""Files with padding, masks, value tables, complex parts and sheets. Each image holds one spot, 6 pixels wide."""
import sys
from pathlib import Path

import numpy as np
import openpyxl
import scipy.io
import scipy.sparse
from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.uid import ExplicitVRLittleEndian, ImplicitVRLittleEndian, generate_uid

folder = Path(sys.argv[1])
rows, columns = np.mgrid[:32, :40]
distance = np.hypot(rows - 16, columns - 20)
spot = np.exp(-4 * np.log(2) * (distance / 6) ** 2)
SERIES = generate_uid()


def dicom(name, pixels, syntax=ExplicitVRLittleEndian, extra=(), **elements):
    data = Dataset()
    data.file_meta = FileMetaDataset()
    data.file_meta.TransferSyntaxUID = syntax
    data.is_little_endian, data.is_implicit_VR = True, syntax == ImplicitVRLittleEndian
    data.SOPClassUID, data.SOPInstanceUID, data.SeriesInstanceUID = "1.2.840.10008.5.1.4.1.1.7", generate_uid(), SERIES
    data.Rows, data.Columns = pixels.shape
    data.SamplesPerPixel, data.PhotometricInterpretation = 1, "MONOCHROME2"
    data.BitsAllocated = 8 * pixels.itemsize
    if pixels.dtype.kind == "f":
        data.FloatPixelData = pixels.tobytes()
    else:
        data.BitsStored, data.HighBit, data.PixelRepresentation = 16, 15, int(pixels.dtype.kind == "i")
        data.add_new("PixelData", "OW", pixels.tobytes())
    for keyword, value in elements.items():
        setattr(data, keyword, value)
    for element in extra:
        data.add_new(*element)
    (folder / name).parent.mkdir(exist_ok=True)
    data.save_as(folder / name, write_like_original=False)


levels = np.round(1000 * spot)
outside = distance > 15
padding = [("PixelPaddingValue", "SS", -2000), ("PixelPaddingRangeLimit", "SS", -1990)]
dicom("range.dcm", np.where(outside, -2000 + rows % 10, levels).astype("<i2"), ImplicitVRLittleEndian, padding)
dicom("float.dcm", np.where(outside, -1e9, levels).astype("<f4"), FloatPixelPaddingValue=-1e9)
mapping = Dataset()
mapping.add_new("RealWorldValueFirstValueMapped", "US", 100)
mapping.add_new("RealWorldValueLastValueMapped", "US", 1100)
mapping.RealWorldValueLUTData = list(np.linspace(0, 1, 1001) ** 2 * 1000)
squared = np.round(100 + 1000 * np.sqrt(spot)).astype("<u2")
dicom("table.dcm", squared, RealWorldValueMappingSequence=[mapping], RescaleSlope=3, RescaleIntercept=0)
dicom("parts/1.dcm", (columns * 90).astype("<u2"), ImageType=["ORIGINAL", "PRIMARY", "P", "ND"])
dicom("parts/2.dcm", levels.astype("<u2"), ImageType=["ORIGINAL", "PRIMARY", "M", "ND"])

np.savetxt(folder / "mask.csv", np.where(outside, np.nan, levels), delimiter=",")
scipy.io.savemat(folder / "mask.mat", {"image": np.where(outside, np.nan, levels)})
scipy.io.savemat(folder / "sparse.mat", {"image": scipy.sparse.csc_matrix(levels)}, format="4")

book = openpyxl.Workbook()
book.active.title = "Notes"
book.active.append(["Scanned on Monday"])
for title, scale in [("Day 1", 1), ("Day 2", 2)]:
    sheet = book.create_sheet(title)
    sheet["A1"] = "Signal, in counts"
    for (row, column), value in np.ndenumerate(levels):
        sheet.cell(row + 3, column + 2, scale * value)
book.save(folder / "sheets.xlsx")
