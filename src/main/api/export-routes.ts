/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { type Context, Hono } from 'hono';
import { z } from 'zod';
import { EXPORT_FORMAT_IDS } from '../../core/export-formats.ts';
import { idSchema } from '../../core/study/annotations.ts';
import { figureOptionsSchema } from '../../core/study/figure-options.ts';
import { imageRefSchema } from '../../core/study/image-ref.ts';
import { reportOptionsSchema } from '../../core/study/report-options.ts';
import type { RunOptions } from '../../workers/pool.ts';
import { exportImage } from '../services/export.ts';
import { checkFigureRequest, exportFigure, exportReport } from '../services/report.ts';
import { exportArchive } from '../store/archive.ts';
import { readPreferences } from '../store/preferences.ts';
import type { ApiContext } from './context.ts';
import { bytesResponse, parsed, requesterOf } from './messages.ts';

const imageSchema = z.object({
  study: z.int(),
  scan: idSchema,
  image: imageRefSchema.optional(),
  frame: z.int().min(0).optional(),
  format: z.enum(EXPORT_FORMAT_IDS),
});

const reportSchema = z.object({ study: z.int(), scan: idSchema.optional(), options: reportOptionsSchema });

const figureSchema = z.object({
  study: z.int(),
  scans: z.array(idSchema).min(1),
  frame: z.int().min(0).optional(),
  options: figureOptionsSchema,
});
const PREVIEW_PIXELS = 1400;

/** Each gives a file's bytes. Where they go is between the window and the system's save dialog. */
export function exportRoutes(context: ApiContext) {
  const { db, queue, holds } = context;
  /** A preview ends with its study. A file to be saved has a null study here, so that leaving the study does not lose it. */
  const run = <T>(c: Context, study: number | null, label: string, work: (job: Required<RunOptions>) => Promise<T>) =>
    holds.during(requesterOf(c), study, (wanted) => queue.runTask(label, work, wanted));
  return new Hono()
    .post('/image', parsed('json', imageSchema), async (c) =>
      bytesResponse(await run(c, null, 'Exporting', (job) => exportImage(context, c.req.valid('json'), job))),
    )
    .post('/report', parsed('json', reportSchema), async (c) => {
      const resamples = readPreferences(db).resamples === false ? undefined : context.runs.resamples;
      const { scan, ...request } = c.req.valid('json');
      const { bytes, warnings } = await run(c, request.study, 'Making the report', (job) =>
        exportReport(context, { ...request, scans: scan === undefined ? undefined : [scan], resamples }, job),
      );
      return bytesResponse(bytes, { 'X-Warnings': encodeURIComponent(JSON.stringify(warnings)) });
    })
    .post('/figure', parsed('json', figureSchema), async (c) => {
      const request = c.req.valid('json');
      checkFigureRequest(db, request);
      const { bytes } = await run(c, null, 'Drawing the figure', (job) => exportFigure(context, request, job));
      return bytesResponse(bytes);
    })
    .post('/figure-preview', parsed('json', figureSchema), async (c) => {
      const request = c.req.valid('json');
      checkFigureRequest(db, request);
      const dpi = Math.round((PREVIEW_PIXELS * 25.4) / request.options.widthMm);
      const { bytes, ...words } = await run(c, request.study, 'Drawing the figure', (job) =>
        exportFigure(context, { ...request, options: { ...request.options, format: 'png', dpi } }, job),
      );
      return c.json({ ...words, png: Buffer.from(bytes).toString('base64') });
    })
    .post('/study', parsed('json', z.object({ study: z.int() })), (c) =>
      bytesResponse(exportArchive(db, c.req.valid('json').study)),
    );
}
