#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runChild } from './run-child.js';

/** SQLite's binding crashes the process on an older Node-API, which means a Node before 22.14. */
const NEEDED_NODE_API = 10;
const RESTARTED = 'ZEROPHASE_RESTARTED';

const require = createRequire(import.meta.url);
const launcher = fileURLToPath(import.meta.url);
const program = join(dirname(launcher), '../.vite/build/cli.cjs');

function fail(message) {
  console.error(`zerophase: ${message}`);
  process.exit(1);
}

/** The binary of the optional `node` package, which its install script fetches. */
function packagedNode() {
  try {
    const path = join(dirname(require.resolve('node/package.json')), require('node/package.json').bin.node);
    return existsSync(path) ? path : null;
  } catch {
    return null;
  }
}

async function restartUnder(node) {
  const { code, signal } = await runChild(node, [launcher, ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, [RESTARTED]: '1' },
  });
  process.exitCode = code;
  if (signal) process.kill(process.pid, signal);
}

/** A launcher cannot pass on `kill -9`, so the restarted process watches for its end and follows it. */
function endWithLauncher() {
  const end = () => process.kill(process.pid, 'SIGKILL');
  if (!process.connected) end();
  process.once('disconnect', end);
  process.channel.unref();
}

if (!existsSync(program)) fail('the program has not been built. Run "npm run build" in its folder.');
const isRestarted = Boolean(process.env[RESTARTED] && process.send);
const isTooOld = Number(process.versions.napi) < NEEDED_NODE_API;
const node = isTooOld && !isRestarted && packagedNode();
if (node) {
  restartUnder(node);
} else if (isTooOld) {
  fail(
    `Node ${process.versions.node} is too old, and the Node that comes with ZeroPhase is missing. ` +
      'Install Node 22.14 or later, or install ZeroPhase again and allow the install script of the "node" package.',
  );
} else {
  if (isRestarted) endWithLauncher();
  require(program);
}
