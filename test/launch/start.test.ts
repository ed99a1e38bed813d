import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { writeBlob } from '../support/blob.ts';
import { scratchFolder } from '../support/cli.ts';
import { clientOf } from '../support/client.ts';
import { startServing } from '../support/server.ts';
import { ROOT } from '../support/window.ts';

async function start(folder, env, ...args) {
  const command = [join(ROOT, 'scripts/start.ts'), '--db', join(folder, 'studies.db'), ...args];
  const server = await startServing(process.execPath, command, { env: { ...process.env, ...env } });
  onTestFinished(() => server.stop());
  return server;
}

describe.skipIf(process.platform !== 'linux')('npm start serves the workstation instead', () => {
  it('where there is no display, with the files that it was given', async () => {
    const folder = scratchFolder();
    const server = await start(folder, { DISPLAY: '', WAYLAND_DISPLAY: '' }, writeBlob(folder, 1));
    expect(server.stderr()).toMatch(/^There is no display, so ZeroPhase is served for a browser instead\.\n/);
    expect(await (await server.fetch('/')).text()).toContain('<title>ZeroPhase');
    expect(await clientOf(server.fetch).send('GET', '/studies')).toMatchObject([{ name: 'blob-1' }]);
    expect(await server.stop('SIGINT')).toBe(0);
  });

  it.each([
    ['is refused', (_, response) => response.writeHead(403).end()],
    ['is never answered', () => undefined],
  ])("where Electron's download %s", async (_, answer) => {
    const mirror = createServer(answer);
    await once(mirror.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => mirror.close().closeAllConnections());
    const asked = once(mirror, 'request');
    const folder = scratchFolder();
    const server = await start(folder, {
      DISPLAY: ':999',
      ELECTRON_OVERRIDE_DIST_PATH: folder,
      ELECTRON_MIRROR: `http://127.0.0.1:${mirror.address().port}/`,
      electron_config_cache: folder,
    });
    await asked;
    expect(server.stderr()).toMatch(/^Electron's binary could not be downloaded, so ZeroPhase is served/);
    expect((await server.fetch('/api/studies')).status).toBe(200);
  });
});
