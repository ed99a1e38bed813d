import { group, sort } from 'd3-array';
import { areaIntervalOf, areaOf, type CurvePoint, type Decay, decayOf } from '../measure/iron/half-life.ts';
import { curvePointOf } from '../measure/iron/rows.ts';
import { curveQuantity, withZeros } from '../measure/iron/time-curve.ts';
import type { Experiment, ExperimentSubject } from './experiment.ts';
import { againstControl, type Comparison, withHolm } from './groups.ts';

/** One region of one subject through time. Its times are in hours. */
export interface SubjectCurve {
  readonly subject: ExperimentSubject;
  readonly region: Experiment['regions'][number];
  readonly decay: Decay;
  /** These two are null without iron. */
  readonly areaUgHours: number | null;
  readonly areaInterval: readonly [number, number] | null;
  /** The first and the last time point, or for a time series its first and last frame. */
  readonly spanHours: readonly [number, number];
}

export const CURVE_MEASURES = { halfLife: 'Half-life', area: 'Area' } as const;
export type CurveTest = Comparison & Pick<SubjectCurve, 'region'> & { readonly measure: keyof typeof CURVE_MEASURES };

/** A subject's scans make its curve. With only one scan, the frames of that scan do. */
function curveOf(
  { rows, readings }: Experiment,
  subject: ExperimentSubject,
  region: SubjectCurve['region'],
): SubjectCurve[] {
  const own = readings.filter(
    (each) => each.subjectId === subject.id && each.regionId === region.id && each.courseHours !== null,
  );
  const frames = rows.filter(
    (row) => row.scan === own.at(0)?.scan && row.regionId === region.id && row.seconds !== null,
  );
  const timed =
    own.length > 1
      ? own.map((row) => ({ row, hours: Number(row.courseHours), point: Number(row.pointHours) }))
      : withZeros(frames).map((row) => ({ row, hours: Number(row.seconds) / 3600, point: Number(row.seconds) / 3600 }));
  const quantity = curveQuantity(timed.map(({ row }) => row));
  const measured = sort(
    timed.filter(({ row }) => row.counted[quantity] !== null),
    ({ hours }) => hours,
  );
  if (measured.length < 2) return [];
  const points: CurvePoint[] = measured.map(({ row, hours }) => curvePointOf(row, quantity, hours));
  const isIron = quantity === 'iron';
  return [
    {
      subject,
      region,
      decay: decayOf(points),
      areaUgHours: isIron ? areaOf(points) : null,
      areaInterval: isIron ? areaIntervalOf(points) : null,
      spanHours: [measured[0].point, measured[measured.length - 1].point],
    },
  ];
}

/** By region and subject. */
export function curvesOf(experiment: Experiment): SubjectCurve[] {
  return experiment.regions.flatMap((region) =>
    experiment.subjects.flatMap((subject) => curveOf(experiment, subject, region)),
  );
}

/** Leaving out the animals that have no half-life would bias a test, and areas over different spans do not compare. */
function measuresOf(curves: readonly SubjectCurve[]): Record<CurveTest['measure'], number[] | null> {
  const halfLives = curves.flatMap(({ decay }) => ('value' in decay ? decay.value : []));
  const areas = curves.flatMap(({ areaUgHours, spanHours }) =>
    String(spanHours) === String(curves[0].spanHours) ? (areaUgHours ?? []) : [],
  );
  return {
    halfLife: halfLives.length === curves.length ? halfLives : null,
    area: areas.length === curves.length ? areas : null,
  };
}

/** Compares whole curves through one number for each animal. Holm's correction is over the groups. */
export function testCurves(curves: readonly SubjectCurve[]): CurveTest[] {
  return [...group(curves, ({ region }) => region.id).values()].flatMap((own) =>
    (Object.entries(measuresOf(own)) as [CurveTest['measure'], number[] | null][]).flatMap(([measure, numbers]) => {
      if (!numbers) return [];
      const samples = [...group(own.keys(), (nth) => own[nth].subject.group.id).values()].map((members) => ({
        group: own[members[0]].subject.group,
        values: members.map((nth) => ({ value: numbers[nth], isBelowLimit: false })),
      }));
      return withHolm(againstControl(samples)).map((test) => ({ ...test, measure, region: own[0].region }));
    }),
  );
}
