import { protocol } from 'electron';
import { messageOf } from '../../core/errors.ts';
import { refusal } from '../host/refusal.ts';
import { createSite, isApiRequest, type Handler } from '../host/site.ts';

declare const MAIN_WINDOW_VITE_DEV_SERVER_URL: string | undefined;

const SCHEME = 'zerophase';
export const APP_ORIGIN = `${SCHEME}://app`;
export const APP_URL = `${APP_ORIGIN}/`;

/** Vite's address under `npm run dev`, where Forge defines it. */
export const DEV_SERVER = typeof MAIN_WINDOW_VITE_DEV_SERVER_URL === 'string' ? MAIN_WINDOW_VITE_DEV_SERVER_URL : null;

/** The renderer has a source folder named api too. */
function isForVite(request: Request): boolean {
  return !isApiRequest(request) || new URL(request.url).pathname.endsWith('.ts');
}

/** Call it before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, stream: true } },
  ]);
}

/** Serves the workstation inside the process, so that no port opens. */
export function serveOnScheme(api: { fetch: Handler }): void {
  const site = createSite(api);
  protocol.handle(SCHEME, async (request) => {
    try {
      if (!request.url.startsWith(APP_URL)) return refusal(404, 'there is no such page.');
      if (DEV_SERVER && isForVite(request)) return await fetch(request.url.replace(APP_URL, `${DEV_SERVER}/`));
      return await site(request);
    } catch (error) {
      // Thrown on, it would reach the page as a network error with no cause.
      return refusal(500, messageOf(error));
    }
  });
}
