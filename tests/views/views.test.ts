import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { folderWith } from '../support.ts';
import { emucc, rowsOf, stage, textOf } from './support.ts';

const asm = (content) => ({ path: 'a.asm', content });

describe('pp', () => {
  test("does not put C's preprocessor over another language", async () => {
    const content = "% it's `one`\ndef main(): list[int] l l := 1\n# nil end\n";
    expect(await stage('pp', { path: 'a.tony', content })).toEqual({ text: content, messages: [] });
    expect((await stage('pp', asm('# A comment\nret'))).messages).toEqual(["assembly has no 'pp' stage"]);
  });

  test("puts Alpha's included files in place, once each, and the library only for -E", async () => {
    const cwd = folderWith({
      'a.alpha': '#include "b.alpha"\n(* #include "c" *)\n#include "b.alpha"\n',
      'b.alpha': '#include "library.alpha"\ntype t: 1 -> integer',
    });
    const input = { path: join(cwd, 'a.alpha') };
    expect(await textOf('pp', input)).toBe('#include "library.alpha"\ntype t: 1 -> integer\n(* #include "c" *)\n\n');
    expect(await textOf('pp', input, { showsHeaders: true })).toContain('function entry: string2integer\ntype t');
  });
});

test('a tree of more than 2,000,000 nodes is refused', async () => {
  const { frontEnd } = await import('../../compiler/languages/xpln/index.ts');
  const leaf = { label: 'leaf', position: 0, children: [] };
  const row = { ...leaf, children: Array(1000).fill(leaf) };
  // Reading a source of that size would take many seconds.
  const spy = vi.spyOn(frontEnd, 'tree').mockReturnValue({ ...leaf, children: Array(2000).fill(row) });
  onTestFinished(() => spy.mockRestore());
  expect(await stage('ast', { path: 'a.xpln', content: '' })).toEqual({
    text: undefined,
    messages: ['the tree passes the limit of 2000000 nodes'],
  });
});

describe('tokens', () => {
  test("are the parser's, with their places and without the built-in headers'", async () => {
    const files = [
      { path: 'a.c', content: '#include <stdio.h>\n#include "b.h"\nif N 0x1e' },
      { path: 'b.h', content: '#define N 1.5\n"\t"' },
    ];
    expect(await stage('tokens', files)).toEqual({
      text: 'in b.h:\n2:1  string   "\\t"\nin a.c:\n3:1  keyword  if\n3:4  float    1.5\n3:6  integer  0x1e\n',
      messages: [],
    });
  });

  test('are those of the file as written if the preprocessor gives up', async () => {
    const { text, messages } = await stage('tokens', 'int main(void) { return 1 @ 2; }');
    expect(text).toMatch(/1:27 +stray +@\n1:29 +integer +2/);
    expect(messages).toEqual(["stray '@' in the code"]);
  });

  test.each([
    ['a += 2 )', ['identifier  a', 'punctuator  +=', 'integer     2', 'punctuator  )']],
    [asm('top: nop 5 ; no'), ['name         top', 'punctuation  :', 'name         nop', 'number       5']],
    [
      { path: 'a.ir', content: 'ret %1, @f' },
      ['word         ret', 'value        %1', 'punctuation  ,', 'symbol       @f'],
    ],
  ])('of %j', async (input, rows) => {
    expect(await rowsOf('tokens', input)).toEqual(rows);
  });
});

describe('ast', () => {
  test('of C has the type of every expression, and nothing of the headers', async () => {
    const text = `#include <stdlib.h>
      char s[] = "ab";
      double f(int v[], long n) { if (n && v) return (1 + 2.0f) - (n ? *&v[n] : abs(1)); else n++; }`;
    expect(await rowsOf('ast', text)).toEqual([
      'file program.c',
      '  variable s : char[3]',
      '    string "ab" : char[3]',
      '  function f : double(int *, long)',
      '    parameter v : int *',
      '    parameter n : long',
      '    block',
      '      if',
      '        binary && : int',
      '          name n : long',
      '          name v : int *',
      '        return',
      '          binary - : float',
      '            binary + : float',
      '              integer 1 : int',
      '              float 2.0f : float',
      '            conditional : int',
      '              name n : long',
      '              unary * : int',
      '                unary & : int *',
      '                  index : int',
      '                    name v : int *',
      '                    name n : long',
      '              call : int',
      '                name abs : int(int)',
      '                integer 1 : int',
      '        else',
      '          postfix ++ : long',
      '            name n : long',
    ]);
  });

  test('of a snippet tells which operations are signed', async () => {
    expect(await rowsOf('ast', 'v = [7]\nint x\nwhile (a / 2 < v[0]) x /= 2')).toEqual([
      'snippet program.c',
      '  array v : undeclared[1]',
      '    integer 7',
      '  while',
      '    binary < : signed',
      '      binary / : unsigned',
      '        name a : undeclared',
      '        integer 2',
      '      index : undeclared',
      '        name v : undeclared[1]',
      '        integer 0',
      '    assign /= : signed',
      '      name x : int',
      '      integer 2',
    ]);
  });

  test("as a graph has the user's text escaped", async () => {
    const graph = await textOf('ast-dot', 'char *s = "\\"&lt;\\n";');
    expect(graph).toContain('n2 [label="string \\"\\\\\\"&amp;lt;\\\\n\\"\\nchar[7]"');
    expect(graph.match(/n\d -> n\d/g)).toEqual(['n0 -> n1', 'n1 -> n2']);
  });
});

