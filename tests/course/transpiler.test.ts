import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';

const TRANSPILER = fileURLToPath(new URL('../../dist/transpiler.js', import.meta.url));

function transpile(input, args = []) {
  const env = { ...process.env, NO_COLOR: '1' };
  const { status, stdout, stderr } = spawnSync(process.execPath, [TRANSPILER, ...args], {
    input,
    env,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}

const SOURCE = 'for (b = 2; b < 7; b = b + 1) {\n\td = d / 0;\n}\n';
const LISTING = 'MOV ebx, 2\nstart_loop:\nCMP ebx, 7\nJGE end_label\nError\nADD ebx, 1\nJMP start_loop\nend_loop:\n';

test.each([
  ['UTF-8', SOURCE],
  ['UTF-16 with CRLF', Buffer.from(`\ufeff${SOURCE.replaceAll('\n', '\r\n')}`, 'utf16le')],
])("it prints the checker's form and nothing else, from %s", (_, input) => {
  expect(transpile(input)).toEqual({ status: 0, stdout: LISTING, stderr: '' });
});

test('no statements give no lines', () => {
  expect(transpile('')).toEqual({ status: 0, stdout: '', stderr: '' });
});

test('a mistake gives a diagnostic and no listing', () => {
  const stderr = expect.stringContaining('<stdin>:2:5: error: expected an expression');
  expect(transpile('a = 1;\nb = ;\n')).toEqual({ status: 1, stdout: '', stderr });
});

test('an argument is a wrong call', () => {
  expect(transpile('', ['snippet.c'])).toMatchObject({ status: 2, stderr: expect.stringContaining('Usage') });
});

test('it loads no engine', () => {
  const entryPoints = [fileURLToPath(new URL('../../cli/transpiler.ts', import.meta.url))];
  const options = {
    entryPoints,
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    metafile: true,
    write: false,
  };
  const [{ imports }] = Object.values(buildSync(options).metafile.outputs);
  expect([...new Set(imports.map(({ path }) => path))].filter((path) => !path.startsWith('node:'))).toEqual([]);
});
