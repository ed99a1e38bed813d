import { analyseStudy, type ScanAnalysis as AnalysedScan } from '../core/analysis/analyse-study.ts';
import { MemoryStore } from '../core/analysis/memory-store.ts';
import type { AnalysedImage } from '../core/analysis/scan-input.ts';
import { stepsOnEngine } from '../core/analysis/steps.ts';
import { unitOf } from '../core/image/image.ts';
import type { IronRow } from '../core/measure/iron/rows.ts';
import { trustOf } from '../core/measure/measured-image.ts';
import { warningSentence } from '../core/measure/vials/flags.ts';
import type { VialTable } from '../core/measure/vials/vial-table.ts';
import { NOT_SEEN } from '../core/measure/vials/vial-text.ts';
import { psfCaution } from '../core/methods/table.ts';
import { imageKey } from '../core/study/image-ref.ts';
import { loadEngine } from '../workers/engine.ts';
import { parseArgument } from './scan.ts';
import { givenStudySchema, recordsOf } from './study.ts';
import type { IronReading, ScanAnalysis, Study, StudyAnalysis, VialWidth, Warning } from './types.ts';

function vialsOf(tables: readonly VialTable[], row: number): VialWidth[] {
  return tables.flatMap(({ vials, rows }, line) =>
    rows[row].cells.map(({ along, warnings }, nth) => ({
      number: vials[nth].number,
      line,
      fwhm: along?.fwhm ?? null,
      uncertainty: along?.uncertainty ?? null,
      status: along?.status ?? NOT_SEEN,
      warnings: warnings.map((kind) => ({ kind, message: warningSentence(kind) })),
    })),
  );
}

function warningsOf(image: AnalysedImage): Warning[] {
  const { result, judgementProblem } = image;
  const caution = result && psfCaution(result.recipe.method, result.outcome);
  return [
    ...(trustOf(image)?.warnings.map(({ kind, message }) => ({ kind, message })) ?? []),
    ...(caution ? [{ kind: `${caution.kind}-psf`, message: caution.reason }] : []),
    ...(judgementProblem ? [{ kind: 'not-judged', message: judgementProblem }] : []),
  ];
}

function scanAnalysisOf({ scan, input, measurements }: AnalysedScan): ScanAnalysis {
  const images = input.images.flatMap((image, row) => {
    if (image.ref.kind === 'truth') return [];
    return {
      name: image.ref.kind === 'imported' ? image.label : image.key,
      data: image.image.data,
      vials: vialsOf(measurements.lines, row),
      scores: image.scores,
      warnings: warningsOf(image),
    };
  });
  return {
    name: scan.name,
    frame: scan.analysis.frame,
    unit: unitOf(input.images[0].image),
    images,
    skipped: input.skipped.map(({ ref, reason }) => ({ name: imageKey(ref), reason })),
  };
}

function readingOf(row: IronRow, scanIds: readonly string[]): IronReading {
  const { frame, day, signal, ironUg, uncertaintyUg, detectionLimitUg, cells, percentOfFirst, warnings } = row;
  return {
    scan: scanIds.indexOf(row.scan),
    frame,
    sample: row.region,
    day,
    hours: row.hours,
    seconds: row.seconds,
    signal,
    ironUg,
    uncertaintyUg,
    detectionLimitUg,
    belowLimit: row.isBelowLimit,
    cells,
    percentOfFirst,
    warnings,
  };
}

export async function analysisFor(described: Study): Promise<StudyAnalysis> {
  const given = parseArgument(givenStudySchema, described, 'study');
  const store = new MemoryStore();
  const { study, scanIds } = recordsOf(store, given);
  const request = { scanIds, methodsToRun: 'measured', resamples: given.resampling } as const;
  const { scans, iron } = await analyseStudy(study, store, stepsOnEngine(await loadEngine()), request);
  return { scans: scans.map(scanAnalysisOf), iron: iron.rows.map((row) => readingOf(row, scanIds)) };
}
