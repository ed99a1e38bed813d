import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { macSigning } from '../../scripts/mac-signing.ts';
import { ROOT } from '../support/window.ts';

const TARGETS = ['darwin', 'win32', 'linux'].flatMap((system) => [`${system}-x64`, `${system}-arm64`]);
const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));

it.each(TARGETS)('every native package is locked, or comes built, for %s', (target) => {
  const natives = Object.entries(packages)
    .map(([name, { optionalDependencies = {} }]) => [name, Object.keys(optionalDependencies)])
    .filter(([, builds]) => builds.some((build) => build.includes('linux-x64')));
  const isLocked = (build) => build.includes(target) && packages[`node_modules/${build}`]?.integrity;
  expect(natives.length).toBeGreaterThan(0);
  expect(natives.filter(([, builds]) => !builds.some(isLocked))).toEqual([]);
  expect(existsSync(join(ROOT, `node_modules/better-sqlite3/prebuilds/${target}.node`))).toBe(true);
});

it('no install needs the packaged Node', () => {
  expect(packages['node_modules/node'].optional).toBe(true);
});

it('the macOS app is signed ad hoc, or with the identity given, and half of the credentials are refused', () => {
  expect(macSigning({}).osxSign).toMatchObject({ identity: '-', identityValidation: false, continueOnError: false });
  const env = { APPLE_SIGNING_IDENTITY: 'Lab', APPLE_ID: 'id', APPLE_APP_PASSWORD: 'word', APPLE_TEAM_ID: 'team' };
  expect(macSigning(env)).toMatchObject({ osxSign: { identity: 'Lab' }, osxNotarize: { teamId: 'team' } });
  expect(() => macSigning({ ...env, APPLE_TEAM_ID: '' })).toThrow(/Set all four/);
});

it('the macOS app is entitled to compile code, and to nothing else', () => {
  for (const env of [{}, { APPLE_SIGNING_IDENTITY: 'Lab' }])
    expect(macSigning(env).osxSign.optionsForFile('ZeroPhase.app').entitlements).toEqual([
      'com.apple.security.cs.allow-jit',
    ]);
});

it('the native packages of the dmg maker may be built', () => {
  const { allowScripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name of ['macos-alias', 'fs-xattr'])
    expect([`node_modules/${name}` in packages, allowScripts[name]]).toEqual([true, true]);
});
