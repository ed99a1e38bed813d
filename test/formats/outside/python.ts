import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';

const LIBRARIES = ['numpy', 'scipy', 'h5py', 'pydicom', 'nibabel', 'PIL', 'tifffile', 'openpyxl'];
const probe = `import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ${JSON.stringify(LIBRARIES)})))`;

/** A Python that has the libraries, if there is one. .ci/run names the Debian packages. */
export const python = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', probe]).status === 0);

/** Debian has no SimpleITK, so .ci/run names the Python of a conda-forge environment here. */
export const simpleItkPython = process.env.SIMPLEITK_PYTHON;

const runnerOf =
  (program) =>
  (script, ...args) =>
    execFileSync(program, ['-B', '-W', 'ignore', join(import.meta.dirname, script), ...args], {
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
    });

export const runPython = runnerOf(python);
export const runWithSimpleItk = runnerOf(simpleItkPython);
