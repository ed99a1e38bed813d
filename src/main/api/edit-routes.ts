/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { type Context, Hono } from 'hono';
import { z } from 'zod';
import { type Change, type Edit, editSchema } from '../../core/edits/changes.ts';
import { MAX_SHEET_ROWS, sheetChangeSchema } from '../../core/sheet/columns.ts';
import { idSchema } from '../../core/study/annotations.ts';
import { storeFollowedMarks, storeSheet } from '../services/experiment.ts';
import { splitStoredScan } from '../services/split.ts';
import { storeEdit } from '../store/edits.ts';
import { mergeSchema, storeMerges } from '../store/merge.ts';
import type { ApiContext } from './context.ts';
import { parsed, requesterOf } from './messages.ts';

const splitSchema = z.object({
  study: z.int(),
  scan: idSchema,
  axis: z.int().min(0).max(2),
  meaning: z.enum(['time', 'scans']),
});

const sheetSchema = z.object({ study: z.int(), changes: z.array(sheetChangeSchema).max(MAX_SHEET_ROWS) });

/** A scan's runs are of no use once it is deleted, or lies differently. */
function outdatesRuns({ path: [list, , field], after }: Change): boolean {
  return list === 'scans' && (field === 'geometry' || (field === undefined && after === undefined));
}

/** Every edit of a study comes here, and is on the disk before it is answered. One that is made here is sent back. */
export function editRoutes(context: ApiContext) {
  const { db, queue, holds, emit } = context;
  const announce = (c: Context, edit: Edit): void => {
    for (const { study, changes } of edit) {
      const outdated = changes.filter(outdatesRuns).map(({ path }) => path[1]);
      if (outdated.length > 0) queue.cancel(({ target }) => target !== null && outdated.includes(target.scan));
      if (changes.some(({ path, after }) => path[0] === 'mergedInto' && after !== null)) holds.release(study);
      emit({ kind: 'edited', study, window: c.req.header('X-Window') ?? '' });
    }
  };
  return new Hono()
    .post('/', parsed('json', z.object({ edit: editSchema, isFromHistory: z.boolean().optional() })), (c) => {
      const { edit, isFromHistory } = c.req.valid('json');
      storeEdit(db, edit, isFromHistory);
      announce(c, edit);
      return c.json({ stored: true });
    })
    .post('/merges', parsed('json', z.array(mergeSchema).min(1)), (c) => {
      const edit = storeMerges(db, c.req.valid('json'));
      announce(c, edit);
      return c.json({ edit });
    })
    .post('/splits', parsed('json', splitSchema), (c) => {
      const { study, ...split } = c.req.valid('json');
      const { edit, first } = splitStoredScan(db, study, split);
      announce(c, edit);
      return c.json({ edit, first });
    })
    .post('/sheet', parsed('json', sheetSchema), async (c) => {
      const { study, changes } = c.req.valid('json');
      const stored = await storeSheet(context, study, changes, new AbortController().signal);
      announce(c, stored.edit);
      return c.json(stored);
    })
    .post('/followed-marks', parsed('json', z.object({ study: z.int(), scan: idSchema })), async (c) => {
      const { study, scan } = c.req.valid('json');
      const edit = await holds.during(requesterOf(c), study, (wanted) =>
        queue.runTask('Following the marks', (job) => storeFollowedMarks(context, study, scan, job), wanted),
      );
      announce(c, edit);
      return c.json({ edit });
    });
}
