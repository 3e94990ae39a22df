import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as library from '../../index.ts';
import { folderWith } from '../support.ts';

const { check, compile, run } = library;

test('the library exports just these', () => {
  expect(Object.keys(library).sort()).toEqual(['check', 'compile', 'debug', 'grade', 'run']);
});

test.each([{}, { reference: true }])('variables are given by their types, with %j', async (options) => {
  const { variables } = await run(
    `int total = -3, v[] = {1, 2, 3}; unsigned large = -1; long long wide = 1LL << 60, small = -5; double real = 0.5, endless = 1e999;
     struct { int x; unsigned bits : 3; int signs : 4; union { char c; }; } p = {1, 5, -2, {65}}; int *none, grid[2][1] = {{7}, {8}};
     int main(void) { static int hidden; return hidden; }`,
    options,
  );
  expect(variables).toEqual({
    ...{
      total: -3,
      v: [1, 2, 3],
      large: 2 ** 32 - 1,
      wide: '1152921504606846976',
      small: -5,
      real: 0.5,
      endless: 'Infinity',
    },
    ...{ p: { x: 1, bits: 5, signs: -2, c: 65 }, none: 0, grid: [[7], [8]] },
  });
});

test('a huge array is cut short, and the result says so', async () => {
  const { variables, truncated } = await run('int huge[5000000], last = 1; int main(void) { huge[5] = 9; }');
  expect([variables.huge[5], variables.huge.length < 5e6, variables.last, truncated]).toEqual([9, true, 1, ['huge']]);
});

test('memory can be read afterwards, and dumped at the report', async () => {
  const source =
    '#include <stdlib.h>\n#include <string.h>\nchar *text; short pair[2] = {1, -1}; int main(void) { text = strdup("heap"); }';
  const { memory, variables, dumps } = await run(source, { dump: ['pair', 'pair:1', '0:4'] });
  expect(Buffer.from(memory.read(variables.text, 5)).toString()).toBe('heap\0');
  expect([memory.read(0, 1), memory.addressOf('absent')]).toEqual([undefined, undefined]);
  expect(dumps.map(({ bytes }) => bytes)).toEqual(['0100ffff', '01', '']);
});

test('a program gets its arguments, input and files, and no others', async () => {
  const result = await run(
    `#include <stdio.h>
     int main(int argc, char **argv) { char word[9]; int n; scanf("%d", &n); fscanf(fopen("in.txt", "r"), "%8s", word);
       fprintf(fopen("out.txt", "w"), "%s %d %s", argv[1], n, word); fputs("é", stderr); return !fopen("package.json", "r") + argc; }`,
    { args: ['first'], stdin: '12', files: { './in.txt': 'given' } },
  );
  expect(result).toMatchObject({ exitCode: 3, stderr: 'é' });
  expect(Buffer.from(result.files.get('out.txt')).toString()).toBe('first 12 given');
});

test('the result is the JSON of the command line', async () => {
  const result = await run('int main(void) { return oops; }');
  expect(JSON.parse(JSON.stringify(result))).toEqual({
    ...{ status: 'compile-error', exitCode: 1, stdout: '', stderr: '', variables: {} },
    diagnostics: [expect.objectContaining({ severity: 'error', file: 'program.c', line: 1, column: 25 })],
  });
});

test.each([
  { optimization: 5 },
  { timeout: -1 },
  { timout: 1 },
  { includesAnywhere: true },
  { trace: true },
  { args: [1] },
  { files: new Map() },
  null,
  { memory: 1e6 },
  { maxSteps: 1.5 },
  { registers: { esp: 1 } },
  { variables: { absent: 1 } },
  { dump: ['absent'] },
])('the wrong call %j is rejected', async (options) => {
  await expect(run('int main(void) {}', options)).rejects.toMatchObject({ name: 'UsageError' });
});

