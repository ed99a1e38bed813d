import { axisNames, planeText } from '../../core/image/planes.ts';
import { driveAxisText, formatShape } from '../../core/image/image.ts';
import { placeText as placeOfGrid } from '../../core/image/place.ts';
import { alignmentText } from '../../core/overlay/alignment.ts';
import { transposeGrid } from '../../core/image/planes.ts';
import { textColumns, type TextTable } from '../../core/measure/text-table.ts';
import { METHODS } from '../../core/methods/table.ts';
import { activeParameters } from '../../core/parameters.ts';
import { RECONSTRUCTION_FIELDS, SIMULATION_FIELDS } from '../../core/scanner/settings.ts';
import type { Annotation, RegionShape } from '../../core/study/annotations.ts';
import { factsBlock, section, tableBlocks, type Block } from '../blocks.ts';
import type { ReportImage } from '../input.ts';
import { commandBlocks } from './commands.ts';
import { type MeasuredScan, type ResultImage } from './measured-scan.ts';
import { pointText } from './measurements.ts';
import { parameterTexts } from './methods.ts';

function fileFacts({ record, grid, anatomy, identity, frame }: MeasuredScan): Block[] {
  const { origin, geometry, sourceSha256 } = record;
  const inFile = geometry.transposed ? transposeGrid(origin.grid) : origin.grid;
  const isUsers = String(grid.spacingMm) !== String(inFile.spacingMm);
  const spacing = grid.spacingMm && `${formatShape(grid.spacingMm.map((step) => Number(step.toPrecision(7))))} mm`;
  return factsBlock([
    ['Subject', identity.subject],
    ['Scan date', [identity.date, identity.time].filter(Boolean).join(' ')],
    ['File', origin.fileName],
    ['Format', origin.format + (origin.variable ? `, variable ${origin.variable}` : '')],
    ['SHA-256', sourceSha256],
    [
      'Size',
      `${formatShape(grid.shape)} (${axisNames(grid).join(', ')})${geometry.transposed ? ', transposed from the file' : ''}`,
    ],
    ['Spacing', spacing ? spacing + (isUsers ? ', given by the user' : '') : 'unknown'],
    ['Place', placeOfGrid(grid)],
    ['Anatomy', anatomy && `${anatomy.name}, SHA-256 ${anatomy.sourceSha256}`],
    ['Alignment', anatomy && alignmentText(anatomy.overlay, anatomy.placement)],
    ['Drive axis', driveAxisText(grid)],
    ['Frame', origin.frames > 1 && `${frame} (of 0 to ${origin.frames - 1})`],
    [
      'Made with',
      origin.madeWith &&
        parameterTexts(origin.hasTruth ? SIMULATION_FIELDS : RECONSTRUCTION_FIELDS, origin.madeWith).join('; '),
    ],
    ['On reading', origin.notices.join(' ')],
  ]);
}

function placeText(scan: MeasuredScan, annotation: Annotation | RegionShape): string {
  if (annotation.kind === 'vessel')
    return `through ${annotation.points.map((point) => `[${point.join(', ')}]`).join(', ')}`;
  const parts = [
    'at' in annotation ? pointText(annotation.at) : `${pointText(annotation.from)} to ${pointText(annotation.to)}`,
    planeText(scan.grid, annotation.plane),
    'extraSlices' in annotation && annotation.extraSlices > 0 && `${annotation.extraSlices} more slices on each side`,
    'rule' in annotation &&
      (annotation.rule.kind === 'peak-fraction'
        ? `above ${Number((100 * annotation.rule.fraction).toPrecision(6))} % of its brightest pixel`
        : `${annotation.rule.multiple} SD above the background`),
    ...(annotation.kind === 'profile' ? annotation.vials : []).map(
      ({ state, at }) => state !== 'found' && `peak ${state} at ${pointText(at)}`,
    ),
  ].filter(Boolean);
  return parts.length > 40 ? `${parts.slice(0, 40).join(', ')} and ${parts.length - 40} more` : parts.join(', ');
}

function resultFacts(scan: MeasuredScan, { label, psfFileName, result }: ResultImage): Block[] {
  const { recipe, outcome, appVersion } = result;
  const { psf } = recipe;
  const { fields } = METHODS[recipe.method];
  const fitted = psf?.kind === 'fitted' ? psf.model : null;
  const scales = fitted?.scalePx.map((scale) => Number(scale.toPrecision(7))) ?? [];
  const regionsText = (role: RegionShape['role']): string =>
    recipe.support
      .filter((region) => region.role === role)
      .map((region) => `${region.kind} ${placeText(scan, region)}`)
      .join('; ');
  const facts = factsBlock([
    ['Parameters', parameterTexts(fields, activeParameters(fields, recipe.parameters)).join('; ')],
    ['Volume', scan.grid.shape.length === 3 && (recipe.sliceBySlice ? 'slice by slice' : 'in three dimensions')],
    ['PSF', outcome.psf?.description ?? (!METHODS[recipe.method].fitsPsf && 'none, as the method is blind')],
    ['PSF file', psfFileName],
    [
      'Gradients',
      METHODS[recipe.method].fitsPsf === true &&
        psf?.kind === 'scanner' &&
        (psf.gradientTPerM ? `${formatShape(psf.gradientTPerM)} T/m` : 'not given'),
    ],
    ['PSF scale', fitted && `${formatShape(scales)} px`],
    ['Support', regionsText('support')],
    ['Support’s background', regionsText('background')],
    ...outcome.facts.map((fact) => [fact.label, fact.value] as const),
    ['Notices', outcome.notices.join(' ')],
    ['Computed by', `ZeroPhase ${appVersion}`],
  ]);
  return section(2, label, facts);
}

function importedFacts({ label, file }: ReportImage): Block[] {
  if (!file) return [];
  return section(
    2,
    label,
    factsBlock([
      ['Imported from', file.name],
      ['SHA-256', file.sha256],
    ]),
  );
}

function annotationTable(scan: MeasuredScan): TextTable {
  const rows = scan.annotations.map((annotation) => ({
    cells: [annotation.name, annotation.kind, placeText(scan, annotation)].map((text) => ({ text })),
  }));
  const notes = ['Places are [row, column], in pixels from the centre of the first one.'];
  return { title: 'Annotations', columns: textColumns('Name', 'Kind', 'Place'), rows, notes };
}

/** All that it takes to get the same numbers again. */
export function provenanceBlocks(scan: MeasuredScan): Block[] {
  return [
    ...fileFacts(scan),
    ...scan.results.flatMap((image) => resultFacts(scan, image)),
    ...scan.compared.flatMap(importedFacts),
    ...tableBlocks(annotationTable(scan)),
    ...section(2, 'To redo this', commandBlocks(scan)),
  ];
}
