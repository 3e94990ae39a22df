/** What the interpreter computes, against values worked out apart from it. Operands are variables, so nothing is folded. */

import { describe, expect, test } from 'vitest';
import { run } from '../../index.ts';

async function variablesOf(source: string) {
  const result = await run(source, { reference: true });
  expect(result.status, JSON.stringify(result.fault ?? result.diagnostics)).toBe('exited');
  return result.variables;
}

describe('operators', () => {
  const operands = `
    int seven = 7, minus = -7, two = 2, least = -2147483647 - 1;
    unsigned most = 4294967295u;
    long long wide = -5000000000;
    unsigned long long top = 18446744073709551615u, halfway = 0x8000008000000001;
    float tenth = 0.1f;
    double zero = 0, large = 1e19, fraction = -2.75;`;
  test.each([
    ['int', 'minus / two', -3],
    ['int', 'minus % two', -1],
    ['int', 'minus >> 1', -4],
    ['int', 'least % seven', -2],
    ['unsigned', 'most / two', 2147483647],
    ['unsigned', 'most * most', 1],
    ['unsigned', 'most >> 31', 1],
    ['int', 'minus < most', 1],
    ['int', 'most > 5u', 1],
    ['int', '(signed char)(seven * 40)', 24],
    ['int', '(unsigned short)minus', 65529],
    ['long long', 'wide / seven', -714285714],
    ['long long', 'wide >> 33', -1],
    ['long long', 'wide * wide', '6553255926290448384'],
    ['long long', 'most + wide', -705032705],
    ['unsigned long long', 'top / 10', '1844674407370955161'],
    ['unsigned long long', 'top >> 63', 1],
    ['int', 'top > 1', 1],
    ['int', '(int)fraction', -2],
    ['unsigned long long', 'large', '10000000000000000000'],
    ['double', 'most', 4294967295],
    ['double', 'tenth * 3', Math.fround(Math.fround(0.1) * 3)],
    // Rounding to a double first would make this a tie, and round it down.
    ['unsigned long long', '(float)halfway', '9223373136366403584'],
    ['int', 'zero / zero == zero / zero', 0],
    ['int', 'zero / zero ? 1 : 2', 1],
    ['int', '1 / -zero < 0', 1],
  ])('%s: %s', async (type, expression, expected) => {
    const variables = await variablesOf(`${operands} ${type} result; int main(void) { result = ${expression}; }`);
    expect(variables.result).toBe(expected);
  });
});

test('bit-fields are cut to their width, and leave their neighbours alone', async () => {
  const variables = await variablesOf(`
    struct { int low : 3; unsigned middle : 13; long long wide : 40; unsigned high : 5; } s = {.high = 21};
    int assigned;
    int main(void) { int five = 5; assigned = s.low = five; s.middle = -five; s.wide = -five * 10000000000; s.middle++; }`);
  expect(variables).toEqual({ s: { low: -3, middle: 8188, wide: -50000000000, high: 21 }, assigned: -3 });
});

test('structs are passed and returned as copies, among variadic arguments too', async () => {
  const variables = await variablesOf(`
    #include <stdarg.h>
    struct point { char tag; int x, y; } first = {1, 2, 3}, second;
    double total;
    struct point flip(struct point p) { int x = p.x; p.x = p.y; p.y = x; return p; }
    double add(int unused, ...) {
      va_list list;
      va_start(list, unused);
      double sum = va_arg(list, struct point).x;
      sum += va_arg(list, double);
      return sum + va_arg(list, long long);
    }
    int main(void) { second = flip(first); total = add(0, flip(flip(second)), 0.5f, 1LL << 40); }`);
  expect(variables).toEqual({ first: { tag: 1, x: 2, y: 3 }, second: { tag: 1, x: 3, y: 2 }, total: 2 ** 40 + 3.5 });
});

test('control may jump into a loop, through a table of labels, and out of an expression', async () => {
  const variables = await variablesOf(`
    int trail;
    void note(int digit) { trail = trail * 10 + digit; }
    int main(void) {
      static void *places[] = {&&first, &&second};
      int rounds = 2, which = 1;
      switch (which) do { case 0: note(1); case 1: note(2); } while (--rounds);
      goto *places[which];
    first: note(3);
    second: note(4);
      note(({ if (which--) goto first; 5; }));
    }`);
  expect(variables.trail).toBe(2124345);
});

test('a variable-length array gives its stack back each time round', async () => {
  const variables = await variablesOf(`
    int sum;
    int main(void) { for (int n = 10000; n < 11000; n++) { int a[n]; a[n - 1] = 1; sum += a[n - 1]; } }`);
  expect(variables.sum).toBe(1000);
});

test('longjmp comes back through many frames, and turns 0 into 1', async () => {
  const variables = await variablesOf(`
    #include <setjmp.h>
    int seen[3];
    void dive(jmp_buf buffer, int depth, int value) { if (depth == 0) longjmp(buffer, value); dive(buffer, depth - 1, value); }
    int main(void) {
      jmp_buf buffer;
      volatile int round = 0;
      switch (setjmp(buffer)) {
      case 0: seen[round++] = 10; dive(buffer, 50, 0);
      case 1: seen[round++] = 11; dive(buffer, 50, 7);
      case 7: seen[round++] = 17;
      }
    }`);
  expect(variables.seen).toEqual([10, 11, 17]);
});

test('recursion goes far deeper than JavaScript could', async () => {
  const variables = await variablesOf(`
    int depth;
    int count(int n) { return n == 0 ? 0 : 1 + count(n - 1); }
    int main(void) { depth = count(200000); }`);
  expect(variables.depth).toBe(200000);
});

test('main gets its arguments and an empty environment, and the variables are those before exit cleans up', async () => {
  const source = `
    #include <stdio.h>
    #include <stdlib.h>
    int stage = 1;
    void late(void) { printf("%d", stage = 2); }
    int main(int argc, char **argv, char **envp) {
      atexit(late);
      printf("%d %s %s %d %d ", argc, argv[1], argv[2], !argv[3], !envp[0]);
      exit(9);
    }`;
  const result = await run(source, { reference: true, args: ['one', 'twö'] });
  expect(result).toMatchObject({ exitCode: 9, stdout: '3 one twö 1 1 2', variables: { stage: 1 } });
});

test("a program's definitions serve the program, and the library keeps its own", async () => {
  const source = `
    int puts(const char *);
    unsigned strlen(const char *text) { return 2; }
    int main(void) { unsigned (*volatile measure)(const char *) = strlen; puts("whole"); return measure("whole"); }`;
  expect(await run(source, { reference: true })).toMatchObject({ exitCode: 2, stdout: 'whole\n' });
});

test('files share their exported symbols and no others', async () => {
  const files = [
    {
      path: 'a.c',
      content:
        'static int own = 1; int other(void); extern int *shared; int main(void) { return own + other() + *shared; }',
    },
    { path: 'b.c', content: 'static int own = 20; int *shared = &own; int other(void) { return own; }' },
  ];
  expect((await run(files, { reference: true })).exitCode).toBe(41);
});
