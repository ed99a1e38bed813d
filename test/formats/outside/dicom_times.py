"""DICOM files and series with each of the clocks that scanners keep, and with what is not time but looks like it."""
import numpy as np

from cases import expect, finish, refuse, values
from dicom_writing import MM, at, item, save, series

v = values((12, 6, 10), "i2")
a, four = v[0], v[:4]
VOLUME = [1.5, *MM]
STUDY = dict(StudyDate="20240330", StudyTime="233000")


def moment(name, date, time, **elements):
    save(expect(f"moment-{name}", a, MM, details=dict(date=date, time=time)), a, **elements)


moment("acquired", "2024-03-31", "08:15:30.250", AcquisitionDate="20240331", AcquisitionTime="081530.25", **STUDY)
moment("date-time", "2024-03-31", "08:15:00-05:30", AcquisitionDateTime="202403310815-0530")
moment("zone", "2024-03-30", "23:30:00+01:00", TimezoneOffsetFromUTC="+0100", **STUDY)
moment("series", "2024-03-30", "23:40:00", SeriesTime="234000", **STUDY)
moment("next-day", "2024-03-31", "00:20:00", AcquisitionTime="002000", **STUDY)
moment("skew", "2024-03-30", "23:28:00", AcquisitionTime="232800", **STUDY)
moment("content", "2024-03-30", "23:45:00", ContentDate="20240330", ContentTime="234500", **STUDY)
moment("derived", "2024-03-30", "23:30:00", ImageType=["DERIVED"], ContentDate="20250101", ContentTime="1200", **STUDY)
moment("midnight", "2024-03-30", None, StudyDate="20240330", StudyTime="000000", ContentTime="000000.000")
moment("since-1970", "2023-04-04", "12:14:06.427+00:00", StudyDate="20230404", ContentTime="1680610446.4270303")
moment("since-1970-west", "2023-04-03", "23:14:06-13:00", StudyDate="20230403", ContentTime="1680610446")
moment("since-1970-zone", "2023-04-04", "05:14:06-07:00", TimezoneOffsetFromUTC="-0700", ContentTime="1680610446")
moment("placeholder", None, None, StudyDate="19000101")
injected = dict(injection=dict(date="2024-03-30", time="23:50:00"))
save(expect("injected", a, MM, details=injected), a, AcquisitionTime="001000", ContrastBolusStartTime="2350", **STUDY)


def frames(name, seconds, each, **details):
    """Four images of one position, with no numbers that would give their order."""
    timing = dict(frameSeconds=seconds) if np.isscalar(seconds) else dict(frameTimesSeconds=seconds)
    series(expect(name, four, MM, 4, details={**timing, **details}), four, lambda i: at(0, **each(i)))


NIGHT = ["234000", "235000", "000000", "003000"]
NIGHT_SECONDS = [0, 600, 1200, 3000]
frames("night-unnumbered", NIGHT_SECONDS, lambda i: dict(AcquisitionTime=NIGHT[i], **STUDY), time="23:40:00")
frames("night-undated", NIGHT_SECONDS, lambda i: dict(AcquisitionTime=NIGHT[i], InstanceNumber=i))
frames(
    "night-one-date",
    NIGHT_SECONDS,
    lambda i: dict(AcquisitionDate="20240330", AcquisitionTime=NIGHT[i], InstanceNumber=i),
)
frames("night-dated", NIGHT_SECONDS, lambda i: dict(AcquisitionDate=f"2024033{i // 2}", AcquisitionTime=NIGHT[i]))
frames("night-content", NIGHT_SECONDS, lambda i: dict(AcquisitionTime="234000", ContentTime=NIGHT[i]))
frames("long-day", 7 * 3600, lambda i: dict(AcquisitionDate="20240330", AcquisitionTime=f"{1 + 7 * i:02}"))
SPRING = ["0140+0100", "0150+0100", "0300+0200", "0310+0200"]
frames("clocks-go-forward", 600, lambda i: dict(AcquisitionDateTime="20240331" + SPRING[i]), time="01:40:00+01:00")
AUTUMN = [("0240", "+0200"), ("0250", "+0200"), ("0200", "+0100"), ("0210", "+0100")]
frames("zone-changes", 600, lambda i: dict(AcquisitionTime=AUTUMN[i][0], TimezoneOffsetFromUTC=AUTUMN[i][1]))
frames("frames-since-1970", [0, 1.5, 6, 13.5], lambda i: dict(ContentTime=str(1680610446 + 1.5 * i * i)))
frames("reference", [0, 1, 4, 9], lambda i: dict(FrameReferenceTime=500 + 1000 * i * i))
PLANNED = dict(TemporalResolution=1500)
frames(
    "rounded", 1.5, lambda i: dict(TemporalPositionIdentifier=i + 1, AcquisitionTime=f"10000{int(1.5 * i)}", **PLANNED)
)
frames(
    "paused",
    [0, 1, 3, 60],
    lambda i: dict(
        TemporalPositionIdentifier=i + 1, AcquisitionTime=["100000", "100001", "100003", "100100"][i], **PLANNED
    ),
)

