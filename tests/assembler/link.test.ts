import { expect, test } from 'vitest';
import { compile, run } from '../../index.ts';
import { runEverywhere } from '../support.ts';

const file = (path, content) => ({ path, content });

test('files share what is extern, and keep what is static', async () => {
  const { exitCode, variables } = await runEverywhere([
    file(
      'a.c',
      'static int own = 1; extern int shared; int other(void); int *at = &shared; int main(void) { return own + other() + *at; }',
    ),
    file('b.c', 'static int own = 10; int shared = 100; int other(void) { return own; }'),
  ]);
  expect(exitCode).toBe(111);
  expect(variables).toMatchObject({ own: 1, 'b.c:own': 10, shared: 100 });
});

test('only the members that are needed are linked', async () => {
  const { memory } = await run('#include <string.h>\nint main(int n, char **v) { return strlen(v[0]); }');
  expect([typeof memory.addressOf('strlen'), typeof memory.addressOf('printf')]).toEqual(['number', 'undefined']);
});

test("a program's own definition does not disturb the library", async () => {
  const source =
    'int puts(const char *); int write(void) { return 7; } int strlen; int main(void) { puts("fine"); return write(); }';
  expect(await runEverywhere(source)).toMatchObject({ stdout: 'fine\n', exitCode: 7 });
});

test.each([
  [
    ['int total(void); int totel(void) { return 1; }\nint main(void) {\n return total(); }'],
    3,
    "undefined symbol 'total'",
    "did you mean 'totel'",
  ],
  [
    ['int f(void);\nint main(void) { return f(); }', 'static int f(void) { return 1; } void *p = f;'],
    2,
    "undefined symbol 'f'",
    'is static',
  ],
  [['int n = 1; int main(void) { return n; }', '\nint n = 2;'], 2, "'n' is defined in two files", 'program.c:1'],
  [['b = b * c;', 'int main(void) { return 0; }'], 0, 'a snippet is a whole program', undefined],
  [['int Main(void) { return 0; }'], 0, "no function 'main'", "'Main'"],
  [['char a[1 << 30], b[1 << 30]; int main(void) { return 0; }'], 0, 'larger than the limit', undefined],
])('%j is refused', async (sources, line, message, note) => {
  const { status, diagnostics } = await compile(sources, { warnings: 'none' });
  expect(status).toBe('compile-error');
  expect(diagnostics).toMatchObject([{ line, message: expect.stringContaining(message) }]);
  expect(diagnostics[0].notes?.[0].message).toEqual(note && expect.stringContaining(note));
});
