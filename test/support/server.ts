import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { CLI_BUILT } from './cli.ts';

/** Starts a program and waits until it has printed a workstation's address. */
export async function startServing(program, args, options = {}) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const exited = once(child, 'exit');
  let stdout = '';
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => {
      const address = /(http:\S+)\n/.exec((stdout += text));
      if (address) resolve(address[1]);
    });
    child.once('close', () => reject(new Error(`It ended without an address: ${stderr}`)));
  });
  const { origin, search } = new URL(url);
  return {
    url,
    child,
    stderr: () => stderr,
    /** `fetch` of a path, with the token. */
    fetch: (path, init) => fetch(`${origin}${path}${path.includes('?') ? '&' : '?'}${search.slice(1)}`, init),
    /** Gives the exit code. */
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

/** Runs `zerophase serve` as it is built. */
export function startServer(databasePath) {
  return startServing(process.execPath, [CLI_BUILT, 'serve', '--db', databasePath]);
}
