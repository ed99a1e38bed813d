"""NumPy, MAT, NIfTI, HDF5 and MDF files from NumPy, SciPy, nibabel and h5py."""
import itertools

import h5py
import nibabel
import numpy as np
from scipy import io, sparse

from cases import expect, finish, refuse, values

MM, VOLUME = [0.5, 0.25], [1.5, 0.5, 0.25]
a, v, movie = values((6, 10)), values((5, 6, 10)), values((2, 5, 6, 10))

for dtype in "u1 i1 u2 i2 u4 i4 u8 i8 f4 f8 c8 c16 f2 ?".split():
    x, name = values((3, 4, 5), dtype), np.dtype(dtype).name
    np.save(expect(f"{name}.npy", x), x)
    np.save(expect(f"{name}-fortran-big.npy", x), np.asfortranarray(x.astype(x.dtype.newbyteorder(">"))))
    np.savez_compressed(expect(f"{name}.npz", x), x)
    if dtype in ["f2", "?"]:
        continue
    io.savemat(expect(f"{name}.mat", x), dict(scan=x.transpose(1, 2, 0)), do_compression=dtype[0] == "u")
    for version, order in [(1, "<"), (1, ">"), (2, "<"), (2, ">")]:
        kind = [nibabel.Nifti1Image, nibabel.Nifti2Image][version - 1]
        image = kind(x.T, np.diag([*VOLUME[::-1], 1]), kind.header_class(endianness=order), dtype=x.dtype)
        image.header.set_xyzt_units("mm")
        nibabel.save(image, expect(f"{name}-{version}" + {"<": ".nii.gz", ">": "-big.nii"}[order], x, VOLUME))

np.save(expect("signal.npy", a[:1]), a[0])
np.save(expect("padded.npy", a), a[None, :, None, :])
np.save(expect("movie.npy", movie, None, 2), movie)
np.save(refuse("objects.npy", "no numeric matrix"), np.array([{}, {}]))
np.save(refuse("nan.npy", "NaN"), np.pad([[np.nan]], 2, constant_values=1))
np.save(refuse("zero.npy", "zero"), a * 0)
np.savez(refuse("two.npz", "--variable"), first=a, second=v)
expect("two.npz#second", v)
np.savez(expect("with-axes.npz", a), image=a, x=a[0], gradient=6.0, name="phantom")
io.savemat(expect("struct.mat", a), dict(run=dict(name="x", result=dict(image=a, gain=2))), do_compression=True)
io.savemat(expect("cell.mat", a), dict(runs=np.array(["label", a], dtype=object)))
io.savemat(expect("sparse.mat", a * (a > 0)), dict(s=sparse.csc_matrix(a.astype("f8") * (a > 0))))
io.savemat(expect("column.mat", a[:1]), dict(s=a[0]), oned_as="column")
io.savemat(expect("movie.mat", movie, None, 2), dict(s=movie.transpose(2, 3, 1, 0)))
io.savemat(expect("version4.mat", a), dict(s=a, gain=2.0, name="x"), format="4")


def version73(path, fill):
    with h5py.File(path, "w", userblock_size=512) as file:
        fill(file)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def matlab(group, name, array, kind="single"):
    group.create_dataset(name, data=array.T, compression="gzip").attrs["MATLAB_class"] = np.bytes_(kind)


def in_struct(file):
    file.create_group("run").attrs["MATLAB_class"] = np.bytes_("struct")
    matlab(file["run"], "image", v.transpose(1, 2, 0))
    matlab(file["run"], "names", values((4, 4), "u2"), "char")


def in_cell(file):
    store = file.create_group("#refs#")
    matlab(store, "a", a)
    matlab(store, "b", a * 2)
    cell = file.create_dataset("runs", data=[[store["a"].ref], [store["b"].ref]], dtype=h5py.ref_dtype)
    cell.attrs["MATLAB_class"] = np.bytes_("cell")


version73(expect("cell-73.mat#runs{2}", a * 2), in_cell)
z = values((6, 10), "c8")
version73(expect("struct-73.mat", v), in_struct)
version73(expect("complex-73.mat", z, notice="complex"), lambda f: matlab(f, "z", z.view([("real", "f4"), ("imag", "f4")])))


