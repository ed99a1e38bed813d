import { spawn } from 'node:child_process';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { checkDatabase } from '../../src/main/store/check.ts';
import { openToRead } from '../../src/main/store/open-to-read.ts';
import { writeBlob } from '../support/blob.ts';
import { CLI_BUILT } from '../support/cli.ts';
import { clientOf } from '../support/client.ts';
import { startServing } from '../support/server.ts';
import { COMMANDS, fillLibrary, REQUESTS } from './writes.ts';

// npm run test:soak   Kills ZeroPhase during each kind of write in turn, at a random moment. KILLS and KILL_SEED change the run.
const KILLS = Number(process.env.KILLS ?? 1000);
const SEED = Number(process.env.KILL_SEED ?? 1);
/** A kill comes at up to this many times the time that its write takes when it is left alone. */
const LATEST_SHARE = 1.2;
const JOURNALS = { 'a write-ahead log': '0', 'a rollback journal': '1' };

const root = mkdtempSync(join(tmpdir(), 'zerophase-'));
const template = join(root, 'template.db');
let files;

beforeAll(async () => {
  const server = await startServing(process.execPath, [CLI_BUILT, 'serve', '--db', template]);
  files = await fillLibrary(clientOf(server.fetch), root);
  await server.stop();
});
afterAll(() => rmSync(root, { recursive: true }));

const UUID_OR_TIME = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|\d{4}-\d\d-\d\dT[\d:.]+Z/g;

/**
 * A checksum of all that a library holds, less the ids and the times that differ from run to run. What is worked out later,
 * in writes of its own, is left out: the cache, and the trust check of a result.
 */
function contentsOf(path) {
  if (!existsSync(path)) return 'no file';
  const db = new Sqlite(path);
  const tables = db.prepare("SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> 'cache'").pluck().all();
  const rows = tables
    .flatMap((table) => db.prepare(`SELECT * FROM ${table}`).all())
    .filter(({ kind }) => kind !== 'residual')
    .map((row) => JSON.stringify({ ...row, trust: null, bytes: row.bytes && hash('sha256', row.bytes) }));
  db.close();
  return tables.length === 0
    ? 'no file'
    : hash(
        'sha256',
        rows
          .map((row) => row.replace(UUID_OR_TIME, ''))
          .sort()
          .join(),
      );
}

function check(path) {
  if (!existsSync(path)) return;
  const db = openToRead(path);
  checkDatabase(db);
  db.close();
}

/** Starts a server on a copy of the template, and stores a scan that has to outlive the kill. */
async function startRequest(request, folder, env) {
  const path = join(folder, 'studies.db');
  copyFileSync(template, path);
  const server = await startServing(process.execPath, [CLI_BUILT, 'serve', '--db', path], { env });
  const client = clientOf(server.fetch);
  await client.importFile(writeBlob(folder, 99));
  const write = await request(client, files);
  return { path, write, kill: () => server.stop('SIGKILL') };
}

/** A command's write is timed from the moment at which its first file appears. */
async function startCommand(command, folder, env) {
  const { path, args, firstFile } = command(folder, template, files);
  let child;
  let closed;
  async function start() {
    child = spawn(process.execPath, [CLI_BUILT, 'studies', ...args], { env, stdio: 'ignore' });
    closed = once(child, 'close');
    while (!firstFile() && child.exitCode === null) await sleep(1);
  }
  const write = async () => expect((await closed)[0]).toBe(0);
  return { path, start, write, kill: () => child.kill('SIGKILL') && closed };
}

/** Makes one write and kills its process: after `delayMs`, or without that once the write is acknowledged. */
async function attempt(kind, env, delayMs) {
  const folder = mkdtempSync(join(root, 'kill-'));
  const { path, start, write, kill } =
    kind in REQUESTS
      ? await startRequest(REQUESTS[kind], folder, env)
      : await startCommand(COMMANDS[kind], folder, env);
  const before = delayMs === undefined ? contentsOf(path) : undefined;
  await start?.();
  const started = performance.now();
  const written = write().then(
    () => true,
    () => false,
  );
  await (delayMs === undefined ? written : sleep(delayMs));
  const tookMs = performance.now() - started;
  await kill();
  const isAcknowledged = await written;
  const after = contentsOf(path);
  check(path);
  rmSync(folder, { recursive: true });
  return { before, after, tookMs, isAcknowledged };
}

it.concurrent.each(Object.keys(JOURNALS))('with %s, every write is whole or absent after a kill', async (journal) => {
  const env = { ...process.env, ZEROPHASE_NETWORK_DISK: JOURNALS[journal] };
  const kinds = Object.keys({ ...REQUESTS, ...COMMANDS });
  const clean = {};
  for (const kind of kinds) {
    clean[kind] = await attempt(kind, env);
    expect(clean[kind].isAcknowledged, kind).toBe(true);
  }
  const tally = Object.fromEntries(kinds.map((kind) => [kind, { absent: 0, whole: 0, acknowledged: 0 }]));
  const failures = [];
  const shares = fc.sample(fc.noBias(fc.nat(1000)), { seed: SEED, numRuns: KILLS / 2 });
  for (const [nth, share] of shares.entries()) {
    const kind = kinds[nth % kinds.length];
    const { before, after, tookMs } = clean[kind];
    const found = await attempt(kind, env, (LATEST_SHARE * tookMs * share) / 1000);
    const allowed = found.isAcknowledged ? [after] : [before, after];
    if (!allowed.includes(found.after)) failures.push(`kill ${nth}, of ${kind}`);
    tally[kind][found.isAcknowledged ? 'acknowledged' : found.after === before ? 'absent' : 'whole']++;
  }
  console.log(`With ${journal}:`);
  console.table(tally);
  expect(failures).toEqual([]);
});
