import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { changesBetween, inverseOf } from '../../src/core/edits/changes.ts';
import { recipeOf } from '../../src/core/study/recipe.ts';
import { scanOf } from '../../src/core/study/scans.ts';
import { packFiles } from '../../src/core/upload.ts';
import { until } from './until.ts';

/** A `fetch` that runs in a page, for an API that has no port. */
export function fetchInPage(page) {
  return async (path, init = {}) => {
    const body = init.body instanceof ArrayBuffer ? new Uint8Array(init.body) : init.body;
    const { bytes, ...head } = await page.evaluate(
      async ([path, init]) => {
        const response = await fetch(path, init);
        return {
          status: response.status,
          headers: [...response.headers],
          bytes: new Uint8Array(await response.arrayBuffer()),
        };
      },
      [path, { ...init, body }],
    );
    return new Response(bytes, head);
  };
}

/** Calls the API as the window does. `fetch` takes a path, as that of `startServer` does. */
export function clientOf(fetch) {
  async function send(method, path, body) {
    const isJson = body !== undefined && !(body instanceof ArrayBuffer);
    const init = isJson ? { body: JSON.stringify(body), headers: { 'Content-Type': 'application/json' } } : { body };
    const response = await fetch(`/api${path}`, { method, ...init });
    if (!response.ok) throw new Error((await response.json()).message);
    return /json/.test(response.headers.get('Content-Type'))
      ? response.json()
      : Buffer.from(await response.arrayBuffer());
  }
  const study = async (id) => (await send('GET', `/studies/${id}`)).study;
  const view = async (id) => (await send('GET', `/studies/${id}`)).view;
  const scan = async (at) => scanOf(await study(at.study), at.scan);
  const analysis = (id) => send('POST', '/analysis', { study: id });

  /** Stores what a command makes of a study, and gives the edit. */
  async function edit(id, command) {
    const before = await study(id);
    const made = [{ study: id, changes: changesBetween(before, command(before)) }];
    await send('POST', '/edits', { edit: made });
    return made;
  }

  const undo = (made) => send('POST', '/edits', { edit: inverseOf(made), isFromHistory: true });

  /** Sends files in parts, and gives the token with which to import them. */
  async function upload(paths, partBytes, nameOf = (path) => basename(path)) {
    const files = paths.map((path) => {
      const bytes = readFileSync(path);
      return { name: nameOf(path), size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
    });
    let token;
    for await (const part of packFiles(files, partBytes)) {
      ({ token } = await send('POST', token ? `/imports/parts?after=${token}` : '/imports/parts', part));
    }
    return token;
  }

  /** Gives the entry for the file, with its `study` and `scan`. */
  async function importFile(path, into) {
    return (await send('POST', `/imports?after=${await upload([path])}${into ? `&into=${into}` : ''}`))[0];
  }

  /** Gives the entries for all the files below a folder, which come with their paths as when it is dropped. */
  async function importFolder(folder) {
    const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
    const files = paths.filter((path) => statSync(path).isFile());
    return send('POST', `/imports?after=${await upload(files, undefined, (path) => relative(dirname(folder), path))}`);
  }

  async function startRun(at, method, parameters = {}, frame = 0) {
    const record = await scan(at);
    record.settings.parameters[method] = { ...record.settings.parameters[method], ...parameters };
    const recipe = recipeOf(record, method);
    await send('POST', '/jobs/runs', {
      study: at.study,
      scan: at.scan,
      frames: [frame],
      recipe,
      draft: false,
      priority: 'urgent',
    });
  }

  /** Runs a method, and gives its result once that has been stored and has had its trust check. */
  async function run(at, method, parameters, frame) {
    const earlier = new Set((await study(at.study)).results.map(({ id }) => id));
    await startRun(at, method, parameters, frame);
    const isIt = ({ id, recipe, trust }) => !earlier.has(id) && recipe.method === method && trust;
    return until(async () => (await study(at.study)).results.find(isIt), `No checked ${method} result came.`);
  }
  return { send, study, view, scan, analysis, edit, undo, upload, importFile, importFolder, startRun, run };
}
