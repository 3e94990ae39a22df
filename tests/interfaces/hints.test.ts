/** Slips in how a program is given or written, which the plain message of the stage that meets them would not explain. */

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile, run } from '../../index.ts';
import { folderWith } from '../support.ts';
import { emucc } from '../views/support.ts';

async function diagnosticsOf(input) {
  return (await compile(input)).diagnostics;
}

describe('assembly that is read as C', () => {
  test.each([
    ['a.c', 'MOV eax, 5\nADD eax, ebx\n'],
    ['a.txt', "section .text\nglobal _start\n_start:\n  mov eax, 1 ; don't\n  int 0x80\n"],
    ['<stdin>', '.intel_syntax noprefix\n# comment\nmain: ret\n'],
    ['snippet.c', 'top:\n  inc eax\n  jmp top\n'],
  ])('in %s gets one message, with the option to use', async (path, content) => {
    expect(await diagnosticsOf({ path, content })).toMatchObject([
      {
        message: expect.stringContaining('looks like assembly'),
        notes: [{ message: expect.stringContaining('--lang asm') }],
      },
    ]);
  });

  test.each([
    'add = 1\nsub = 2\nmul = ;',
    'int x;\nint y;\nint 5;',
    '/*\nmov a, b\nmov a, b\n*/ int main(void) { x; }',
  ])('is not seen in %j', async (text) => {
    const [{ line, notes = [] }] = await diagnosticsOf(text);
    expect(line).toBeGreaterThan(0);
    expect(JSON.stringify(notes)).not.toMatch(/digit|--lang/);
  });
});

test.each([
  ['include <stdio.h>\nint main(void) { puts(""); }', 1, 'include'],
  ['int x;\ninclude "mine.h"\nint main(void) {}', 2, 'include'],
  ['define N 5\nint main(void) { return N; }', 1, 'define'],
  ['int main(void) {\ndefine TWICE(x) 2 * x\n}', 2, 'define'],
])("a forgotten '#' in %j is named", async (text, line, word) => {
  expect(await diagnosticsOf(text)).toMatchObject([
    { line, column: 1, message: `a '#' is missing: the directive is written '#${word}'` },
  ]);
});

test("a program may still call something 'define' or 'include'", async () => {
  const text = 'typedef int define; int include = 1;\ndefine x = 2;\nint main(void) { return\ninclude < x; }';
  expect((await run(text)).exitCode).toBe(1);
});

test.each([
  ['int a[];\nint f(void) { int u; return 0; }\n#warning late\nint main(void) { 1 / 0; return + ; }', [1, 2, 3, 4]],
  ['total = 1;\nb = totl;\na = 1 << 40;', [2, 3]],
])('the diagnostics of %j are in the order of its lines', async (text, lines) => {
  const diagnostics = await diagnosticsOf(text);
  expect([...new Set(diagnostics.map(({ line }) => line))]).toEqual(lines);
});

test("a snippet's 'if (…);' draws one warning, unless an 'else' follows", async () => {
  const warning = { severity: 'warning', line: 1, column: 7, message: expect.stringContaining('the whole body') };
  expect(await diagnosticsOf('if (a);\nb = 2')).toMatchObject([warning]);
  expect(await diagnosticsOf('if (a);\n{ b = 2 }')).toMatchObject([warning]);
  expect(await diagnosticsOf('if (a); else b = 2\nwhile (b--);')).toEqual([]);
});

test.each([
  ['a = v[b - 6] + w[b - 9]', "'w' has elements 0 to 2, and the index is -2"],
  ['v[b] += w[1]', "'v' has elements 0 to 1, and the index is 7"],
  ['w[v[b - 6] + 1] = 0', "'w' has elements 0 to 2, and the index is 3"],
])('the fault of %s names the array and the index', async (statement, words) => {
  for (const reference of [false, true]) {
    const { fault } = await run(`v = [1, 2]\nw = [1, 2, 3]\nb = 7\n${statement}`, { reference });
    expect(fault).toMatchObject({ line: 4, message: `array index out of range: ${words}` });
  }
});

test('an undefined name in a listing is pointed at, and FFh is explained', async () => {
  expect(await diagnosticsOf({ path: 'a.asm', content: 'MOV eax, FFh\n  ADD eax, [AD]\n' })).toMatchObject([
    { line: 1, column: 10, notes: [{ message: 'a hexadecimal number starts with a digit: write 0FFh' }] },
    { line: 2, column: 13, message: expect.stringContaining("'AD'") },
  ]);
});

test.each(['prog.c', 'my folder/answer.asm', 'C:\\work\\PROG.C'])(
  'the path %s is not taken for source',
  async (path) => {
    const { status, diagnostics } = await run(path);
    expect(status).toBe('compile-error');
    expect(diagnostics).toMatchObject([{ message: expect.stringContaining(`pass { path: '${path}' }`) }]);
  },
);

test('run says once why a file outside the folder is refused, and nothing of one that is missing', () => {
  const folder = folderWith({
    'outside.txt': 'text',
    'inner/a.c': `#include <stdio.h>
      int main(void) { return !fopen("none", "r") + !fopen("../outside.txt", "r") + !fopen("../other", "w"); }`,
  });
  expect(emucc('run -q a.c', join(folder, 'inner'))).toMatchObject({
    status: 3,
    stderr:
      "emucc: note: '../outside.txt' is refused: a program reaches only the files in the current folder and below it\n",
  });
  expect(emucc('run --json a.c', join(folder, 'inner'))).toMatchObject({ status: 3, stderr: '' });
});

test.each([
  ['a = 1\n\x1b[32mb = 2\x1b[0m', "a terminal's colour code"],
  ['a = 1\nb = 2 // \0', 'line 2 holds a NUL'],
])('what has got into %j is named', async (text, words) => {
  expect((await diagnosticsOf(text))[0].message).toContain(words);
});
