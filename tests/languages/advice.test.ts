import { expect, test } from 'vitest';
import { languageUnderTest } from './support.ts';

test.each([
  [
    'tony',
    'def main(): int i\nwhile (i < 3): skip',
    "there is no 'while' in this language; write 'for skip; condition; skip:'",
  ],
  ['pcl', 'program p; begin if true then for i := 1 to 2 do end.', "there is no 'for' in this language; use 'while'"],
  ['pcl', 'program p;\nconst n = 1;\nbegin end.', "there is no 'const' in this language; use a variable"],
  ['pcl', 'PROGRAM p; begin end.', "case matters, and the keyword is 'program'"],
  ['xpln', 'IF 1 < 2 THEN x := 1; ENDI;', "there is no 'THEN' in this language; the statements follow the condition"],
  ['xpln', 'whlie x > 0 x := 1;', "did you mean 'while'?"],
  ['tip', 'main() { for (i = 0; 3 > i; i = i + 1) {} return 0; }', "there is no 'for' in this language; use 'while'"],
  ['tip', 'main() { var for, x; x = for +\n; return 0; }', undefined],
  ['tip', 'main() { var for; for = 1;\nconstructor = = 1; return 0; }', undefined],
])('%s: %j', async (language, text, advice) => {
  const { diagnostics } = await languageUnderTest(language).view('translate', text);
  expect(diagnostics[0].severity).toBe('error');
  expect(diagnostics[0].notes?.[0]?.message).toBe(advice);
});
