/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { routePath } from 'hono/route';
import { CancelledError, InputError, messageOf } from '../../core/errors.ts';
import { logUnexpected } from '../store/error-log.ts';
import { explainFailure, NotFoundError, StorageError } from '../store/failures.ts';
import { preferencesSchema, readPreferences, updatePreferences } from '../store/preferences.ts';
import { analysisRoutes } from './analysis-routes.ts';
import type { ApiContext } from './context.ts';
import { editRoutes } from './edit-routes.ts';
import { exportRoutes } from './export-routes.ts';
import { holdRoutes } from './hold-routes.ts';
import { importRoutes } from './import-routes.ts';
import { jobRoutes } from './job-routes.ts';
import { logRoutes } from './log-routes.ts';
import { parsed } from './messages.ts';
import { pixelRoutes } from './pixel-routes.ts';
import { studyRoutes } from './study-routes.ts';

/** The routes that store an edit at once. Imports and jobs wait for the library when their work is done. */
const EDITING_ROUTES = /^\/api\/(edits|studies|preferences|calibrations)/;

function statusOf(error: unknown): 400 | 404 | 409 | 413 | 500 | 503 {
  if (error instanceof StorageError) return 503;
  if (error instanceof CancelledError) return 409;
  if (error instanceof NotFoundError) return 404;
  if (error instanceof HTTPException) return error.status === 413 ? 413 : 400;
  return error instanceof InputError ? 400 : 500;
}

/** The renderer's private API. No route takes a file's path. A failure is `{ message }`, and 409 means cancelled. */
export function createApi(context: ApiContext) {
  const { db, lock, queue, imports, streams } = context;
  return new Hono()
    .basePath('/api')
    .onError((thrown, c) => {
      const error = explainFailure(db.name, thrown);
      const status = statusOf(error);
      if (status === 500) logUnexpected(`${c.req.method} ${routePath(c)}`, error);
      return c.json({ message: messageOf(error) }, status);
    })
    .use(async (c, next) => {
      await next();
      c.header('Cache-Control', 'no-store');
    })
    .get('/events', (c) =>
      streams.open(
        [
          { kind: 'jobs', ...queue.view },
          { kind: 'imported', entries: imports.entries },
        ],
        c.req.query('window'),
      ),
    )
    .route('/log', logRoutes())
    .route('/holds', holdRoutes(context))
    .use(async (c, next) => {
      await lock.untilFree(c.req.method !== 'GET' && EDITING_ROUTES.test(c.req.path) ? 'write' : 'read');
      await next();
    })
    .get('/preferences', (c) => c.json(readPreferences(db)))
    .patch('/preferences', parsed('json', preferencesSchema), (c) => {
      updatePreferences(db, c.req.valid('json'));
      return c.json({ stored: true });
    })
    .route('/', analysisRoutes(context))
    .route('/edits', editRoutes(context))
    .route('/studies', studyRoutes(context))
    .route('/pixels', pixelRoutes(context))
    .route('/jobs', jobRoutes(context))
    .route('/imports', importRoutes(context))
    .route('/exports', exportRoutes(context));
}

export type Api = ReturnType<typeof createApi>;