describe('symbols', () => {
  test('of C are in their scopes', async () => {
    const text = `#include <stdio.h>
      typedef struct { char c; int bits : 3; } pair;
      enum { ONE = 1 }; extern int e; struct later;
      static int f(char *x) { { { static short x; } } for (long i;;) done: ; }`;
    expect((await rowsOf('symbols', text)).map((row) => row.replace(/(\S) +/g, '$1 '))).toEqual([
      'file',
      '  pair type struct <anonymous>',
      '  ONE enumerator int = 1',
      '  e extern variable int',
      '  later tag struct later, incomplete',
      '  f static function int(char *)',
      '  struct of pair',
      '    c member char, offset 0',
      '    bits member int, offset 1, bits 0 to 2',
      '  function f',
      '    x parameter char *',
      '    done label',
      '    block',
      '      x static variable short',
      '    block',
      '      i variable long',
    ]);
  });

  test('of a snippet say where each variable lives', async () => {
    expect(await rowsOf('symbols', 'unsigned v[2]\nb = 1')).toEqual([
      'snippet',
      '  b  variable in ebx     undeclared',
      '  v  variable in memory  unsigned[2]',
    ]);
  });
});

describe('annotated', () => {
  test('puts each diagnostic under its line, and those of other files last', async () => {
    const files = [
      { path: 'a.c', content: '#include "b.h"\nint x;\n\tchar x;\n' },
      { path: 'b.h', content: '#warning hello' },
    ];
    expect((await textOf('annotated', files)).split('\n')).toEqual([
      '   1 | #include "b.h"',
      '   2 | int x;',
      '   3 |     char x;',
      expect.stringMatching(/^ {5}\| {10}\^ error: .*'x'/),
      expect.stringMatching(/^ {5}\| {12}note: .*\(line 2\)$/),
      'b.h:1:2: warning: #warning hello',
      "  note: 'b.h' is included from here (line 1)",
      '1 error, 1 warning',
      '',
    ]);
  });

  test.each([[asm('nop\nmov eax, bl\n')], ['a = 1\nb = ;\n'], [{ path: 'a.ir', content: '\nnonsense\n' }]])(
    'prints %j in spite of its error',
    async (input) => {
      expect(await textOf('annotated', input)).toMatch(
        /\n {3}2 \| .*\n {5}\| +\^ error: .*\n(?:.*note: .*\n)*1 error, 0 warnings\n$/,
      );
    },
  );

  test('is the one file that a failed build writes', () => {
    const files = { 'a.c': 'int main(void) { return x; }', 'a.txt': 'old' };
    const { cwd, status } = emucc('build a.c --emit annotated=a.lst --emit tokens=a.txt', files);
    expect(status).toBe(1);
    expect(readFileSync(join(cwd, 'a.lst'), 'utf8')).toContain("^ error: 'x' is undeclared");
    expect(readFileSync(join(cwd, 'a.txt'), 'utf8')).toBe('old');
  });
});

test.each(['ast', 'ast-dot', 'source', 'symbols'])('assembly is refused %s by name', async (kind) => {
  expect(await stage(kind, asm('nop'))).toEqual({ text: undefined, messages: [`assembly has no '${kind}' stage`] });
});

describe('long flat input gives text in proportion', () => {
  const statements = {
    sum: `a = ${Array(20_000).fill('b').join(' + ')};`,
    'else if': Array.from({ length: 5000 }, (_, index) => `if (a == ${index}) b = 1;`).join(' else '),
    choice: `a = ${'b ? 1 : '.repeat(5000)}0;`,
  };
  test.each(Object.keys(statements))('%s', { timeout: 60_000 }, async (name) => {
    for (const text of [statements[name], `void f(int a, int b) { ${statements[name]} }`]) {
      for (const kind of ['ast', 'ast-dot', 'source']) {
        const { length } = await textOf(kind, text);
        expect(length / text.length, kind).toBeGreaterThan(0.9);
        expect(length / text.length, kind).toBeLessThan(80);
      }
    }
  });
});

test('a text too long to hold is refused', async () => {
  const text = `void f(void) ${'{'.repeat(250)}${';'.repeat(550_000)}${'}'.repeat(250)}`;
  expect(await stage('source', text)).toEqual({ text: undefined, messages: [expect.stringContaining('512 MiB')] });
});
