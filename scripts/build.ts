/** Builds `dist/`: the assembled C library, the bundles, and with `--types` the library's type declarations. */

import { execFileSync } from 'node:child_process';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import { ARCHIVE_PATH, PACKAGE_ROOT } from '../driver/package-files.ts';
import { buildRuntime } from './build-runtime.ts';

const DIST = join(PACKAGE_ROOT, 'dist');

/** Whoever is running emucc meanwhile gets the old file or the new one. */
function replace(path: string, content: string | Uint8Array, mode = 0o644): void {
  const temporary = `${path}.${process.pid}`;
  writeFileSync(temporary, content, { mode });
  renameSync(temporary, path);
}

/** One file loads much faster than hundreds. The engines stay outside, and are loaded from their own packages. */
async function bundle(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [join(PACKAGE_ROOT, entry)],
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    packages: 'external',
    ...options,
    write: false,
  });
  return outputFiles[0].text;
}

mkdirSync(DIST, { recursive: true });
const executable = { banner: { js: '#!/usr/bin/env node' } };
replace(ARCHIVE_PATH, await buildRuntime());
replace(join(DIST, 'index.js'), await bundle('index.ts'));
replace(join(DIST, 'emucc.js'), await bundle('cli/emucc.ts', executable), 0o755);
replace(join(DIST, 'transpiler.js'), await bundle('cli/transpiler.ts', executable), 0o755);
if (process.argv.includes('--types')) {
  rmSync(join(DIST, 'types'), { recursive: true, force: true });
  const compiler = join(PACKAGE_ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
  execFileSync(process.execPath, [compiler, '--project', join(PACKAGE_ROOT, 'tsconfig.types.json')], {
    stdio: 'inherit',
  });
}
