import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError } from '../../core/errors.ts';
import { MAX_UPLOAD_BYTES } from '../../core/upload.ts';
import { serveEventSockets } from './event-socket.ts';
import { sameOriginOnly, tokenOnly } from './guards.ts';
import { refusal } from './refusal.ts';
import type { Handler } from './site.ts';

const LOOPBACK = '127.0.0.1';
const GIGABYTE = 2 ** 30;

export interface LoopbackServer {
  /** The address to open, with its token. */
  url: string;
  close(): Promise<void>;
}

function explainListenFailure(port: number, error: unknown): unknown {
  const { code } = error as NodeJS.ErrnoException;
  if (code !== 'EADDRINUSE' && code !== 'EACCES') return error;
  const cause = code === 'EADDRINUSE' ? 'is in use' : 'is reserved';
  return new InputError(`port ${port} ${cause}. Give another with --port, or leave that out for any free one.`);
}

/** Serves a site to this machine alone, and only to whoever holds a new random token. Port 0 takes any free port. */
export async function serveOnLoopback(
  site: Handler,
  port: number,
  maxUploadBytes: number = MAX_UPLOAD_BYTES,
): Promise<LoopbackServer> {
  const token = randomBytes(24).toString('hex');
  const tooLarge = `the upload is above ${maxUploadBytes / GIGABYTE} GB. Import fewer or smaller files at a time.`;
  const app = new Hono()
    .use(sameOriginOnly, tokenOnly(token))
    .use(bodyLimit({ maxSize: maxUploadBytes, onError: () => refusal(413, tooLarge) }))
    .all('*', (context) => site(context.req.raw));
  // A large scan can take any time to come through a tunnel.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000 }, getRequestListener(app.fetch));
  const closeSockets = serveEventSockets(server, app.fetch);
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: unknown) => {
    throw explainListenFailure(port, error);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      closeSockets();
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
