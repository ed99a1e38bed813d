import { cpSync, globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const LICENCES = '{LICEN[CS]E,licen[cs]e}*';

/** Packages that find their own files on disk, and so cannot be bundled, with the files that each needs to run. */
export const EXTERNALS: Readonly<Record<string, readonly string[]>> = {
  'better-sqlite3': ['lib', 'prebuilds/TARGET.node'],
  '@resvg/resvg-wasm': ['index.js', 'index_bg.wasm'],
  piscina: ['dist/**/*.js'],
  'dejavu-fonts-ttf': ['ttf/DejaVuSans{,-Bold,Mono}.ttf'],
  '@cornerstonejs/codec-charls': ['dist/*decode.{js,wasm}'],
  '@cornerstonejs/codec-libjpeg-turbo-8bit': ['dist/*decode.{js,wasm}'],
  '@cornerstonejs/codec-openjpeg': ['dist/*decode.{js,wasm}'],
};

/** Forge packages the bundles alone, so the externals are copied in. `target` is a platform, such as linux-x64. */
export function copyExternals(appFolder: string, target: string): void {
  for (const [name, patterns] of Object.entries(EXTERNALS)) {
    const cwd = join(root, 'node_modules', name);
    for (const pattern of ['package.json', ...patterns]) {
      const files = globSync(pattern.replace('TARGET', target), { cwd });
      if (files.length === 0) throw new Error(`${name} has no ${pattern} for ${target}.`);
      for (const file of files)
        cpSync(join(cwd, file), join(appFolder, 'node_modules', name, file), { recursive: true });
    }
  }
}

/** Gathers ZeroPhase's licence, those that Vite found for the bundles, and those of the externals into one file. */
export function writeNotices(appFolder: string, path: string): void {
  const read = (cwd: string, pattern: string): string[] =>
    globSync(pattern, { cwd }).map((file) => readFileSync(join(cwd, file), 'utf8'));
  const externals = Object.keys(EXTERNALS).flatMap((name) => {
    const folder = join(root, 'node_modules', name);
    const { version, license } = JSON.parse(read(folder, 'package.json')[0]);
    return [`## ${name} - ${version} (${license})`, ...read(folder, LICENCES)];
  });
  const bundled = read(join(appFolder, '.vite'), '**/THIRD-PARTY-NOTICES.md');
  writeFileSync(path, ['# ZeroPhase', ...read(root, 'LICENSE'), ...bundled, ...externals].join('\n\n'));
}
