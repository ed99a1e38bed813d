import { globSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { writeBlob } from '../support/blob.ts';
import { scratchFolder } from '../support/cli.ts';
import { clientOf } from '../support/client.ts';
import { startServing } from '../support/server.ts';
import { ROOT } from '../support/window.ts';
import { copySources, runIn, USER_ENV } from './checkout.ts';

async function tarball(folder) {
  await runIn(ROOT, 'npm', ['pack', '--pack-destination', folder]);
  return join(folder, globSync('*.tgz', { cwd: folder })[0]);
}

async function gitUrl(folder) {
  copySources(folder);
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Test']])
    await runIn(folder, 'git', [...identity, ...args]);
  return `git+${pathToFileURL(folder)}`;
}

/** It is both JavaScript and TypeScript. A type of `any` would leave the expected error unmet. */
const PROGRAM = `
import { analyseStudy, readScan } from 'zerophase';

const scan = await readScan('blob-1.npy', { spacingMm: [0.5, 0.5] });
const { scans } = await analyseStudy({ scans: [scan], methods: ['pocs'] });
// @ts-expect-error
const wrong = () => analyseStudy({ scans: [scan], methods: ['sharpen'] });
console.log(JSON.stringify(scans[0].images.map(({ name, vials }) => [name, vials[0].fwhm])));
`;

async function expectLibraryWorks(home) {
  for (const name of ['program.mjs', 'program.mts']) writeFileSync(join(home, name), PROGRAM);
  const widths = Object.fromEntries(JSON.parse(await runIn(home, 'node', ['program.mjs'])));
  expect(widths.reconstruction).toBeCloseTo(2 * Math.sqrt(2 * Math.LN2) * 4 * 0.5, 1);
  expect(widths.pocs).toBeLessThan(widths.reconstruction);
  const options = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022'];
  await runIn(home, join(ROOT, 'node_modules/.bin/tsc'), [...options, 'program.mts']);
}

describe.skipIf(process.platform === 'win32')('installed into an empty folder', () => {
  it.each([
    ['a tarball', tarball],
    ['a git URL', gitUrl],
  ])(
    "from %s, it analyses, imports, serves and is a typed library under the system's own Node",
    async (_, makeSource) => {
      const source = scratchFolder();
      const home = join(scratchFolder(), 'a lab’s folder');
      mkdirSync(home);
      writeFileSync(join(home, 'package.json'), '{}');
      await runIn(home, 'npm', ['install', '--no-audit', '--prefer-offline', await makeSource(source)]);
      rmSync(source, { recursive: true });
      console.log(`The system's Node is ${(await runIn(home, 'node', ['--version'])).trim()}.`);

      const command = join(home, 'node_modules/.bin/zerophase');
      const scan = [writeBlob(home, 1), '--spacing', '0.5,0.5'];
      const analysis = await runIn(home, command, [
        'analyze',
        ...scan,
        '--report',
        'out.pdf',
        '--json',
        '--no-resampling',
      ]);
      expect(analysis).not.toContain('fft.js');
      expect(readFileSync(join(home, 'out.pdf'), 'latin1')).toMatch(/^%PDF-[^]*DejaVuSans/);
      await runIn(home, command, ['studies', 'import', ...scan, '--db', 'studies.db']);
      await expectLibraryWorks(home);

      const server = await startServing(command, ['serve', '--db', 'studies.db'], { cwd: home, env: USER_ENV });
      onTestFinished(() => server.stop());
      const [, script] = /<script[^>]* src="\.(.+?)"/.exec(await (await server.fetch('/')).text());
      expect((await server.fetch(script)).status).toBe(200);
      const client = clientOf(server.fetch);
      const [{ id }] = (await client.study(1)).scans;
      expect((await client.run({ study: 1, scan: id }, 'pocs')).recipe.method).toBe('pocs');

      // The launcher may have restarted itself under a newer Node, which must not outlive it.
      await server.stop('SIGKILL');
      await expect
        .poll(
          () =>
            server.fetch('/').then(
              () => 'serving',
              () => 'gone',
            ),
          { timeout: 20_000 },
        )
        .toBe('gone');

      const installed = join(home, 'node_modules/zerophase');
      const notices = globSync('{LICENSE,.vite/**/THIRD-PARTY-NOTICES.md}', { cwd: installed });
      const text = notices.map((file) => readFileSync(join(installed, file), 'utf8')).join();
      for (const name of ['ZeroPhase', '## h5wasm', '## cornerstone-core']) expect(text).toContain(name);
    },
  );
});
