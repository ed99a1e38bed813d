/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono, type Context } from 'hono';
import { z } from 'zod';
import { viewSchema } from '../../core/study/view.ts';
import { copyPointSource, listPointSources } from '../store/point-sources.ts';
import { deleteStudy, listStudies, readStudy, setTrashed } from '../store/studies.ts';
import { readView, updateScanView, updateStudyView, viewChangesSchema } from '../store/views.ts';
import type { ApiContext } from './context.ts';
import { parsed, scanAddress, studyAddress } from './messages.ts';

/** The library's studies, and how each was last looked at. A view is one window's own, so no other hears of it. */
export function studyRoutes({ db, holds, emit }: ApiContext) {
  const edited = (c: Context, study: number) => {
    emit({ kind: 'edited', study, window: c.req.header('X-Window') ?? '' });
    return c.json({ stored: true });
  };
  return new Hono()
    .get('/', (c) => c.json(listStudies(db)))
    .get('/point-sources', (c) => c.json(listPointSources(db)))
    .post('/:study/point-sources', parsed('param', studyAddress), parsed('json', scanAddress), (c) => {
      const { study } = c.req.valid('param');
      const scan = copyPointSource(db, c.req.valid('json').scan, study);
      emit({ kind: 'changed', study });
      return c.json({ scan });
    })
    .get('/:study', parsed('param', studyAddress), (c) => {
      const { study } = c.req.valid('param');
      return c.json({ study: readStudy(db, study), view: readView(db, study) });
    })
    .patch('/:study/view', parsed('param', studyAddress), parsed('json', viewChangesSchema), (c) => {
      updateStudyView(db, c.req.valid('param').study, c.req.valid('json'));
      return c.json({ stored: true });
    })
    .put('/scans/:scan/view', parsed('param', scanAddress), parsed('json', viewSchema), (c) => {
      updateScanView(db, c.req.valid('param').scan, c.req.valid('json'));
      return c.json({ stored: true });
    })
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
    });
}
