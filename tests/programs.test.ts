import { describe, expect, test } from 'vitest';
import { check, run } from '../index.ts';
import { examples } from './examples.ts';

describe.each(examples('c'))('$name', ({ path, stdin, stdout, exitCode }) => {
  test('gives what is expected, without a warning', async () => {
    const result = await run({ path }, { stdin, warnings: 'all' });
    expect(result).toMatchObject({ status: 'exited', exitCode, stdout, stderr: '', diagnostics: [] });
  });

  test('agrees with the interpreter at every level', async () => {
    const { status, levels, difference } = await check({ path }, { stdin });
    expect({ status, levels, difference }).toEqual({ status: 'agree', levels: [0, 1, 2] });
  });
});
