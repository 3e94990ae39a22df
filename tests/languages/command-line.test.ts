import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith } from '../support.ts';

const DIST = fileURLToPath(new URL('../../dist/', import.meta.url));

/** A piece of text that only this part of the compiler has. */
const MARKS = {
  kit: 'is never closed with',
  tip: '__tip_input',
  xpln: 'xpln_mangled_',
  tony: '__tony_',
  pcl: '__pcl_',
  alpha: '__alpha_reserve',
};

/** The launcher reads each part of the bundle that it evaluates. */
const SPY = `const fs = require('node:fs'), { readFileSync } = fs;
  fs.readFileSync = (path, ...rest) => {
    if (String(path).endsWith('.cjs')) fs.appendFileSync('read.txt', path + '\\n');
    return readFileSync(path, ...rest);
  };`;

function partsIn(paths) {
  const code = paths.map((path) => readFileSync(path, 'latin1')).join('\n');
  return Object.keys(MARKS).filter((part) => code.includes(MARKS[part]));
}

function partsLoadedBy(name, text) {
  const cwd = folderWith({ 'spy.cjs': SPY, [name]: text });
  const { status } = spawnSync(process.execPath, ['--require', './spy.cjs', join(DIST, 'emucc.cjs'), 'run', name], {
    cwd,
  });
  expect(status).toBe(7);
  return partsIn(readFileSync(join(cwd, 'read.txt'), 'utf8').trim().split('\n'));
}

test('check finds the teaching languages in a folder, and takes --poly', () => {
  const cwd = folderWith({
    'a.tip': 'same(x) poly { return x; } main() { return *same(alloc same(1)); }',
    'b.xpln': 'return 1;',
    'c.alpha': '#include "library.alpha"\nentry(a) := { return 2; }',
  });
  const { stdout } = spawnSync(process.execPath, [join(DIST, 'emucc.cjs'), 'check', '-O0', '--poly', '.'], { cwd });
  expect(String(stdout)).toContain('3 of 3 programs agree');
});

test('a C program loads no teaching language, and one of those loads only its own and the kit', () => {
  const bundle = readdirSync(join(DIST, 'cli')).map((name) => join(DIST, 'cli', name));
  expect(partsIn(bundle)).toEqual(Object.keys(MARKS));
  expect(partsLoadedBy('a.c', 'int main(void) { return 7; }')).toEqual([]);
  expect(partsLoadedBy('a.xpln', 'return 7;')).toEqual(['kit', 'xpln']);
});
