import { formatFixed, formatValue } from '../display/numbers.ts';
import { isResult, trustOf } from '../measure/measured-image.ts';
import { EMPTY_CELL, numberCell, numberColumns, textColumns, type TextTable } from '../measure/text-table.ts';
import { WARNING_LABELS } from '../trust/verdict.ts';
import type { AnalysedImage } from './scan-input.ts';

type Judged = Omit<AnalysedImage, 'ref' | 'image'>;

/** Each result's trust check. It is null if there is no result. */
export function trustTable(images: readonly Judged[]): TextTable | null {
  const rows = images
    .filter(({ series }) => isResult(series))
    .map((image) => {
      const trust = trustOf(image);
      const kinds = [...new Set(trust?.warnings.map(({ kind }) => WARNING_LABELS[kind]))].join(', ');
      const finding = trust ? { text: kinds || 'No warning' } : { text: 'Not checked', muted: true };
      const residual = numberCell(trust?.residualOverNoise, (ratio) => formatValue(ratio, 3));
      return { colour: image.colour, cells: [{ text: image.label }, finding, residual] };
    });
  if (rows.length === 0) return null;
  return {
    title: 'Trust check',
    columns: [...textColumns('Result', 'Finding'), ...numberColumns('Residual / noise')],
    rows,
    notes: [
      "The residual's root mean square is a multiple of the scan's noise: near 1, the result explains the scan.",
      'A high value alone draws no warning: on a clean scan, even a slight misfit is many times the noise.',
    ],
  };
}

/** Each image's scores against the truth. It is null if none has any. */
export function scoreTable(images: readonly Judged[]): TextTable | null {
  if (!images.some(({ scores }) => scores)) return null;
  const rows = images
    .filter(({ series }) => series !== 'truth')
    .map(({ label, colour, scores }) => {
      const cells = scores
        ? [
            numberCell(scores.psnrDb, (db) => formatFixed(db, 2)),
            numberCell(scores.ssim, (value) => formatFixed(value, 3)),
            numberCell(scores.nrmse, (value) => formatFixed(value, 3)),
          ]
        : [EMPTY_CELL, EMPTY_CELL, EMPTY_CELL];
      return { colour, cells: [{ text: label }, ...cells] };
    });
  return {
    title: 'Scores against the truth',
    columns: [...textColumns('Image'), ...numberColumns('PSNR (dB)', 'SSIM', 'NRMSE')],
    rows,
    notes: [
      'Both images are scaled to a peak of one. A higher PSNR or SSIM, or a lower NRMSE, is nearer to the truth.',
    ],
  };
}
