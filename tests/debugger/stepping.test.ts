import { describe, expect, test } from 'vitest';
import { debug } from '../../index.ts';
import { LIST, lineOf, linesOf, open, openAt, read, stateOf } from './support.ts';

const FIB = `int fib(int n) {
  if (n < 2)
    return n;
  int left = fib(n - 1);
  return left + fib(n - 2);
}
int main(void) {
  return fib(6);
}`;

async function at(source, place, options = {}) {
  const session = await open(source, options);
  session.break(place, { temporary: true });
  await session.continue();
  return session;
}

describe('steps by line', () => {
  test('go over calls, and back the same way', async () => {
    const session = await open(LIST);
    const turn = [17, 19, 20, 21, 22, 23, 16];
    const forwards = await linesOf(session, 21, { over: true });
    expect(forwards).toEqual([14, 15, 16, ...turn, ...turn, 17, 18, 16, 17]);
    expect(await linesOf(session, 21, { over: true, reverse: true })).toEqual([13, ...forwards.slice(0, -1)].reverse());
    expect(await session.step({ reverse: true })).toEqual({ reason: 'beginning' });
  });

  test('go into functions and out of them, but not into the library', async () => {
    const session = await at(LIST, '19');
    expect(await linesOf(session, 5, {})).toEqual([8, 9, 19, 20, 21]);
    expect(await linesOf(session, 6, { reverse: true })).toEqual([20, 19, 9, 8, 19, 17]);
  });

  test('stay in their own call of a recursive function', async () => {
    const session = await at(FIB, '4');
    await session.step({ over: true });
    expect([lineOf(session), await read(session, 'n'), await read(session, 'left')]).toEqual([5, 6, 5]);
    await session.step({ over: true, reverse: true });
    expect([lineOf(session), await read(session, 'n')]).toEqual([4, 6]);
  });

  test('run a loop on one line at full speed, in both directions', async () => {
    const session = await open(`int id(int n) { return n; }
      int main(void) {
        unsigned sum = 0;
        for (int i = 0; i < 1000000; i++) sum += id(1);
        return sum;
      }`);
    expect(await linesOf(session, 2, { over: true })).toEqual([4, 5]);
    expect(await read(session, 'sum')).toBe(1_000_000);
    expect(await linesOf(session, 1, { over: true, reverse: true })).toEqual([4]);
    expect(await read(session, 'sum')).toBe(0);
  });

  test('enter a function that the library calls back', async () => {
    const source = `#include <stdlib.h>
      int order(const void *a, const void *b) {
        return *(int *)a - *(int *)b;
      }
      int v[2] = {2, 1};
      int main(void) {
        qsort(v, 2, sizeof v[0], order);
        return v[0];
      }`;
    const session = await open(source);
    expect(await linesOf(session, 2, {})).toEqual([3, 7]);
    await session.start();
    expect(await linesOf(session, 1, { over: true })).toEqual([8]);
  });

  test('follow a longjmp', async () => {
    const session = await at(
      `#include <setjmp.h>
      jmp_buf back; void leave(void) { longjmp(back, 1); }
      int main(void) {
        if (setjmp(back))
          return 1;
        leave();
      }`,
      '6',
    );
    expect(await linesOf(session, 1, { over: true })).toEqual([4]);
  });
});

test('a step enters the library only when asked', async () => {
  const session = await at(LIST, '25');
  const next = () => session.disassemble(session.registers.eip, 1)[0].text;
  while (next() !== 'call printf') await session.step({ by: 'instruction' });
  const call = session.steps;
  await session.step({ by: 'instruction' });
  expect([lineOf(session), session.stdout]).toEqual([25, 'total 5\n']);
  await session.step({ by: 'instruction', reverse: true });
  expect(session.steps).toBe(call);
  await session.step({ by: 'instruction', library: true });
  expect(session.backtrace()).toMatchObject([
    { function: 'printf', line: 0 },
    { function: 'main', line: 25 },
  ]);
  await session.finish();
  expect(lineOf(session)).toBe(25);
});

