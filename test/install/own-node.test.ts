import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { writeBlob } from '../support/blob.ts';
import { scratchFolder } from '../support/cli.ts';
import { clientOf } from '../support/client.ts';
import { startServing } from '../support/server.ts';
import { copySources, runIn, USER_ENV } from './checkout.ts';

/** The `bin` folder of a Node from 22.14 on. .ci/run names conda-forge's. */
const nodeFolder = process.env.NEWER_NODE_FOLDER;

it.skipIf(!nodeFolder)(
  'a clone installs, starts and deconvolves where the packaged Node fails to install',
  async () => {
    const folder = scratchFolder();
    copySources(folder);
    // The package's install script asks npm for a build of Node, as it does in vain on Windows on ARM.
    const shell = join(scratchFolder(), 'shell');
    writeFileSync(shell, '#!/bin/sh\ncase "$2" in *installArchSpecificPackage*) exit 1;; esac\nexec sh "$@"\n', {
      mode: 0o755,
    });
    const env = { ...USER_ENV, PATH: nodeFolder + delimiter + USER_ENV.PATH, DISPLAY: '', WAYLAND_DISPLAY: '' };
    await runIn(folder, 'npm', ['ci', '--no-audit', '--prefer-offline', `--script-shell=${shell}`], env);
    expect(existsSync(join(folder, 'node_modules/.bin/node'))).toBe(false);

    const [program, ...args] = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).scripts.start.split(' ');
    const server = await startServing(program, [...args, '--db', 'studies.db'], { cwd: folder, env });
    onTestFinished(() => server.stop());
    const client = clientOf(server.fetch);
    expect((await client.run(await client.importFile(writeBlob(folder, 1)), 'pocs')).recipe.method).toBe('pocs');
  },
);
