/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono } from 'hono';
import { z } from 'zod';
import { RESAMPLE_COUNT } from '../../core/analysis/resampling.ts';
import { turnedLikeScan } from '../../core/analysis/store.ts';
import { METHODS } from '../../core/methods/table.ts';
import { resolveParameters } from '../../core/parameters.ts';
import { idSchema } from '../../core/study/annotations.ts';
import { recipeSchema } from '../../core/study/records.ts';
import { readResult } from '../store/results.ts';
import { readScan } from '../store/scans.ts';
import { readStudy } from '../store/studies.ts';
import type { ApiContext } from './context.ts';
import { bytesResponse, parsed, requesterOf } from './messages.ts';

const runSchema = z.object({
  study: z.int(),
  scan: idSchema,
  frames: z.array(z.int().min(0)).min(1),
  recipe: recipeSchema,
  draft: z.boolean(),
  priority: z.enum(['urgent', 'batch']),
});

export function jobRoutes({ db, queue, holds, runs }: ApiContext) {
  return new Hono()
    .post('/runs', parsed('json', runSchema), (c) => {
      const { frames, recipe: given, ...request } = c.req.valid('json');
      const recipe = { ...given, parameters: resolveParameters(METHODS[given.method].fields, given.parameters) };
      return c.json(frames.map((frame) => runs.start({ ...request, recipe, frame })));
    })
    .post('/checks', parsed('json', z.object({ study: z.int() })), (c) => {
      const { id, results } = readStudy(db, c.req.valid('json').study);
      for (const result of results) runs.check(id, result);
      return c.json({ queued: true });
    })
    .post(
      '/resamples',
      parsed('json', z.object({ study: z.int(), result: idSchema, nth: z.int().min(0).lt(RESAMPLE_COUNT) })),
      async (c) => {
        const { study, result: id, nth } = c.req.valid('json');
        const result = readResult(db, id);
        const found = await holds.during(requesterOf(c), study, (wanted) =>
          runs.resamples.nth(study, result, nth, wanted),
        );
        if (!found) return new Response(null, { status: 204 });
        const { data, shape } = turnedLikeScan(found.raster, result, readScan(db, result.scan));
        return bytesResponse(data, { 'X-Shape': shape.join(',') });
      },
    )
    .post('/cancel', parsed('json', z.object({ ids: z.array(z.int()) })), (c) => {
      const ids = new Set(c.req.valid('json').ids);
      queue.cancel(({ id }) => ids.has(id));
      return c.json({ cancelled: true });
    })
    .get('/:id/preview', (c) => {
      const preview = queue.jobs.find(({ view }) => view.id === Number(c.req.param('id')))?.preview;
      return preview ? bytesResponse(preview) : new Response(null, { status: 204 });
    });
}