describe('finish', () => {
  test('leaves the right call, and goes back to it', async () => {
    const session = await open(FIB);
    session.break('fib', { condition: 'n == 4', temporary: true });
    await session.continue();
    expect((await session.finish()).returned.value).toBe(3);
    expect(await read(session, 'n')).toBe(5);
    await session.finish({ reverse: true });
    expect(await read(session, 'n')).toBe(6);
    expect(session.disassemble(session.registers.eip, 1)[0].text).toBe('call fib');
  });

  test.each([
    ['double', '2.5', 2.5],
    ['float', '-0.25f', -0.25],
    ['long long', '-5000000000', -5000000000],
    ['signed char', '-3', -3],
    ['struct pair', '(struct pair){1, 2}', { a: 1, b: 2 }],
  ])('gives a result of type %s', async (type, expression, value) => {
    const source = `struct pair { int a, b; }; volatile int one = 1;
      __attribute__((noinline)) ${type} f(void) { one = 1; return ${expression}; }
      int main(void) { f(); return one; }`;
    for (const optimization of [0, 2]) {
      const session = await at(source, 'f', { optimization });
      expect((await session.finish()).returned.value).toEqual(value);
    }
  });
});

describe('breakpoints', () => {
  test('go by line, function, label and address', async () => {
    const source = {
      path: 'src/loop.c',
      content:
        'int twice(int n) {\n\nagain:\n  n *= 2;\n  if (n < 4) goto again;\n  return n;\n}\nint main(void) {\n  return twice(1);\n}',
    };
    const session = await open(source);
    const lines = ['2', 'loop.c:6', 'src/loop.c:9', 'again', 'twice:again', 'main', 'loop.c:main'].map(
      (place) => session.locate(place).line,
    );
    expect(lines).toEqual([4, 6, 9, 4, 4, 9, 9]);
    // A function that begins with a loop is entered only once.
    session.break('twice');
    const { addresses } = session.break('again');
    expect(session.locate(`*${addresses[0]}`).line).toBe(4);
    while ((await session.continue()).reason === 'breakpoint');
    expect(session.breakpoints.map(({ hits }) => hits)).toEqual([1, 2]);
    expect(() => session.break(`*${addresses[0] + 1}`)).toThrow('no instruction starts');
    expect(() => session.break('twise')).toThrow("did you mean 'twice'");
    expect(() => session.break('99')).toThrow('no code at or after line 99');
    expect(() => session.break('lop.c:3')).toThrow("did you mean 'loop.c'");
  });

  test('have conditions, in both directions', async () => {
    const session = await open(LIST);
    const { id } = session.break('17', { condition: 'v[i] == 1' });
    await session.continue();
    await session.continue();
    expect(await read(session, 'i')).toBe(3);
    expect(await session.continue({ reverse: true })).toEqual({ reason: 'breakpoint', id });
    expect(await read(session, 'i')).toBe(1);
    session.change(id, { condition: 'head->next->next->next->value' });
    expect(await session.continue()).toEqual({ reason: 'breakpoint', id, problem: 'there is no memory at 0x00000004' });
    session.change(id, { enabled: false });
    expect((await session.continue()).reason).toBe('fault');
    expect(() => session.break('add', { condition: 'total > 1' })).toThrow("there is no 'total' here");
    expect(() => session.break('add', { condition: 'a = 1' })).toThrow("did you mean '=='");
  });

  test('are not seen in memory, and one on the first instruction is hit by a new run', async () => {
    const session = await open('a = 1;\nb = 2;\nc = 3;');
    const { eip } = session.registers;
    const code = session.readMemory(eip, 16);
    session.break('1');
    session.break('3');
    await session.continue();
    expect(session.readMemory(eip, 16)).toEqual(code);
    expect(await session.run()).toEqual({ reason: 'breakpoint', id: 1 });
  });

  test('going back, find the last of very many hits', async () => {
    const session = await open('int n, m; int main(void) {\nwhile (n < 300000)\nn++;\nwhile (m < 300000) m++;\n}');
    await session.continue();
    session.break('3');
    await session.continue({ reverse: true });
    expect(await read(session, 'n')).toBe(299_999);
  });
});

