import { expect } from 'vitest';
import { translateFiles } from '../../driver/translate.ts';
import { Interpreter } from '../../interpreter/interpreter.ts';

export function unitOf(source: string, path = 'program.c') {
  const [{ unit, diagnostics }] = translateFiles({ path, content: source }, { language: 'c', warnings: 'none' });
  expect(diagnostics.list).toEqual([]);
  return unit;
}

/** An interpreter with no kernel, and with no library unless one is given. */
export function load(source: string, { library = (_symbol: string) => undefined, ...options } = {}) {
  return new Interpreter([unitOf(source)], library, {
    arguments: ['program'],
    memoryLimit: 1 << 20,
    maxSteps: undefined,
    ...options,
  });
}
