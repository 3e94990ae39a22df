import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { run } from '../../index.ts';
import { examples } from '../examples.ts';
import { runWithGcc } from './tools.ts';

// tests/programs.test.ts holds emucc to the same expectations.
test.each(examples('c'))('gcc gives what $name expects', async ({ path, stdin, stdout, exitCode }) => {
  const flags = ['-Wall', '-Wextra', '-Werror'];
  expect(await runWithGcc({ path }, { stdin, flags })).toEqual({ exitCode, stdout, stderr: '' });
});

test.each(examples('benchmarks'))(
  'gcc and emucc give what the benchmark $name expects',
  async ({ path, stdout }) => {
    // An output of megabytes is kept as its hash.
    const kept = (text: string) =>
      stdout.startsWith('sha256 ') ? `sha256 ${createHash('sha256').update(text).digest('hex')}\n` : text;
    const outcomes = await Promise.all([runWithGcc({ path }, { flags: ['-O2'] }), run({ path }, { optimization: 2 })]);
    for (const outcome of outcomes) expect([outcome.exitCode, kept(outcome.stdout)]).toEqual([0, stdout]);
  },
  120_000,
);