UNEVEN = dict(frameTimesSeconds=[0, 1, 3, 7])
save(expect("vector", four, MM, 4, details=UNEVEN), four, FrameTimeVector=[0, 1000, 2000, 4000])
save(expect("vector-without-zero", four, MM, 4, details=UNEVEN), four, FrameTimeVector=[1000, 2000, 4000])
phases = [
    item(ActualFrameDuration=1000, PauseBetweenFrames=500, PhaseDelay=2000, NumberOfFramesInPhase=2),
    item(ActualFrameDuration=5000, PauseBetweenFrames=0, PhaseDelay=10000, NumberOfFramesInPhase=2),
]
phased = dict(PhaseInformationSequence=phases, PhaseVector=[1, 1, 2, 2], TimeSliceVector=[1, 2, 1, 2])
save(expect("phases", four, MM, 4, details=dict(frameTimesSeconds=[0, 1.5, 12.5, 17.5])), four, **phased)
heads = dict(phased, PhaseVector=[1, 1, 2, 2] * 2, TimeSliceVector=[1, 2] * 4, DetectorVector=[1] * 4 + [2] * 4)
save(refuse("detectors", '"detector1"'), v[:8], **heads)
expect("detectors#detector2", v[4:8], MM, 4)

movie = v.reshape(3, 4, 6, 10)
CLOCKS = dict(
    index=lambda i: dict(TemporalPositionIdentifier=i // 4 + 1),
    volumes=lambda i: dict(AcquisitionTime=f"1000{2 * (i // 4):02}"),
    slices=lambda i: dict(AcquisitionTime=f"1000{i:02}"),
    numbers=lambda i: dict(InstanceNumber=i),
)
for name, clock in CLOCKS.items():
    path = expect(f"stopped-{name}", movie[:2], VOLUME, 2, notice="3 of 4 slices")
    series(path, v[:11], lambda i: at(1.5 * (i % 4), **clock(i)))
    for lost in [4, 5, 7]:
        kept = np.delete(np.arange(12), lost)
        path = refuse(f"lost-{name}-{lost}", "missing or doubled")
        series(path, v[kept], lambda n: at(1.5 * (kept[n] % 4), **clock(int(kept[n]))))

for name, echo in dict(numbers=lambda e: dict(EchoNumbers=e + 1), times=lambda e: dict(EchoTime=3 + 10 * e)).items():
    series(refuse(f"echo-{name}", '"echo1"'), v, lambda i: at(1.5 * (i % 4), **echo(i // 4)))
    expect(f"echo-{name}#echo3", movie[2], VOLUME)
series(expect("echo-by-slice", v, VOLUME), v, lambda i: at(1.5 * i, EchoTime=3 + i / 100))

for name, patient in dict(names=lambda p: dict(PatientName=f"M{p}"), ids=lambda p: dict(PatientID=f"M{p}")).items():
    series(refuse(f"patients-{name}", '2 DICOM series: "M'), v[:8], lambda i: at(1.5 * (i % 4), **patient(i // 4)))
    expect(f"patients-{name}#M1", movie[1], VOLUME, details=dict(subject="M1"))
series(
    expect("one-patient", v, VOLUME),
    v,
    lambda i: at(1.5 * i, PatientID="7", PatientName=["Red^Ear", "red^ear^^"][i % 2]),
)

for term, codec, subject in [
    ("ISO_IR 149", "euc_kr", "모형"),
    ("ISO_IR 58", "gb2312", "幻影"),
    ("ISO IR 144", "iso8859_5", "Фантом"),
]:
    path = save(
        expect(term, a, MM, details=dict(subject=subject)), a, SpecificCharacterSet="X" * 10, PatientName="Y" * 6
    )
    with open(path, "r+b") as file:
        stored = (
            file.read().replace(b"X" * 10, term.encode().ljust(10)).replace(b"Y" * 6, subject.encode(codec).ljust(6))
        )
        file.seek(0)
        file.write(stored)

finish()
