"""Spreadsheets and tables as people make them, and the times that OME-TIFF and MDF files keep."""
import datetime
import itertools

import h5py
import numpy as np
import openpyxl
import tifffile
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from cases import expect, finish, folder, random, refuse, values

a = np.round(np.abs(values((6, 7), "f8")), 2)
image = a.tolist()


def text(path, rows, separator=","):
    with open(path, "w") as file:
        file.writelines(separator.join(map(str, row)) + "\n" for row in rows)


def sheet(path, rows, formats={}, epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    for cells, code in formats.items():
        for cell in np.ravel(book.active[cells]):
            cell.number_format = code
    book.save(path)


labelled = [[f"row {n}", *row] for n, row in enumerate(image)]
both = np.vstack([a, a.sum(0)])
TOTALS = {
    "total": [*labelled, ["Total", *a.sum(0)]],
    "statistics": [*labelled, ["Sum:", *a.sum(0)], ["Mean", *a.mean(0)], ["SD", *a.std(0)]],
    "other-language": [*labelled, ["Gesamt", *a.sum(0)]],
    "bare": [*image, a.sum(0).round(1).tolist()],
    "bare-mean": [*image, a.mean(0).tolist()],
    "label-after": [*image, [*a.sum(0), "total"]],
    "above": [["Total", *a.sum(0)], *labelled],
    "column": [[*"ABCDEFG", "Max"], *np.column_stack([a, a.max(1)]).tolist()],
    "both": np.column_stack([both, both.sum(1)]).tolist(),
}
for name, rows in TOTALS.items():
    text(expect(f"totals-{name}.csv", a, notice="Left out"), rows)
    sheet(expect(f"totals-{name}.xlsx", a, notice="Left out"), rows)
text(expect("numbered-labels.tsv", a), labelled, "\t")
rods = np.tile(a[0], (6, 1))
text(expect("rods.csv", rods), rods)
bar = np.vstack([np.zeros((4, 7)), rods[:2]])
text(expect("bar.csv", bar), bar)

for name, code in dict(
    built_in="mm-dd-yy", own="dd\\.mm\\.yyyy", month="mmm", clock="[h]:mm", language="[$-407]d/ mmm"
).items():
    sheet(refuse(f"date-{name}.xlsx", "line 4, column 6"), image, {"F4": code})
for name, code in dict(
    unit='0.0" days"', red="[Red]0.00", power="0.00E+00", escaped="0\\ \\m\\m", percent="0%"
).items():
    sheet(expect(f"format-{name}.xlsx", a), image, {"A1:G6": code})
sheet(
    refuse("date-1904.xlsx", "2026-01-05"),
    [*image[:3], [1, 2, datetime.date(2026, 1, 5), 4, 5, 6, 7]],
    epoch=CALENDAR_MAC_1904,
)
commas = [[str(value).replace(".", ",") for value in row] for row in image]
sheet(expect("commas.xlsx", a), commas)
sheet(expect("commas-and-numbers.xlsx", np.vstack([a, np.full(7, 1.234)])), [*commas, [1.234] * 7])

curve = a.ravel()[:12]
seconds = 7.5 * np.arange(12)
STEP = dict(abscissa=dict(unit="s", step=7.5))
start = datetime.datetime(2026, 1, 5, 23, 59, 30)
for name, code in dict(clock="h:mm:ss", minutes="mm:ss.0", elapsed="[s]").items():
    rows = [["Time (min)", "Signal"], *np.column_stack([seconds / 86400, curve]).tolist()]
    sheet(expect(f"curve-{name}.xlsx", curve[None], **STEP), rows, {"A2:A13": code})
moments = [start + datetime.timedelta(seconds=s) for s in seconds]
sheet(expect("curve-dated.xlsx", curve[None], **STEP), list(zip(moments, curve)))
text(expect("curve-dated.csv", curve[None], **STEP), zip(moments, curve))
text(
    expect("curve-clock.csv", curve[None], **STEP),
    [(f"0:{s // 60:02.0f}:{s % 60:04.1f}", y) for s, y in zip(seconds, curve)],
)
text(expect("curve-last.csv", curve[None], **STEP), [("Signal", "Time"), *zip(curve, moments)])
text(refuse("curve-empty.csv", "no table of numbers"), [(f"0:00:0{s}", "") for s in range(9)])
short = [(f"{s // 60:.0f}:{s % 60:04.1f}".replace(".", ","), str(y).replace(".", ",")) for s, y in zip(seconds, curve)]
text(expect("curve-short.csv", curve[None], **STEP), [("t (mm:ss)", "Signal"), *short], ";")
text(refuse("curve-ambiguous.csv", "minutes or hours"), [("Time", "Signal"), *short], ";")

points = [(round(0.5 * x - 1, 3), round(y / 3, 3), a[y, x]) for y, x in itertools.product(range(6), range(7))]
shuffled = [points[n] for n in random.permutation(len(points))]
text(expect("points.csv", a, notice="list of points"), points)
text(expect("points-shuffled.txt", a), shuffled, " ")
text(expect("points-mm.csv", a, [1.667 / 5, 0.5]), [("x (mm)", "y (mm)", "signal"), *points])
text(expect("points-cm.csv", a, [16.67 / 5, 5]), [("signal", "Y_cm", "X_cm"), *[row[::-1] for row in points]])
text(expect("points-z.csv", a), [("x", "y", "z"), *points])
text(expect("points-rows.csv", a.T), [("row", "column", "value"), *points])
text(expect("points-pandas.csv", a), [("", "x", "y", "value"), *[(n, *row) for n, row in enumerate(points)]])
text(refuse("points-two.csv", '"real"'), [("x", "y", "real", "imaginary"), *[(*row, -row[2]) for row in points]])
expect("points-two.csv#imaginary", -a)
sheet(expect("points.xlsx", a), [("x", "y", "value"), *points])
text(
    expect("points-volume.csv", np.stack([a, 2 * a])),
    [(x, y, z, (z + 1) * value) for z in range(2) for x, y, value in points],
)
text(refuse("points-missing.csv", "lacks 1 point"), points[:20] + points[21:])
text(refuse("points-repeated.csv", "line 3 comes again"), [*points, points[2]])
text(refuse("points-scattered.csv", "do not lie on a grid"), [("x", "y", "value"), *a.reshape(-1, 3)])
text(expect("three-columns.csv", a.reshape(-1, 3)), a.reshape(-1, 3))

movie = values((4, 6, 7))
for name, details, metadata in [
    ("step", dict(frameSeconds=90), dict(TimeIncrement=1.5, TimeIncrementUnit="min")),
    ("seconds", dict(frameSeconds=2), dict(TimeIncrement=2)),
    ("planes", dict(frameTimesSeconds=[0, 1, 3, 9]), dict(TimeIncrement=1, Plane=dict(DeltaT=[5, 6, 8, 14]))),
    ("dated", dict(date="2026-01-05", time="14:30:00"), dict(AcquisitionDate="2026-01-05T14:30:00")),
]:
    tifffile.imwrite(
        expect(f"{name}.ome.tif", movie, frames=4, details=details),
        movie,
        photometric="minisblack",
        metadata=dict(axes="TYX", **metadata),
    )

for name, details, fields in [
    (
        "old-name",
        dict(frameSeconds=0.5),
        {"reconstruction/_parameters/nAverages": 25, "reconstruction/_parameters/numAverages": 1},
    ),
    ("new-name", dict(frameSeconds=0.2), {"reconstruction/parameters/numAverages": 10}),
    (
        "version-1",
        dict(date="2020-07-23", time="10:05:00", injection=dict(time="10:00:00")),
        {"acquisition/time": "2020-07-23T10:05:00.000", "tracer/time": "2020-07-23T10:00:00"},
    ),
    ("placeholder", dict(date=None, time=None), {"acquisition/startTime": "1970-01-01T00:00:00"}),
]:
    with h5py.File(expect(f"{name}.mdf", movie, frames=4, details=details), "w") as file:
        file.update({"version": "2.1.0", "acquisition/drivefield/cycle": 0.02, "acquisition/numFrames": 100, **fields})
        file.update({"reconstruction/data": movie.reshape(4, -1, 1), "reconstruction/size": [7, 6, 1]})

for name in ["scan/acqp", "scan/method", "scan/pdata/1/2dseq", "scan/pdata/1/visu_pars", "subject"]:
    (folder / "bruker" / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / "bruker" / name).write_text("##TITLE=Parameter List\n1 2 3\n4 5 6\n")
for name in ["bruker", "bruker/scan", "bruker/scan/pdata/1/2dseq"]:
    refuse(name, "ParaVision")

finish()
