import { formatFixed } from '../../display/numbers.ts';
import type { Curve, Plot } from '../../display/plot.ts';
import type { Vessel } from '../../study/annotations.ts';
import { csvOf } from '../csv.ts';
import type { ObjectPsf } from '../objects/object-psf.ts';
import { type Cell, EMPTY_CELL, numberCell, numberColumns, textColumns, type TextTable } from '../text-table.ts';
import { diameterStenosisOf, type VesselGrade, type VesselProblem } from './vessel-grade.ts';

/** A vessel that the user has marked, with its grade. */
export interface GradedVessel extends VesselGrade {
  readonly mark: Vessel;
  readonly unit: string;
  readonly psfOrigin: ObjectPsf['origin'];
  /** It lies in one frame of a time series. */
  readonly isOfSeries: boolean;
}

const PROBLEMS: Readonly<Record<VesselProblem, string>> = {
  thinScan: 'The scan has fewer than 4 pixels along one axis, so no tube can be fitted to it.',
  outside: 'A point of the centreline lies outside the scan. Move it onto the vessel.',
  noVessel:
    'No vessel stands out from the noise along this path. Move its points onto the vessel, and add one at each sharp bend.',
  short: 'The vessel is too short beside the blur to show a healthy stretch and a lesion. Mark a longer stretch of it.',
  saturated:
    'The vessel is cut off at the scan’s highest value, so its tracer is not known. Scan with less gain or less iron.',
  runsOut:
    'The vessel runs out of the field along the drive axis, where the scanner loses each line’s level. Scan a longer field, or turn the vessel across that axis.',
  branch:
    'A branch or other tracer is too near, and its blur could pass for the lumen or hide a narrowing. Grade a stretch farther from it.',
  atEnd:
    'The narrowing lies at an end of the centreline, with no healthy stretch beyond it. Move that end farther along the vessel.',
  uneven:
    'The tracer is uneven along the vessel, so there is no healthy level to compare with. The vessel may be partly filled, or have branches. Grade a shorter stretch, or a frame in which it is full.',
  blur: 'The blur and the noise hide the lesion: a short, tight one cannot be told from a longer, milder one, or from none. Give a scan of a point source, or scan with a stronger gradient or more tracer.',
};

const percent = (share: number): string => formatFixed(100 * share, 0);
const lengthText = (length: number, unit: string): string => `${formatFixed(length, 1)} ${unit}`;
/** The ends are rounded outwards, so that the interval still holds. */
const intervalText = ([low, high]: readonly number[]): string =>
  `${Math.floor(100 * low)} to ${Math.ceil(100 * high)} %`;

export const vesselName = ({ mark }: Pick<GradedVessel, 'mark'>): string => mark.name.trim() || 'Vessel';

/** The answer, in a sentence or two. */
export function gradeText({ areaStenosis, interval, lesion, problem, resolvedLength, unit }: GradedVessel): string {
  if (problem || areaStenosis === null) return `No stenosis is graded. ${PROBLEMS[problem ?? 'blur']}`;
  if (!lesion)
    return `No stenosis was found. One that is ${lengthText(resolvedLength ?? 0, unit)} long or longer would have shown unless it is under ${Math.ceil(100 * interval[1])} % by area.`;
  const place = `${lengthText(lesion.position, unit)} along the vessel, and is ${lengthText(lesion.length, unit)} long`;
  const diameter = `For a round lumen, that is a diameter stenosis of ${percent(diameterStenosisOf(areaStenosis))} %.`;
  return `The area stenosis is ${percent(areaStenosis)} % (95 % interval: ${intervalText(interval)}). ${diameter} The lesion lies ${place}.`;
}

/** Why there is no grade, and what else the reader must know of one. */
export function vesselWarnings(vessel: GradedVessel): string[] {
  const { problem, otherLesions, junctions, unit, psfOrigin, isOfSeries } = vessel;
  if (problem) return [PROBLEMS[problem]];
  const places = junctions.toSorted((a, b) => a - b).map((position) => lengthText(position, unit));
  return [
    ...otherLesions.map(({ depth, position }) => {
      const change = `${depth > 0 ? 'narrows' : 'widens'} by about ${percent(Math.abs(depth))} % of its area`;
      return `The vessel also ${change} at ${lengthText(position, unit)}.`;
    }),
    ...(places.length > 0
      ? [`Other tracer joins the vessel at ${places.join(' and ')}, where a narrowing could be missed.`]
      : []),
    ...(psfOrigin === 'scan'
      ? ['The blur was fitted along with the vessel. A scan of a point source would make the grade surer.']
      : []),
    ...(isOfSeries
      ? ['This is one frame of a time series. The grade holds only if the tracer fills the vessel evenly in it.']
      : []),
  ];
}