describe('#include', () => {
  const returning = (header) => `#include "${header}"\nint main(void) { return VALUE; }`;

  test("reaches the source's folder and the -I folders, and nothing else", async () => {
    const cases = { near: 'near.h', given: 'far.h', up: '../secret.h', linked: 'link.h', absent: '../absent.h' };
    const folder = folderWith({
      ...Object.fromEntries(Object.entries(cases).map(([name, header]) => [`source/${name}.c`, returning(header)])),
      ...{ 'source/near.h': '#define VALUE 1', 'more/far.h': '#define VALUE 2', 'secret.h': '#define VALUE 3' },
    });
    symlinkSync(join(folder, 'secret.h'), join(folder, 'source/link.h'));
    const outcomes = [];
    for (const name of Object.keys(cases)) {
      const result = await run({ path: join(folder, `source/${name}.c`) }, { includeFolders: [join(folder, 'more')] });
      outcomes.push(result.status === 'exited' ? result.exitCode : /outside/.test(JSON.stringify(result.diagnostics)));
    }
    expect(outcomes).toEqual([1, 2, true, true, true]);
  });

  test('from text reaches only other texts', async () => {
    expect((await run([returning('value.h'), { path: 'value.h', content: '#define VALUE 4' }])).exitCode).toBe(4);
    const folder = folderWith({ 'value.h': '#define VALUE 5' });
    expect((await run({ path: join(folder, 'main.c'), content: returning('value.h') })).status).toBe('compile-error');
  });
});

describe('files as users save them', () => {
  const SOURCES = {
    'é b.c':
      '#include <stdio.h>\n#define TWO \\\n  2\n/* café */\nint main(void) {\n  printf("é%d", __LINE__);\n  return TWO;\n}\n',
    'é b.txt': '// café\na = 6;\nb = a * 7\n',
    'é b.asm': '; café\nsection .text\nmov eax, 6\nimul ebx, eax, 7\n',
  };
  const FORMS = {
    'a byte-order mark': (text) => `\ufeff${text}`,
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'big-endian UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
    'Windows-1252': (text) => Buffer.from(text, 'latin1'),
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    CR: (text) => text.replaceAll('\n', '\r'),
    'no last newline': (text) => text.trimEnd(),
    'a trailing Ctrl-Z': (text) => `${text}\x1a`,
  };

  test.each(Object.entries(FORMS))('%s', async (_, save) => {
    for (const [name, text] of Object.entries(SOURCES)) {
      const result = await run({ path: join(folderWith({ [name]: save(text) }), name) });
      expect(result).toMatchObject({
        diagnostics: [],
        ...(name.endsWith('.c') ? { exitCode: 2, stdout: 'é6' } : { registers: { ebx: 42 } }),
      });
    }
  });

  test.each([
    ['empty.c', 'empty'],
    ['binary.c', 'binary file'],
    ['folder.c', 'folder'],
    ['absent.c', 'no such file'],
    ['main.cpp', 'C++'],
  ])('%s gets a message', async (name, message) => {
    const folder = folderWith({
      'empty.c': '',
      'binary.c': Buffer.from([127, 69, 76, 70, 1, 0, 0, 0, 3]),
      'folder.c/x': '',
      'main.cpp': 'int main() {}',
    });
    expect((await compile({ path: join(folder, name) })).diagnostics).toMatchObject([
      { severity: 'error', message: expect.stringContaining(message) },
    ]);
  });
});

describe('check', () => {
  // Where a local variable lies is the one thing on which the two sides are bound to disagree.
  const withAddress = (use) =>
    `#include <stdio.h>\nunsigned place; int main(void) { int local; unsigned at = (unsigned)&local; puts("same"); ${use} }`;

  test.each([
    ['printf("%u\\n", at);', { what: 'stdout', where: 'line 2' }],
    ['fprintf(stderr, "%u", at);', { what: 'stderr', where: 'line 1' }],
    ['place = at >> 2;', { what: 'variable', where: 'place' }],
    ['return at >> 2;', { what: 'ending' }],
  ])('finds the difference in %s', async (use, difference) => {
    expect(await check(withAddress(use))).toMatchObject({ status: 'differ', difference });
  });

  test('compares pointers by what they point to, and gives both sides one clock', async () => {
    const source =
      '#include <stdlib.h>\n#include <time.h>\nint x, *p = &x, *h; long now; int main(void) { h = calloc(1, 4); now = time(0); }';
    expect(await check(source)).toMatchObject({ status: 'agree', levels: [0, 1, 2] });
  });

  test('a fault on both sides is agreement, and an endless loop is not', async () => {
    expect(await check('int main(int n) { return 1 / (n - 1); }')).toMatchObject({
      status: 'agree',
      summary: expect.stringContaining('division'),
    });
    expect(await check('int main(void) { for (;;); }', { timeout: 0.1 })).toMatchObject({ status: 'inconclusive' });
  });
});
