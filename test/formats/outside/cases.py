"""What every generator of test files shares: seeded values, and the list of what each file should read as."""
import json
import sys
from pathlib import Path

import numpy as np

folder = Path(sys.argv[1])
folder.mkdir(parents=True, exist_ok=True)
random = np.random.default_rng(4)
expected = {}


def values(shape, dtype="f4"):
    """Random values that reach across the type's range."""
    dtype = np.dtype(dtype)
    if dtype.kind in "iu":
        limits = np.iinfo(dtype)
        return random.integers(max(limits.min, -(2**40)), min(limits.max, 2**40), shape, endpoint=True).astype(dtype)
    if dtype.kind == "b":
        return random.random(shape) > 0.5
    real = random.normal(20, 100, shape)
    return (real + 1j * random.normal(0, 50, shape) if dtype.kind == "c" else real).astype(dtype)


def expect(name, array, spacing=None, frames=1, **more):
    """`array` is frames, slices, rows, columns. Gives the path to write to."""
    array = np.abs(array) if np.iscomplexobj(array) else np.asarray(array)
    shape = array.shape[1:] if frames > 1 else array.shape
    data = array.astype("f8").ravel().tolist()
    expected[name] = dict(shape=shape, spacing=spacing, frames=frames, data=data, **more)
    return str(folder / name.split("#")[0])


def refuse(name, why):
    expected[name] = dict(refused=why)
    return str(folder / name.split("#")[0])


def finish():
    (folder / "expected.json").write_text(json.dumps(expected))
