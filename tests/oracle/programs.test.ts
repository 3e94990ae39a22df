import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { examples } from '../examples.ts';
import { emuccTest } from '../suite/support.ts';
import { runWithGcc } from './tools.ts';

// tests/programs.test.ts holds emucc to the same expectations.
test.each(examples('c'))('gcc gives what $name expects', async ({ path, stdin, stdout, exitCode }) => {
  const flags = ['-Wall', '-Wextra', '-Werror'];
  expect(await runWithGcc({ path }, { stdin, flags })).toEqual({ exitCode, stdout, stderr: '' });
});

test.each(examples('benchmarks'))(
  'gcc gives what the benchmark $name expects',
  async ({ path, stdout }) => {
    // An output of megabytes is kept as its hash.
    const kept = (text: string) =>
      stdout.startsWith('sha256 ') ? `sha256 ${createHash('sha256').update(text).digest('hex')}\n` : text;
    const outcome = await runWithGcc({ path }, { flags: ['-O2'] });
    expect([outcome.exitCode, kept(outcome.stdout)]).toEqual([0, stdout]);
  },
  120_000,
);

test('emucc gives what the benchmarks expect', () => {
  const { status, stdout } = emuccTest(fileURLToPath(new URL('../../programs', import.meta.url)), '-O2 benchmarks');
  expect(status, stdout).toBe(0);
});
