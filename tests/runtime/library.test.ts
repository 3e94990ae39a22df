import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runEverywhere } from '../support.ts';

const folder = join(import.meta.dirname, 'programs');

test.each(readdirSync(folder).filter((name) => name.endsWith('.c')))('%s passes its own checks', async (name) => {
  expect(await runEverywhere({ path: join(folder, name) })).toMatchObject({ stdout: 'ok\n', exitCode: 0 });
});
