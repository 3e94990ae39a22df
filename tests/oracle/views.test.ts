import { expect, test } from 'vitest';
import { examplePaths } from '../support.ts';
import { textOf } from '../views/support.ts';
import { runTool } from './tools.ts';

async function draw(input) {
  const { exitCode, stdout, stderr } = await runTool('dot', ['-Tsvg'], { stdin: await textOf('ast-dot', input) });
  expect([exitCode, stderr]).toEqual([0, '']);
  return stdout;
}

test.each(examplePaths())('dot draws the tree of %s', async (path) => {
  expect(await draw({ path })).toContain('function main');
});

test("dot shows the user's text as it was written", async () => {
  expect(await draw('char *s = "\\"<b>&lt;\\\\N{|}";')).toContain('&quot;\\&quot;&lt;b&gt;&amp;lt;\\\\N{|}&quot;');
});
