/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono } from 'hono';
import { z } from 'zod';
import { readFrame } from '../../core/analysis/store.ts';
import { parametersSchema } from '../../core/parameters.ts';
import { STUDY_EXAMPLE_IDS, STUDY_EXAMPLES } from '../../core/scanner/examples.ts';
import { idSchema, MAX_NAME_LENGTH } from '../../core/study/annotations.ts';
import { storeScan, storeScans } from '../services/import.ts';
import { Uploads } from '../services/uploads.ts';
import { editStudy } from '../store/edits.ts';
import { pixelsIn } from '../store/pixels.ts';
import { readScan } from '../store/scans.ts';
import type { ApiContext } from './context.ts';
import { parsed } from './messages.ts';

/** `after` is the token that the upload's previous part was answered with. */
const partSchema = z.object({ after: z.string().optional() });

const importSchema = partSchema.extend({
  into: z.coerce.number<string>().int().optional(),
  as: z.literal('anatomy').optional(),
});

const retrySchema = z.object({ variable: z.string(), reconstruction: parametersSchema }).partial();

const simulationSchema = z.object({
  name: z.string().min(1).max(MAX_NAME_LENGTH),
  parameters: parametersSchema,
  /** A stored scan to take as the phantom. */
  phantom: z.object({ scan: idSchema, frame: z.int().min(0) }).nullable(),
});

/** The ways in which a scan enters the library. */
export function importRoutes({ db, pool, lock, queue, imports, emit }: ApiContext) {
  const uploads = new Uploads();
  return new Hono()
    .post('/parts', parsed('query', partSchema), async (c) =>
      c.json({ token: await uploads.add(c.req.valid('query').after, c.req.raw.body ?? []) }),
    )
    .post('/', parsed('query', importSchema), async (c) => {
      const query = c.req.valid('query');
      const { files, release } = await uploads.finish(query.after, c.req.raw.body ?? []);
      return c.json(await imports.import(files, query.into, query.as === 'anatomy', release));
    })
    .post('/sheets', async (c) => {
      const { files, release } = await uploads.finish(undefined, c.req.raw.body ?? []);
      return c.json(await pool.run('read-sheet', files[0].bytes).finally(release));
    })
    .post('/retries/:token', parsed('json', retrySchema), async (c) =>
      c.json(await imports.retry(c.req.param('token'), c.req.valid('json'))),
    )
    .delete('/', (c) => {
      imports.clear();
      return c.json({ cleared: true });
    })
    .post('/examples', parsed('json', z.object({ id: z.enum(STUDY_EXAMPLE_IDS) })), async (c) => {
      const { id } = c.req.valid('json');
      const scans = await queue.runTask('Simulating', (options) => pool.run('example', { id }, options));
      await lock.untilFree('write');
      const stored = storeScans(db, scans);
      if (stored.status === 'imported')
        editStudy(db, stored.study, (study) => ({ ...study, name: STUDY_EXAMPLES[id].name }));
      emit({ kind: 'changed', study: stored.study });
      return c.json(stored);
    })
    .post('/simulations', parsed('json', simulationSchema), async (c) => {
      const { phantom: from, ...input } = c.req.valid('json');
      const phantom = from ? readFrame(pixelsIn(db), readScan(db, from.scan), from.frame) : undefined;
      const scan = await queue.runTask('Simulating', (options) => pool.run('simulate', { ...input, phantom }, options));
      await lock.untilFree('write');
      const stored = storeScan(db, scan);
      emit({ kind: 'changed', study: stored.study });
      return c.json(stored);
    });
}