def nifti(path, array, sizes=VOLUME[::-1], unit="mm", kind=nibabel.Nifti1Image, dtype=None):
    image = kind(array.T, np.diag([*sizes, 1]) @ np.diag([-1, 1, 1, 1]), dtype=dtype)
    image.header.set_xyzt_units(unit, "sec")
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"a remark"))
    nibabel.save(image, path)
    return path


nifti(expect("microns.nii", v, VOLUME), v, [250, 500, 1500], "micron")
nifti(expect("metres.nii", v, VOLUME), v, [25e-5, 5e-4, 15e-4], "meter")
nifti(expect("no-unit.nii", v, notice="no unit"), v, unit="unknown")
nifti(expect("movie.nii.gz", movie, VOLUME, 2), movie)
nifti(expect("film.nii", v, MM, 5), v[:, None])
nifti(expect("upright.nii", a, [1.5, 0.25]), a[:, None])
nifti(expect("pair.hdr", v, VOLUME), v, kind=nibabel.Nifti1Pair)
nifti(expect("packed.img.gz", v, VOLUME), v, kind=nibabel.Nifti2Pair)
nifti(refuse("vectors.nii", "channel1"), movie[:, None])
expect("vectors.nii#channel1", movie[1], VOLUME)
expect("scaled.nii", nibabel.load(nifti(expect("scaled.nii", v), v * 1e-9, dtype="i2")).get_fdata().T, VOLUME)
nibabel.save(nibabel.AnalyzeImage(v.T, np.eye(4)), expect("analyze.hdr", v))


def mdf(path, data, **fields):
    with h5py.File(path, "w") as file:
        file.update({"version": "2.1.0", "study/name": "Vials ü", "experiment/subject": "phantom"})
        file.update({"tracer/name": ["Resovist"], "scanner/name": "FFP", "acquisition/startTime": "2024-02-29T10:00:00"})
        file["reconstruction/data"] = data
        file.update({f"reconstruction/{name}": value for name, value in fields.items()})


GRID = dict(size=[10, 6, 5], fieldOfView=[2.5e-3, 3e-3, 7.5e-3])
details = dict(study="Vials ü", subject="phantom", tracer="Resovist", scanner="FFP", date="2024-02-29")
mdf(expect("movie.mdf", movie, VOLUME, 2, details=details), movie.reshape(2, -1, 1), **GRID)
for order in map("".join, itertools.permutations("xyz")):
    axes = ["zyx".index(name) for name in order[::-1]]
    stored = v.transpose(axes)
    mdf(expect(f"{order}.mdf", stored, [VOLUME[axis] for axis in axes]), stored.reshape(1, -1, 1), order=order, **GRID)
mdf(expect("upright.mdf", a.T, [0.25, 0.5]), a.reshape(1, -1, 1), size=[10, 1, 6], fieldOfView=[2.5e-3, 0, 3e-3])
mdf(expect("no-extent.mdf", v), v.reshape(1, -1, 1).astype(">f8"), size=GRID["size"])
mdf(expect("complex.mdf", z, notice="complex"), z.reshape(1, -1, 1), size=[10, 6, 1])
positions = np.indices(v.shape).reshape(3, -1).T * VOLUME / 1000
mdf(expect("positions.mdf", v, VOLUME), v.reshape(1, -1, 1), positions=positions[:, ::-1])
mdf(refuse("channels.mdf", "channel1"), movie.reshape(2, -1).T[None], **GRID)
expect("channels.mdf#1", movie[1], VOLUME)
mdf(refuse("wrong-size.mdf", "does not match"), v.reshape(1, -1, 1), size=[10, 6, 4])
with h5py.File(expect("plain.h5", v), "w") as file:
    file.create_dataset("scan/image", data=v, compression="gzip", shuffle=True, fletcher32=True)
with h5py.File(expect("gzip.h5", a), "w") as file:
    file.create_dataset("image", data=a, compression="gzip")
with h5py.File(refuse("claims-too-much.h5", "too large"), "w") as file:
    file.create_dataset("image", (50000, 50000), "f4", chunks=True)

finish()
