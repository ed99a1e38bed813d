/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono } from 'hono';
import { z } from 'zod';
import type { ApiContext } from './context.ts';
import { parsed } from './messages.ts';

const name = z.string().min(1).max(64);
const windowAddress = z.object({ window: name });

/** A window says here what it shows, and what it has stopped waiting for. */
export function holdRoutes({ holds }: ApiContext) {
  return new Hono()
    .put('/:window', parsed('param', windowAddress), parsed('json', z.object({ study: z.int().nullable() })), (c) => {
      holds.show(c.req.valid('param').window, c.req.valid('json').study);
      return c.json({ held: true });
    })
    .delete('/:window', parsed('param', windowAddress), (c) => {
      holds.close(c.req.valid('param').window);
      return c.json({ held: false });
    })
    .delete('/:window/requests/:request', parsed('param', windowAddress.extend({ request: name })), (c) => {
      const { window, request } = c.req.valid('param');
      holds.abandon(window, request);
      return c.json({ held: false });
    });
}
