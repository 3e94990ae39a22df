import { expect } from 'vitest';
import { run } from '../index.ts';

export const LEVELS = [0, 1, 2] as const;

function behaviourOf({ status, exitCode, stdout, stderr, fault }) {
  return { status, exitCode, stdout, stderr, fault: fault?.kind };
}

/** Runs a program at every level and on the reference interpreter. They must all agree; gives the result at -O1. */
export async function runEverywhere(input, options = {}) {
  const reference = await run(input, { ...options, reference: true });
  expect(reference.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const results = [];
  for (const optimization of LEVELS) {
    const result = await run(input, { ...options, optimization });
    expect(behaviourOf(result), `-O${optimization} against the interpreter`).toEqual(behaviourOf(reference));
    results.push(result);
  }
  return results[1];
}
