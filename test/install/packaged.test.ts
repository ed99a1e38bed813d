import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { globSync, mkdtempSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { decode } from 'fast-png';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { EXPORT_FORMATS } from '../../src/core/export-formats.ts';
import { setGeometry } from '../../src/core/edits/geometry.ts';
import { METHOD_IDS } from '../../src/core/methods/table.ts';
import { DEFAULT_FIGURE_OPTIONS } from '../../src/core/study/figure-options.ts';
import { methodRef } from '../../src/core/study/image-ref.ts';
import { DEFAULT_REPORT_OPTIONS } from '../../src/core/study/report-options.ts';
import { writeBlob } from '../support/blob.ts';
import { scratchFolder } from '../support/cli.ts';
import { clientOf, fetchInPage } from '../support/client.ts';
import { openDisplay } from '../support/display.ts';
import { lacksHost } from '../support/hosts.ts';
import { hasSharedData, sharedPath } from '../support/shared-data.ts';
import { until } from '../support/until.ts';
import { ROOT } from '../support/window.ts';
import { copySources, runIn, USER_ENV } from './checkout.ts';

const CODEC_SAMPLES = ['MR_small_jpeg_ls_lossless.dcm', 'MR_small_jp2klossless.dcm'];
const FUSE_IS_ON = '1'.charCodeAt(0);

describe.skipIf(process.platform !== 'linux' || lacksHost('electron'))('npm run make', () => {
  let folder, deb, appFolder;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'zerophase-'));
    const checkout = join(folder, 'checkout');
    copySources(checkout);
    symlinkSync(join(ROOT, 'node_modules'), join(checkout, 'node_modules'));
    // Compressing the deb hard would take minutes, and prove nothing more.
    await runIn(checkout, 'npm', ['run', 'make'], { DPKG_DEB_COMPRESSOR_LEVEL: '0' });
    renameSync(join(checkout, 'out/make'), join(folder, 'made'));
    rmSync(checkout, { recursive: true });
    const only = (pattern) => join(folder, globSync(pattern, { cwd: folder })[0]);
    deb = only('made/deb/*/*.deb');
    await runIn(folder, 'unzip', ['-q', only('made/zip/linux/*/*.zip')]);
    appFolder = only('ZeroPhase-linux-*');
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  it('makes a deb with the app, its command, its icon and its menu entry', async () => {
    const contents = await runIn(folder, 'dpkg-deb', ['--contents', deb]);
    const files = [
      'resources/app.asar',
      'bin/zerophase-desktop ->',
      'zerophase-desktop.png',
      'zerophase-desktop.desktop',
    ];
    for (const file of files) expect(contents).toContain(file);
    expect(
      contents
        .trim()
        .split('\n')
        .filter((entry) => !/^.{7}r.. root\/root/.test(entry)),
    ).toEqual([]);
  });

  it('sets the fuses, so that the app cannot be used as a Node and runs only its own archive', async () => {
    const wire = await getCurrentFuseWire(join(appFolder, 'zerophase-desktop'));
    const isOn = (fuse) => wire[FuseV1Options[fuse]] === FUSE_IS_ON;
    const off = [
      'RunAsNode',
      'EnableNodeOptionsEnvironmentVariable',
      'EnableNodeCliInspectArguments',
      'GrantFileProtocolExtraPrivileges',
    ];
    const on = ['EnableEmbeddedAsarIntegrityValidation', 'OnlyLoadAppFromAsar'];
    expect([...off, ...on].filter(isOn)).toEqual(on);
  });

  it('ships the notices of what it bundles, and SQLite outside the archive', () => {
    const notices = readFileSync(join(appFolder, 'resources/THIRD-PARTY-NOTICES.md'), 'utf8');
    for (const name of ['better-sqlite3', 'h5wasm', 'cornerstone-core', 'dejavu-fonts-ttf'])
      expect(notices).toContain(`## ${name} `);
    expect(globSync('resources/app.asar.unpacked/**/*.node', { cwd: appFolder })).toHaveLength(1);
  });

  /** The fuses keep Playwright's Electron driver out, so the executable's page is reached as a browser's is. */
  async function launchExecutable(executable, home, scan) {
    const display = await openDisplay();
    const flags = ['--no-sandbox', '--disable-gpu', '--remote-debugging-port=0', `--user-data-dir=${home}`];
    const env = { ...USER_ENV, ...display.env, ZEROPHASE_LOG: join(home, 'errors.log') };
    const child = spawn(executable, [...flags, `--db=${join(home, 'studies.db')}`, scan], { cwd: home, env });
    const exited = once(child, 'exit');
    onTestFinished(async () => {
      child.kill();
      await exited;
      await display.close();
    });
    let printed = '';
    child.stderr.on('data', (text) => (printed += text));
    const [address] = await until(() => /ws:\S+(?=\n)/.exec(printed), 'The executable did not start.');
    // A page that loads while Playwright attaches can leave it waiting for ever, so the scan must be on show first.
    const pages = async () => (await fetch(`http://${new URL(address).host}/json`)).json();
    await until(async () => (await pages()).some(({ title }) => title.includes('blob-1')), 'The scan did not open.');
    const [context] = (await chromium.connectOverCDP(address)).contexts();
    return context.pages()[0];
  }

  // Installing changes the machine, so only .ci/run asks for it.
  it.skipIf(!process.env.INSTALL_DEB || process.getuid() !== 0)(
    'the installed deb opens a scan and deconvolves it',
    async () => {
      onTestFinished(() => runIn(folder, 'dpkg', ['--purge', 'zerophase-desktop']));
      await runIn(folder, 'apt-get', ['install', '-qq', '-y', '--no-install-recommends', deb]);
      const home = scratchFolder();
      const page = await launchExecutable('/usr/bin/zerophase-desktop', home, writeBlob(home, 1));
      await page.getByText('blob-1').first().waitFor();
      const client = clientOf(fetchInPage(page));
      const [{ id }] = (await client.study(1)).scans;
      expect((await client.run({ study: 1, scan: id }, 'pocs')).recipe.method).toBe('pocs');
    },
  );

  it('away from the checkout, the executable imports, deconvolves, reports, and reads what it writes', async () => {
    const home = scratchFolder();
    const scan = writeBlob(home, 1);
    const page = await launchExecutable(join(appFolder, 'zerophase-desktop'), home, scan);
    const client = clientOf(fetchInPage(page));
    await page.getByText('blob-1').first().waitFor();
    const at = { study: 1, scan: (await client.study(1)).scans[0].id };
    await client.edit(1, (study) => setGeometry(study, at.scan, { spacingMm: [0.5, 0.5] }));
    for (const method of METHOD_IDS)
      expect((await client.run(at, method)).outcome.notices.join()).not.toContain('fft.js');

    const pdf = join(home, 'report.pdf');
    writeFileSync(
      pdf,
      await client.send('POST', '/exports/report', {
        study: 1,
        options: { ...DEFAULT_REPORT_OPTIONS, title: 'Ölçüğ 5 µl' },
      }),
    );
    const text = await runIn(home, 'pdftotext', [pdf, '-']);
    for (const words of ['Ölçüğ 5 µl', 'Lucy-Richardson', 'POCS']) expect(text).toContain(words);

    const paths = hasSharedData ? CODEC_SAMPLES.map((name) => sharedPath('formats/public/dicom', name)) : [];
    for (const [format, { extension }] of Object.entries(EXPORT_FORMATS)) {
      paths.push(join(home, `result.${extension}`));
      writeFileSync(
        paths.at(-1),
        await client.send('POST', '/exports/image', { ...at, image: methodRef('pocs'), format }),
      );
    }
    for (const path of paths) expect(await client.importFile(path)).toMatchObject({ status: 'imported' });

    const options = { ...DEFAULT_FIGURE_OPTIONS, panes: [methodRef('pocs')], widthMm: 50.8, dpi: 100 };
    const figure = await client.send('POST', '/exports/figure', { study: 1, scans: [at.scan], options });
    expect(decode(figure).width).toBe(200);
    expect(await client.send('GET', '/log')).toContain('No unexpected error');
  });
});