describe('watchpoints', () => {
  test('stop after a change, and going back before it', async () => {
    const session = await at(LIST, '16');
    const { id } = session.watch('total');
    expect(await session.continue()).toEqual({ reason: 'watchpoint', id, before: '0', after: '3' });
    expect(await session.continue()).toMatchObject({ before: '3', after: '4' });
    const after = session.steps;
    await session.step({ over: true });
    expect(await session.continue({ reverse: true })).toMatchObject({ before: '3', after: '4' });
    expect([session.steps, await read(session, 'total')]).toEqual([after - 1, 3]);
  });

  test('see a change that is undone at once, late in a run', async () => {
    const session = await open(
      'volatile char flag; int n; int main(void) {\nwhile (n < 20000) n++;\nflag = 1; flag = 0;\nwhile (n < 40000) n++; }',
    );
    session.watch('flag');
    expect(await session.continue()).toMatchObject({ before: '0', after: '1' });
    expect(await session.continue()).toMatchObject({ before: '1', after: '0' });
    expect((await session.continue()).reason).toBe('exited');
  });

  test('follow pointers, registers, and what the kernel writes', async () => {
    const session = await at(LIST, '16');
    session.watch('head->value');
    expect(await session.continue()).toMatchObject({ before: '<unreadable>', after: '3' });
    expect(await session.continue()).toMatchObject({ before: '3', after: '4' });

    const snippet = await open('a = 1;\nb = 5;\nc = 2;');
    snippet.watch('$ebx');
    expect([await snippet.continue(), lineOf(snippet)]).toMatchObject([{ after: '5' }, 3]);

    const reader = await open('#include <unistd.h>\nchar c; int main(void) { read(0, &c, 1); }', { stdin: 'A' });
    reader.watch('c');
    expect(await reader.continue()).toMatchObject({ after: "65 'A'" });
  });

  test('end with the call whose variable they watch', async () => {
    const session = await at(FIB, '4');
    const { id } = session.watch('left');
    expect(await session.continue()).toMatchObject({ after: '5' });
    expect(await session.continue()).toEqual({ reason: 'out-of-scope', id });
    expect([lineOf(session), session.breakpoints]).toEqual([8, []]);
    expect(() => session.watch('1 + 2')).toThrow('cannot change');
  });
});

test('a snippet and assembly are stepped by their own lines', async () => {
  const snippet = await open('a = 3;\nwhile (a > 1)\n  a = a - 1;\nx = a;');
  expect(await linesOf(snippet, 5, {})).toEqual([2, 3, 2, 3, 2]);
  await snippet.evaluate('a = 0');
  expect(await snippet.continue()).toEqual({ reason: 'exited', exitCode: 0 });
  expect(snippet.globals().map(({ name, value }) => [name, value])).toEqual([
    ['a', 0],
    ['x', 0],
  ]);

  const content =
    'section .data\ncount: dd 7\nsection .text\nmain:\npush 2\ncall double\nadd esp, 4\nret\ndouble:\nmov eax, [esp + 4]\nadd eax, eax\nret';
  const assembly = await open({ path: 'double.asm', content: `global main\n${content}` });
  expect(await linesOf(assembly, 3, {})).toEqual([7, 11, 12]);
  expect(assembly.backtrace().map((frame) => `${frame.function}:${frame.line}`)).toEqual(['double:12', 'main:7']);
  expect(await read(assembly, 'count + eax')).toBe(9);
  await assembly.finish();
  expect(await linesOf(assembly, 2, { reverse: true, over: true })).toEqual([7, 6]);
});

