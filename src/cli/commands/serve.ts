import { InvalidArgumentError } from 'commander';
import { checkRendererIsBuilt } from '../../main/host/assets.ts';
import { serveOnLoopback } from '../../main/host/loopback.ts';
import { createSite } from '../../main/host/site.ts';
import { openWorkstation } from '../../main/workstation.ts';
import { databaseOption } from '../options/library.ts';
import type { AddCommand } from '../program.ts';

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('Give a number from 0 to 65535.');
  return Number(text);
}

/** The listeners stay, since Ctrl+C comes twice: from the terminal, and passed on by the launcher. */
function untilStopped(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
}

async function serve({ port = 0, db }: { port?: number; db: string }): Promise<void> {
  checkRendererIsBuilt();
  const workstation = openWorkstation(db);
  try {
    const server = await serveOnLoopback(createSite(workstation.api), port);
    const stopped = untilStopped();
    process.stdout.write(`ZeroPhase is at ${server.url}\n`);
    process.stderr.write(`The library is ${db}. Press Ctrl+C to stop.\n`);
    await stopped;
    await server.close();
  } finally {
    await workstation.close();
  }
}

export const addCommand: AddCommand = (program) => {
  program
    .command('serve')
    .description('serve the workstation to a browser on this machine, or through an SSH tunnel')
    .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', parsePort)
    .addOption(databaseOption())
    .action(serve);
};
