/**
 * Bundles the command line into `main.cjs`, which has what every run needs, and one file for each part that is loaded
 * on demand. They are CommonJS because only then can the launcher start them from V8's compiled form.
 *
 * esbuild splits only ES modules, and into many small pieces. So a second round joins the pieces that are always needed.
 */

import { createHash } from 'node:crypto';
import { basename, join } from 'node:path';
import { build, type Plugin, transform } from 'esbuild';
import { PACKAGE_ROOT } from '../driver/package-files.ts';

const COMMON = { bundle: true, platform: 'node', target: 'node20', write: false } as const;
const AS_FUNCTION = {
  format: 'cjs',
  minifyWhitespace: true,
  minifySyntax: true,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'ownUrl' },
} as const;

/** Node's own `performance` loads a dozen modules on its first use, and only its clock is needed. */
const HEAD =
  '(function (module, require, ownUrl, __dirname) { "use strict"; const performance = { now: () => process.uptime() * 1e3 };';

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

/** By file name. Every name but `main.cjs` has a hash of the content in it. */
export async function bundleCommandLine(): Promise<Map<string, string>> {
  const { outputFiles, metafile } = await build({
    ...COMMON,
    entryPoints: [join(PACKAGE_ROOT, 'cli', 'emucc.ts')],
    format: 'esm',
    splitting: true,
    outdir: 'cli',
    outExtension: { '.js': '.cjs' },
    metafile: true,
    plugins: [lazyChildProcesses],
  });
  const pieces = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  const always = new Set(['emucc.cjs']);
  for (const name of always) {
    for (const { kind, path, external } of metafile.outputs[`cli/${name}`].imports) {
      if (kind === 'import-statement' && !external) always.add(basename(path));
    }
  }

  const files = new Map([['main.cjs', await joinPieces(pieces, always)]]);
  for (const [name, text] of pieces) if (!always.has(name)) files.set(name, (await transform(text, AS_FUNCTION)).code);
  return new Map([...files].map(([name, code]) => [name, asFunction(code)]));
}

/** The result exports each piece by its name, for the other parts to `require`. */
async function joinPieces(pieces: ReadonlyMap<string, string>, always: ReadonlySet<string>): Promise<string> {
  const fromMemory: Plugin = {
    name: 'pieces',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /./ }, ({ path }) =>
        always.has(basename(path)) ? { path: `${basename(path)}.js`, namespace: 'piece' } : { path, external: true },
      );
      onLoad({ filter: /./, namespace: 'piece' }, ({ path }) => ({ contents: pieces.get(basename(path, '.js')) }));
    },
  };
  const contents = [...always].map((name) => `export * as "./${name}" from "./${name}";`).join('\n');
  const { outputFiles } = await build({ ...COMMON, ...AS_FUNCTION, stdin: { contents }, plugins: [fromMemory] });
  return outputFiles[0].text;
}

/** The first line names the content, for the launcher's cache. The text is ASCII, so that it is read as it is. */
function asFunction(code: string): string {
  const text = `${HEAD}\n${code}})`.replace(
    /[^\0-~]/g,
    (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `//${createHash('sha256').update(text).digest('hex').slice(0, 16)}\n${text}`;
}