test('a compile error gives no session, and a closed session refuses', async () => {
  expect(await debug('int main(void) { return x; }')).toMatchObject({
    session: undefined,
    diagnostics: [{ severity: 'error' }],
  });
  await expect(debug(LIST, { timeout: 1 })).rejects.toThrow("no option 'timeout'");
  const session = await open(LIST);
  session.close();
  await expect(session.step()).rejects.toThrow('closed');
});

describe('where the library calls back', () => {
  const SOURCE = `#include <setjmp.h>
    #include <stdlib.h>
    jmp_buf buffer; int v[2] = {2, 1};
    int compare(const void *a, const void *b) {
      return *(int *)a - *(int *)b; }
    void leave(void) {
      longjmp(buffer, 1); }
    void last(void) {
      v[0] = 0; }
    int main(void) { atexit(last);
      if (!setjmp(buffer))
        leave();
      qsort(v, 2, sizeof(int), compare);
      return 0; }`;

  test('steps back miss no line', async () => {
    const session = await openAt(SOURCE, '14');
    expect(await linesOf(session, 6, { reverse: true })).toEqual([13, 5, 13, 11, 7, 12]);
    const again = await openAt(SOURCE, '14');
    expect(await linesOf(again, 4, { reverse: true, over: true })).toEqual([13, 11, 12, 11]);
  });

  test('a program that has exited does not run its handlers again', async () => {
    const session = await openAt(SOURCE, 'last');
    session.break('last');
    const stops = [await session.continue(), await session.continue(), await session.step()];
    expect(stops.map(({ reason }) => reason)).toEqual(['exited', 'exited', 'exited']);
  });
});

test('going back finds the change of a register that a long call of the library made', async () => {
  const source =
    '#include <string.h>\nchar text[400];\nint main(void) { memset(text, 1, 399);\nint n = strlen(text);\nreturn n; }';
  const session = await openAt(source, '5');
  session.watch('$eax');
  expect(await session.continue({ reverse: true })).toMatchObject({ reason: 'watchpoint', after: '399' });
});

test.each([0, 1])('a deep recursion is left at the right moment at -O%i, in both directions', async (optimization) => {
  const source = `int calls; int fib(int n) { calls++;
      if (n < 2) return n;
      int one = fib(n - 1);
      return one + fib(n - 2); }
    int main(void) { return fib(15) & 0; }`;
  const session = await openAt(source, '3', { optimization });
  const start = stateOf(session);
  await session.step({ over: true });
  expect([lineOf(session), await read(session, 'calls')]).toEqual([4, 1220]);
  await session.step({ over: true, reverse: true });
  expect(stateOf(session)).toEqual(start);
  await session.step();
  expect((await session.finish()).returned.value).toBe(377);
  await session.step({ by: 'instruction', reverse: true });
  await session.finish({ reverse: true });
  expect([session.backtrace().length, await read(session, 'calls')]).toEqual([2, 1]);
});

test('a value that cannot be watched whole is refused', async () => {
  const session = await open('char big[9 << 20]; int main(void) { return big[0]; }');
  expect(() => session.watch('big')).toThrow('too large to watch');
});

test('a step goes back over a library function that pops its hidden argument', async () => {
  const session = await openAt(
    '#include <stdlib.h>\nint main(void) { int n = 7;\ndiv_t d = div(n, 2);\nreturn d.rem; }',
    '4',
  );
  expect(await linesOf(session, 2, { over: true, reverse: true })).toEqual([3, 2]);
});

test('a watchpoint on a variable of main lets the program exit', async () => {
  const session = await openAt('#include <ctype.h>\nint main(void) { int n = 7;\nreturn n + isdigit(n); }', '3');
  expect(session.globals()).toEqual([]);
  session.watch('n');
  expect([await session.continue(), session.breakpoints]).toEqual([{ reason: 'exited', exitCode: 7 }, []]);
});
