/**
 * Builds `dist/`: the assembled C library, the bundles, and with `--types` the library's type declarations.
 * `--keep-runtime` leaves out the first, which is most of the time.
 */

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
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

/** commander can run other programs, which emucc never asks of it. Loading that module loads all of Node's networking. */
const lazyChildProcesses: Plugin = {
  name: 'lazy',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes('commander') ? { path, namespace: 'lazy' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'lazy' }, () => ({
      contents: 'module.exports = new Proxy({}, { get: (_, name) => require("child_process")[name] });',
    }));
  },
};

mkdirSync(DIST, { recursive: true });
const executable = { banner: { js: '#!/usr/bin/env node' } };
if (!process.argv.includes('--keep-runtime')) replace(ARCHIVE_PATH, await buildRuntime());
replace(join(DIST, 'index.js'), await bundle('index.ts'));
// The launcher runs this as a function. It is CommonJS because Node starts that sooner, and ASCII so as to be read as it is.
const commandLine = await bundle('cli/emucc.ts', {
  format: 'cjs',
  packages: 'bundle',
  minifyWhitespace: true,
  plugins: [lazyChildProcesses],
  define: { 'import.meta.url': 'ownUrl' },
  banner: {
    js: '(function (require, path) { "use strict"; const ownUrl = require("node:url").pathToFileURL(path).href;',
  },
  footer: { js: '})' },
});
const hash = createHash('sha256').update(commandLine).digest('hex').slice(0, 16);
replace(
  join(DIST, 'cli.cjs'),
  commandLine.replace(/[^\0-~]/g, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`),
);
replace(
  join(DIST, 'emucc.cjs'),
  await bundle('cli/launcher.ts', { ...executable, format: 'cjs', define: { BUNDLE_HASH: `"${hash}"` } }),
  0o755,
);
replace(join(DIST, 'transpiler.js'), await bundle('cli/transpiler.ts', executable), 0o755);
if (process.argv.includes('--types')) {
  rmSync(join(DIST, 'types'), { recursive: true, force: true });
  const compiler = join(PACKAGE_ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
  execFileSync(process.execPath, [compiler, '--project', join(PACKAGE_ROOT, 'tsconfig.types.json')], {
    stdio: 'inherit',
  });
}
