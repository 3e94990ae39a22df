import { expect, test } from 'vitest';
import { check } from '../../index.ts';
import { generateProgram } from './program.ts';
import { seeds } from './seeds.ts';

test('a seed always gives the same program, and another seed another', () => {
  expect(generateProgram(5)).toBe(generateProgram(5));
  expect(generateProgram(5).replace('seed 5', '')).not.toBe(generateProgram(6).replace('seed 6', ''));
});

// `npx tsx tests/random/print.ts <seed>` shows the program of a failure.
test.each(seeds(16))('the program of seed %i does the same at each level and on the interpreter', async (seed) => {
  const { status, summary, difference } = await check(generateProgram(seed));
  expect({ status, summary, difference }).toEqual({ status: 'agree', summary: expect.stringMatching(/^exit status/) });
});
