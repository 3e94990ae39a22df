/** `emucc build` as a user calls it. */

import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { requestsOf } from '../../cli/build-requests.ts';
import { folderWith } from '../support.ts';

const EMUCC = fileURLToPath(new URL('../../dist/emucc.cjs', import.meta.url));
const FILES = { 'a.c': 'int f(int);\nint main(void) { return f(0); }', 'b.c': 'int f(int n) {\n  return 1 / n;\n}' };

function emucc(line, cwd, env = {}) {
  return spawnSync(process.execPath, [EMUCC, ...line.split(' ')], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1', ...env },
  });
}

test('objects, then an executable, then a fault on its line', () => {
  const cwd = folderWith(FILES);
  expect(emucc('build -c a.c b.c', cwd)).toMatchObject({ status: 0, stdout: '', stderr: '' });
  expect(emucc('build a.o b.o', cwd).status).toBe(0);
  expect(['a.out', 'a.o'].map((name) => statSync(join(cwd, name)).mode & 0o100)).toEqual([0o100, 0]);
  const { status, stderr } = emucc('run -q a.out', cwd);
  expect([status, stderr]).toEqual([
    136,
    expect.stringMatching(/^b\.c:2: fault.*\n +2 \| +return 1 \/ n;\n.*\n.*main at a\.c:2/),
  ]);
});

test.each([
  ['a.c', 1],
  ['a.c b.c --emit listing=a.out --emit bin=missing/a.bin', 2],
])('build %s fails, and leaves the old output whole', (line, status) => {
  const cwd = folderWith({ ...FILES, 'a.out': 'old' });
  expect(emucc(`build ${line}`, cwd).status).toBe(status);
  expect([readdirSync(cwd), readFileSync(join(cwd, 'a.out'), 'utf8')]).toEqual([['a.c', 'a.out', 'b.c'], 'old']);
});

test('bc says what it needs, and takes the llvm-as that works', () => {
  const tools = {
    'llvm-as': 'echo too old >&2; exit 1',
    'llvm-as-15': 'printf 15',
    'llvm-as-17': 'printf 17',
    'llvm-as-16': 'printf 16',
  };
  const cwd = folderWith({
    ...FILES,
    ...Object.fromEntries(Object.entries(tools).map(([name, body]) => [`bin/${name}`, `#!/bin/sh\n${body}`])),
  });
  for (const name of Object.keys(tools)) chmodSync(join(cwd, 'bin', name), 0o755);
  expect(emucc('build b.c --emit bc=b.bc', cwd, { PATH: cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/'llvm-as'.*\n.*--emit llvm/),
  });
  const { stdout } = emucc('build b.c --emit bc --json', cwd, { PATH: join(cwd, 'bin') });
  expect(JSON.parse(stdout).outputs).toEqual([{ kind: 'bc', file: 'b.c', base64: btoa('17') }]);
});

test.each([
  [{}, ['executable a.out']],
  [{ c: true }, ['object x.o']],
  [{ c: true, S: true }, ['asm x.s']],
  [{ emit: ['ir'] }, ['ir -']],
  [{ emit: ['ir'], o: 'out' }, ['ir out']],
  [{ emit: ['ir=x.ir'] }, ['ir x.ir']],
  [{ emit: ['ir=x.ir'], o: 'out' }, ['ir x.ir', 'executable out']],
  [{ emit: ['ir'], c: true, o: 'out' }, ['ir -', 'object out']],
])('%j writes %j', (flags, expected) => {
  expect(requestsOf(flags, ['in/x.c']).map(({ kind, pathFor }) => `${kind} ${pathFor('in/x.c')}`)).toEqual(expected);
});

test.each([
  [{ c: true, o: 'out' }, 'several inputs'],
  [{ c: true }, 'several inputs'],
  [{ emit: ['listing=out', 'bin=./out'] }, 'two stages'],
  [{ emit: ['listing', 'bin'] }, 'binary'],
  [{ o: 'main.c' }, 'named like a source'],
  [{ emit: ['bin='] }, 'empty'],
  [{ emit: ['elf'] }, 'no stage'],
])('%j is a wrong call', (flags, message) => {
  expect(() => requestsOf(flags, ['one/x.c', 'two/x.c'])).toThrow(message);
});