const METHOD =
  'Area stenosis is 1 − least tracer per unit length / that of the healthy vessel, from a blurred tube that was fitted to the scan.';

/** A row for each vessel. */
export function vesselTable(vessels: readonly GradedVessel[]): TextTable {
  const unit = vessels.at(0)?.unit ?? 'mm';
  const shareCell = (share: number): Cell => ({ text: `${percent(share)} %`, value: 100 * share });
  const lengthCell = (length?: number): Cell => numberCell(length, (value) => formatFixed(value, 1));
  const rows = vessels.map((vessel) => {
    const { areaStenosis, interval, lesion } = vessel;
    const numbers =
      areaStenosis === null
        ? [{ text: 'not graded', muted: true, hint: gradeText(vessel) }, EMPTY_CELL, EMPTY_CELL, EMPTY_CELL, EMPTY_CELL]
        : [
            shareCell(areaStenosis),
            { text: intervalText(interval) },
            shareCell(diameterStenosisOf(areaStenosis)),
            lengthCell(lesion?.position),
            lengthCell(lesion?.length),
          ];
    return { cells: [{ text: vesselName(vessel) }, ...numbers], warnings: vesselWarnings(vessel) };
  });
  return {
    title: 'Stenosis',
    columns: [
      ...textColumns('Vessel'),
      ...numberColumns('Area stenosis', '95 % interval', 'Diameter stenosis', `At (${unit})`, `Length (${unit})`),
    ],
    rows,
    notes: [
      METHOD,
      'The diameter stenosis is that of a round lumen. A flat channel loses as much width as it does area.',
    ],
  };
}

/** A row for each vessel, with the ends of its intervals as numbers. */
export function vesselCsv(vessels: readonly GradedVessel[]): string {
  const unit = vessels.at(0)?.unit ?? 'mm';
  const withEnds = (name: string): string[] => [`${name} (%)`, `${name}, low (%)`, `${name}, high (%)`];
  const header = [
    'Vessel',
    ...withEnds('Area stenosis'),
    ...withEnds('Diameter stenosis'),
    `Lesion position (${unit})`,
    `Lesion length (${unit})`,
    'Warnings',
  ];
  const rows = vessels.map((vessel) => {
    const { areaStenosis, interval, lesion } = vessel;
    const areas = areaStenosis === null ? [NaN, NaN, NaN] : [areaStenosis, ...interval];
    const percents = [...areas, ...areas.map(diameterStenosisOf)].map((share) => 100 * share);
    const graded = areaStenosis === null ? null : lesion;
    return [vesselName(vessel), ...percents, graded?.position, graded?.length, vesselWarnings(vessel).join(' ')];
  });
  return csvOf([header, ...rows]);
}

/** The tracer per unit length along a vessel. The fitted lesion is drawn only where it gave a grade. */
export function vesselPlot({ profile, lesion, areaStenosis, junctions, unit }: GradedVessel): Plot | null {
  if (!profile) return null;
  const { free, positions, fitted, healthy } = profile;
  const inPercent = (shares: readonly number[]): number[] => shares.map((share) => 100 * share);
  const ofFit: Curve[] = [
    { label: 'Fitted lumen', colour: '#d55e00', x: positions, y: inPercent(fitted) },
    { label: 'Healthy level', colour: '#777777', x: positions, y: inPercent(healthy), style: 'dashed' },
  ];
  const markers = [
    ...junctions.map((x) => ({ x, label: 'Branch' })),
    ...(lesion && areaStenosis !== null ? [{ x: lesion.position, label: 'Lesion' }] : []),
  ];
  return {
    xLabel: `Position along the vessel (${unit})`,
    yLabel: 'Tracer per unit length (%)',
    curves: [
      {
        label: 'Measured',
        colour: '#0072b2',
        x: free.positions,
        y: inPercent(free.amounts),
        style: areaStenosis === null ? 'line-points' : 'points',
      },
      ...(areaStenosis === null ? [] : ofFit),
    ],
    startsAtZero: true,
    markers: markers
      .filter(({ x }) => x >= positions[0] && x <= positions[positions.length - 1])
      .sort((a, b) => a.x - b.x),
  };
}
