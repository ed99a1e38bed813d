"""Writes the raw MDF files beside it, with NumPy and h5py alone. The phantom is that of ../point-scan.ts."""

from pathlib import Path

import h5py
import numpy as np

GRADIENT = np.diag([-4.8, 2.4, 2.4])
SAMPLES, FREQUENCY, STRENGTH, PHASE, SATURATION = 48, 10e3, 0.015, -1.1, 0.004
SOURCES = [((0, 0, -11e-3), 1), ((1e-3, 0, 9e-3), 0.6)]

random = np.random.default_rng(0)
centres = random.permutation([(x, 0, z) for x in (-1, 0, 1) for z in range(-30, 31, 5)]) * 1e-3
offsets = -centres @ GRADIENT
drive = np.outer(STRENGTH * np.sin(2 * np.pi * np.arange(SAMPLES) / SAMPLES + PHASE), (0, 0, 1))

moment = 0
for place, amount in SOURCES:
    field = GRADIENT @ place + offsets[:, None] + drive
    size = np.linalg.norm(field, axis=-1)
    moment = moment + amount * (1 / np.tanh(size / SATURATION) - SATURATION / size) * field[..., 2] / size

k = np.arange(SAMPLES // 2 + 1)
receiver = (k > 1) * 3 * np.exp(-0.05j * k) / (1 + 1j * k / 8)
spectrum = np.fft.rfft(moment) * 1j * k * receiver


def write(name, measurement, receiver_fields):
    periods = len(centres)
    groups = {
        "scanner": {"topology": np.bytes_("FFP")},
        "acquisition": {"gradient": np.tile(GRADIENT, (periods, 1, 1, 1)), "offsetField": offsets[:, None]},
        "acquisition/drivefield": {
            "baseFrequency": FREQUENCY * SAMPLES,
            "cycle": 1 / FREQUENCY,
            "divider": [[SAMPLES]],
            "phase": np.full((periods, 1, 1), PHASE),
            "strength": np.full((periods, 1, 1), STRENGTH),
            "waveform": [["sine"]],
        },
        "acquisition/receiver": {"numSamplingPoints": SAMPLES, "transferFunction": [receiver], **receiver_fields},
        "measurement": measurement,
    }
    with h5py.File(Path(__file__).with_name(f"{name}.mdf"), "w") as file:
        file["version"] = "2.1.0"
        for group, fields in groups.items():
            for key, value in fields.items():
                file.create_dataset(f"{group}/{key}", data=value, compression="gzip" if key == "data" else None)


signal = np.fft.irfft(spectrum)[:, None]
factor = abs(signal).max() / 20000
background = random.uniform(-9000, 9000, signal.shape)
counts = np.stack([background, signal / factor + background], axis=-1).round().astype(">i2")
write(
    "integers",
    {"data": counts, "isFastFrameAxis": True, "isBackgroundFrame": [True, False]},
    {"dataConversionFactor": [[factor, 0.5]]},
)
write(
    "spectra",
    {
        "data": -spectrum[None, :, None, 2:23].astype("c8"),
        "isFourierTransformed": np.int8(1),
        "isFrequencySelection": np.int8(1),
        "frequencySelection": k[2:23] + 1,
    },
    {},
)
