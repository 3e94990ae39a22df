/** Tony and PCL outside the emulator: as executables, and through LLVM's optimizer. */

import { expect, test } from 'vitest';
import { examples } from '../examples.ts';
import { folderWith } from '../support.ts';
import { ROUTES, throughLlvmAndOwnLinker } from './routes.ts';
import { runExecutable } from './tools.ts';

const stressed = { optimization: 2, defines: { GC_STRESS: 1 } };

test.each([...examples('tony', '.tony'), ...examples('pcl', '.pcl')])('$name', async ({ path, stdin, stdout }) => {
  const folder = folderWith();
  const own = await ROUTES.executable(folder, { path }, stressed);
  expect(await runExecutable(own, { stdin })).toMatchObject({ stdout, exitCode: 0 });

  const linked = await throughLlvmAndOwnLinker(folder, { path }, stressed);
  expect(await runExecutable(linked, { stdin })).toMatchObject({ stdout, exitCode: 0 });
});

test('an executable allocates more than its address space, and explains its own fault', async () => {
  const content = `def main():
    int round list[char[]] l
    for skip; round < 5000; round := round + 1: l := new char[1000000] # nil end
    puti(round) l := tail(tail(l))
  end`;
  const program = await ROUTES.executable(folderWith(), { path: 'churn.tony', content }, {});
  const { stdout, stderr } = await runExecutable(program);
  expect(stdout).toBe('5000');
  expect(stderr).toContain('fault: tail of an empty list\n');
});
