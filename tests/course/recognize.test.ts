import { expect, test } from 'vitest';
import { isSnippet } from '../../compiler/languages/course/recognize.ts';
import { open } from './support.ts';

const recognize = (text, isWholeProgram = false) => isSnippet(open(text).file, isWholeProgram);

test.each([
  'a = 1;',
  'A = 1',
  'total += 2;',
  'total *= 2;',
  '++n;',
  'v = [1, 2, 3]',
  '// int main() {\n/* void f() { */ x = 1;',
  'int x = 4;\nx = x * (x + 1);',
  'int x = 4\nunsigned y\ny = x',
  'for (int i = 0;\n i < 3; i++) { int x = i; }',
  '{ a = 1; }',
  'main = 3;',
  'x = (int)(y);',
  '#define N 3\nx = N;',
  // Mistakes do not make it a program.
  'a = ;',
  'a 5;',
  '5 = a;',
  'whlie (a < 3) { a++; }',
  'If (a) { a++; }',
  'iff (a == 1) { a++; }',
  'if (a < 3 { a++; }',
  'a = 1;\nprintf("%d", a);',
  'x = y * square(2);',
  'float f = 1.5;\nf = f * 2;',
  'a = 1;\nreturn a;',
])('a snippet: %j', (text) => {
  expect(recognize(text)).toBe(true);
});

test.each([
  '',
  '// nothing',
  'int main(void) { int a; a = 1; return a; }',
  'main() { return 0; }',
  'square(x) { return x * x; }',
  'size_t\nlength(char *s)\n{ return 0; }',
  'node *first(list l) { return l; }',
  '__attribute__((noinline)) int f(int x) { return x; }',
  'int (*handler)(int);',
  'struct point { int x; } p = { 1 };',
  '#define SET \\\n a = 1; \\\n b = 2;\nchar c;',
  'char *text = "a = 1;";',
  // Mistakes do not make it a snippet.
  '#include <stdio.h>\nx = 5;',
  'x = 5;\nint main(void) { return x; }',
  'int main( { a = 1; }',
  'int main { a = 1; }',
  'itn mian() { a = 1; }',
  'int main()\n a = 1;\n return a; }',
  'int main() { if (a) a = 1; } a = 2; return a; }',
])('a program: %j', (text) => {
  expect(recognize(text, true)).toBe(false);
});

test('declarations alone are a snippet only when nothing else is linked with them', () => {
  const text = 'int\na = 5;\nint b[] = { 1, 2 };';
  expect([recognize(text, true), recognize(text, false)]).toEqual([true, false]);
});
