import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { emit } from '../../driver/emit.ts';
import { run } from '../../index.ts';
import { examplePaths, folderWith, LEVELS } from '../support.ts';
import { gcc, runExecutable } from './tools.ts';

async function throughGnuTools(source, optimization, stdin) {
  const folder = folderWith();
  writeFileSync(join(folder, 'program.s'), (await emit('asm', source, { optimization }))[0].result);
  await gcc(['-static', '-no-pie', join(folder, 'program.s'), '-o', join(folder, 'program'), '-lm']);
  return runExecutable(join(folder, 'program'), { stdin });
}

test.each(examplePaths().map((path) => [basename(path), path]))(
  'the -S of %s runs alike through GNU as, glibc and qemu',
  async (_, path) => {
    const input = path.replace(/c$/, 'in');
    const stdin = existsSync(input) ? readFileSync(input) : '';
    const { stdout, exitCode } = await run({ path }, { stdin });
    for (const level of LEVELS)
      expect(await throughGnuTools({ path }, level, stdin)).toMatchObject({ stdout, exitCode });
  },
);

test('GNU as takes symbols that are called like registers and operators', async () => {
  const source =
    'int eax = 1, offset[2] = {2, 3}, *word = &eax; static int si = 4; int and(int n) { return n + si++; } int main(void) { return and(*word + offset[1]); }';
  expect((await throughGnuTools(source, 1)).exitCode).toBe(8);
});
