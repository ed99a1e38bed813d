/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono, type Context } from 'hono';
import { z } from 'zod';
import { scanFieldsSchema, studyFieldsSchema } from '../../core/study/records.ts';
import { MAX_NAME_LENGTH } from '../../core/study/review.ts';
import { splitStoredScan } from '../services/import.ts';
import { mergeStudies } from '../store/merge.ts';
import { copyPointSource, listPointSources } from '../store/point-sources.ts';
import { deleteResult, keepResult } from '../store/results.ts';
import { deleteScan, updateScan } from '../store/scans.ts';
import { deleteStudy, listStudies, readStudy, setTrashed, updateStudy } from '../store/studies.ts';
import type { ApiContext } from './context.ts';
import { parsed, resultAddress, scanAddress, studyAddress } from './messages.ts';

/** Reading and editing the records. An edit is on the disk before it is answered. */
export function studyRoutes({ db, queue, holds, emit }: ApiContext) {
  const edited = (c: Context, study: number) => {
    emit({ kind: 'edited', study, window: c.req.header('X-Window') ?? '' });
    return c.json({ stored: true });
  };
  return new Hono()
    .get('/', (c) => c.json(listStudies(db)))
    .get('/point-sources', (c) => c.json(listPointSources(db)))
    .post(
      '/:study/point-sources',
      parsed('param', studyAddress),
      parsed('json', z.object({ study: z.int(), scan: z.int() })),
      (c) => {
        const { study } = c.req.valid('param');
        const scan = copyPointSource(db, c.req.valid('json'), study);
        emit({ kind: 'changed', study });
        return c.json({ scan });
      },
    )
    .get('/:study', parsed('param', studyAddress), (c) => c.json(readStudy(db, c.req.valid('param').study)))
    .patch('/:study', parsed('param', studyAddress), parsed('json', studyFieldsSchema.partial()), (c) => {
      const { study } = c.req.valid('param');
      updateStudy(db, study, c.req.valid('json'));
      return edited(c, study);
    })
    .post(
      '/:study/merge',
      parsed('param', studyAddress),
      parsed('json', z.object({ others: z.array(z.int()).min(1), name: studyFieldsSchema.shape.name.optional() })),
      (c) => {
        const { study } = c.req.valid('param');
        const { others, name } = c.req.valid('json');
        mergeStudies(db, study, others);
        updateStudy(db, study, { name });
        for (const other of others) {
          holds.release(other);
          edited(c, other);
        }
        return edited(c, study);
      },
    )
    .put('/:study/trashed', parsed('param', studyAddress), parsed('json', z.object({ trashed: z.boolean() })), (c) => {
      const { study } = c.req.valid('param');
      const { trashed } = c.req.valid('json');
      setTrashed(db, study, trashed);
      if (trashed) holds.release(study);
      return edited(c, study);
    })
    .delete('/:study', parsed('param', studyAddress), (c) => {
      const { study } = c.req.valid('param');
      deleteStudy(db, study);
      holds.release(study);
      return edited(c, study);
    })
    .patch('/:study/scans/:scan', parsed('param', scanAddress), parsed('json', scanFieldsSchema.partial()), (c) => {
      const { study, scan } = c.req.valid('param');
      const changes = c.req.valid('json');
      updateScan(db, study, scan, changes);
      if (changes.geometry) queue.cancel(({ target }) => target?.study === study && target.scan === scan);
      return edited(c, study);
    })
    .post(
      '/:study/scans/:scan/split',
      parsed('param', scanAddress),
      parsed('json', z.object({ axis: z.int().min(0).max(2), meaning: z.enum(['time', 'scans']) })),
      (c) => {
        const { study, scan } = c.req.valid('param');
        const { axis, meaning } = c.req.valid('json');
        const stored = splitStoredScan(db, study, scan, axis, meaning);
        queue.cancel(({ target }) => target?.study === study && target.scan === scan);
        emit({ kind: 'changed', study });
        return c.json(stored);
      },
    )
    .delete('/:study/scans/:scan', parsed('param', scanAddress), (c) => {
      const { study, scan } = c.req.valid('param');
      deleteScan(db, study, scan);
      queue.cancel(({ target }) => target?.study === study && target.scan === scan);
      return edited(c, study);
    })
    .patch(
      '/:study/results/:result',
      parsed('param', resultAddress),
      parsed('json', z.object({ keptAs: z.string().min(1).max(MAX_NAME_LENGTH) })),
      (c) => {
        const { study, result } = c.req.valid('param');
        keepResult(db, study, result, c.req.valid('json').keptAs);
        return edited(c, study);
      },
    )
    .delete('/:study/results/:result', parsed('param', resultAddress), (c) => {
      const { study, result } = c.req.valid('param');
      deleteResult(db, study, result);
      return edited(c, study);
    });
}
