import { getMimeType } from 'hono/utils/mime';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../core/errors.ts';
import { refusal } from './refusal.ts';

/** Plain names only. With no leading dot, escape, backslash or colon, no path can leave the folder. */
const ASSET_PATH = /^(\/[\w-][\w.-]*)+$/;

const here = fileURLToPath(import.meta.url);
const RENDERER_FOLDER = join(dirname(here), here.endsWith('.ts') ? '../../../.vite' : '..', 'renderer/main_window');

export function checkRendererIsBuilt(): void {
  if (!existsSync(join(RENDERER_FOLDER, 'index.html'))) {
    throw new InputError('the window has not been built. Run "npm run build" first.');
  }
}

/** Answers with one of the built renderer's files. */
export async function readAsset(request: Request): Promise<Response> {
  if (request.method !== 'GET' && request.method !== 'HEAD') return refusal(405, 'these files can only be read.');
  const { pathname } = new URL(request.url);
  const path = pathname === '/' ? '/index.html' : pathname;
  const bytes = ASSET_PATH.test(path) ? await readFile(join(RENDERER_FOLDER, path)).catch(() => null) : null;
  if (!bytes) return refusal(404, 'there is no such file.');
  return new Response(bytes, { headers: { 'Content-Type': getMimeType(path) ?? 'application/octet-stream' } });
}
