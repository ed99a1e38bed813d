import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { EventStreams } from '../../../src/main/api/event-streams.ts';
import { serveOnLoopback } from '../../../src/main/host/loopback.ts';
import { createSite } from '../../../src/main/host/site.ts';

const SMALL_LIMIT = 1000;
let reached;
const api = {
  async fetch(incoming) {
    reached += 1;
    return Response.json({ bytes: (await incoming.arrayBuffer()).byteLength });
  },
};
let server, small;

beforeAll(async () => {
  server = await serveOnLoopback(createSite(api), 0);
  small = await serveOnLoopback(createSite(api), 0, SMALL_LIMIT);
});
beforeEach(() => void (reached = 0));
afterAll(() => Promise.all([server.close(), small.close()]));

const token = (to = server) => new URL(to.url).search;

/** Sends the path and the headers exactly as they are given, always to the server of this test. */
async function send(path, { to = server, method = 'GET', headers = {}, chunks = [], end = true } = {}) {
  const outgoing = request({ host: '127.0.0.1', port: new URL(to.url).port, path, method, headers, agent: false });
  for (const chunk of chunks) outgoing.write(chunk);
  if (end) outgoing.end();
  else outgoing.flushHeaders();
  const [response] = await once(outgoing, 'response');
  const body = await text(response);
  outgoing.destroy();
  return { status: response.statusCode, headers: response.headers, body };
}

describe('the token', () => {
  it('is new for each server, on an address of this machine alone', () => {
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{48}$/);
    expect(token(small)).not.toBe(token(server));
  });

  it('is needed for the page and for the API', async () => {
    for (const path of ['/', '/index.html', '/api/studies']) {
      for (const query of ['', '?token=', '?token=wrong', token().slice(0, -1), token(small)]) {
        expect((await send(path + query)).status).toBe(401);
      }
    }
    expect(reached).toBe(0);
  });

  it('becomes a cookie that scripts cannot read and other sites cannot send', async () => {
    const [setting] = (await send(`/${token()}`)).headers['set-cookie'];
    expect(setting).toMatch(/; HttpOnly; SameSite=Strict/);
    const cookie = setting.split(';')[0];
    expect((await send('/api/studies', { headers: { cookie } })).status).toBe(200);
    expect((await send('/api/studies', { headers: { cookie: `${cookie}0` } })).status).toBe(401);
    expect((await send(`/${token(small)}`, { to: small })).headers['set-cookie'][0]).not.toContain(
      cookie.split('=')[0],
    );
  });
});

describe('with the token', () => {
  it.each([
    { host: 'foreign.invalid' },
    { host: 'localhost.foreign.invalid:80' },
    { host: 'foreign.invalid', origin: 'http://foreign.invalid' },
    { origin: 'http://foreign.invalid' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site' },
  ])('it refuses %o', async (headers) => {
    for (const method of ['GET', 'POST'])
      expect((await send(`/api/x${token()}`, { method, headers })).status).toBe(403);
    expect(reached).toBe(0);
  });

  it.each(['localhost:9000', '127.0.0.1:9000', '[::1]:9000'])('it answers as %s, the end of a tunnel', async (host) => {
    const headers = { host, origin: `http://${host}`, 'sec-fetch-site': 'same-origin' };
    expect((await send(`/api/x${token()}`, { method: 'POST', headers })).status).toBe(200);
  });

  it('it serves the page under a policy that allows no inline script and no eval', async () => {
    const { status, headers } = await send(`/${token()}`);
    expect(status).toBe(200);
    expect(headers['content-type']).toMatch(/^text\/html/);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(headers['x-content-type-options']).toBe('nosniff');
  });

  it.each(['../../', '..%2f', '%2e%2e/', '%2e%2e%2f', '..\\', '..%5c', '%252e%252e%252f', '....//'])(
    'it serves nothing outside its assets by %s',
    async (up) => {
      for (const start of ['/', '/assets/../']) {
        expect((await send(`${start}${up.repeat(3)}package.json${token()}`)).status).toBeOneOf([400, 404]);
      }
    },
  );

  it('it refuses an upload above 1.5 GB from its header alone', async () => {
    const headers = { 'content-length': 1.5 * 2 ** 30 + 1 };
    const { status, body } = await send(`/api/imports${token()}`, { method: 'POST', headers, end: false });
    expect(status).toBe(413);
    expect(JSON.parse(body).message).toContain('above 1.5 GB');
    expect(reached).toBe(0);
  });

  it('it stops an upload of no stated length once that passes the limit', async () => {
    const upload = (sizes, end) =>
      send(`/api/imports${token(small)}`, {
        to: small,
        method: 'POST',
        chunks: sizes.map((n) => Buffer.alloc(n)),
        end,
      });
    expect((await upload([SMALL_LIMIT, 1], false)).status).toBe(413);
    expect(reached).toBe(0);
    expect(JSON.parse((await upload([SMALL_LIMIT - 1, 1], true)).body)).toEqual({ bytes: SMALL_LIMIT });
  });
});

it('says so when its port is taken', async () => {
  await expect(serveOnLoopback(createSite(api), Number(new URL(server.url).port))).rejects.toThrow(/is in use/);
});

it('the events come over a WebSocket to the page alone, and its end is heard of', async () => {
  const gone = Promise.withResolvers();
  const streams = new EventStreams(gone.resolve);
  const own = await serveOnLoopback(createSite({ fetch: () => streams.open([{ kind: 'calibrations' }], 'tab') }), 0);
  onTestFinished(() => own.close());
  const { host, origin } = new URL(own.url);
  const connect = (path, options) => new WebSocket(`ws://${host}${path}`, options);
  const refusalOf = async (socket) => (await once(socket, 'error'))[0].message;
  expect(await refusalOf(connect('/api/events', { origin }))).toContain('401');
  expect(await refusalOf(connect(`/api/events${token(own)}`, { origin: 'http://localhost:1' }))).toContain('403');
  expect(await refusalOf(connect(`/api/studies${token(own)}`, { origin }))).toContain('404');

  const socket = connect(`/api/events${token(own)}`, { origin });
  expect(JSON.parse((await once(socket, 'message'))[0])).toEqual({ kind: 'calibrations' });
  socket.close();
  expect(await gone.promise).toBe('tab');
});
