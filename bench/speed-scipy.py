"""POCS and Lucy-Richardson on scipy.fft, in float32 on all cores, as a yardstick.

usage: speed-scipy.py METHOD ITERATIONS IMAGE.npy PSF.npy OUT.npy
Prints the seconds that the method took, without Python's start or the files.
"""

import sys
import time

import numpy as np
from scipy import fft


def extend(image):
    """The image with its border replicated and faded, padded to a fast size, and where the field of view lies."""
    extended = np.pad(image, [(n // 2, n // 2) for n in image.shape], mode="edge")
    for axis, n in enumerate(image.shape):
        margin = n // 2
        position = np.arange(-margin, n + margin)
        outside = np.maximum(0, np.maximum(-position, position - (n - 1)))
        taper = np.cos(np.pi / 2 * outside / (margin + 1)) ** 2
        extended *= taper.astype(np.float32).reshape([-1 if a == axis else 1 for a in range(image.ndim)])
    padding = [(0, fft.next_fast_len(n, real=True) - n) for n in extended.shape]
    return np.pad(extended, padding), tuple(slice(n // 2, n // 2 + n) for n in image.shape)


def pocs(image, _psf, iterations):
    extended, view = extend(image / np.abs(image).max())
    spectrum = fft.rfftn(extended)
    magnitude = np.abs(spectrum)
    phase = np.divide(spectrum, magnitude, out=np.ones_like(spectrum), where=magnitude > 0)
    inside = extended[view].copy()
    padded = np.zeros_like(extended)
    for done in range(iterations):
        if done > 0:
            spectrum = fft.rfftn(padded)
            np.multiply(np.abs(spectrum, out=magnitude), phase, out=spectrum)
            inside = fft.irfftn(spectrum, padded.shape, overwrite_x=True)[view]
        np.maximum(inside - np.float32(0.02) * np.abs(inside).mean(), 0, out=padded[view])
    return padded[view] * (np.maximum(image, 0).sum() / padded.sum())


def lucy_richardson(image, psf, iterations):
    scan, view = extend(np.maximum(image, 0) / image.max())
    transfer = fft.rfftn(fft.ifftshift(psf))
    adjoint = transfer.conj()

    def filtered(values, response):
        spectrum = fft.rfftn(values)
        spectrum *= response
        return fft.irfftn(spectrum, scan.shape, overwrite_x=True)

    estimate = np.full_like(scan, scan.mean())
    previous, change, momentum = estimate.copy(), np.zeros_like(scan), 0.0
    for _ in range(iterations):
        ahead = np.subtract(estimate, previous, out=previous)
        ahead *= momentum
        ahead += estimate
        np.maximum(ahead, 0, out=ahead)
        ratio = filtered(ahead, transfer)
        np.divide(scan, np.maximum(ratio, 1e-6, out=ratio), out=ratio)
        corrected = filtered(ratio, adjoint)
        corrected *= ahead
        corrected[corrected < 1e-15] = 0
        step = np.subtract(corrected, ahead, out=ahead)
        # einsum, as BLAS would leave threads spinning on the cores that the transforms need.
        agreement, energy = (float(np.einsum("i,i", a.ravel(), change.ravel())) for a in (step, change))
        momentum = min(max(agreement / energy, 0.0), 1.0) if energy > 0 else 0.0
        previous, estimate, change = estimate, corrected, step
    return estimate[view] * image.max()


def main(method, iterations, image_path, psf_path, out_path):
    image, psf = np.load(image_path), np.load(psf_path)
    with fft.set_workers(-1):
        start = time.perf_counter()
        result = {"pocs": pocs, "lucy-richardson": lucy_richardson}[method](image, psf, int(iterations))
        print(time.perf_counter() - start)
    assert result.dtype == np.float32
    np.save(out_path, result)


main(*sys.argv[1:])
