import { describe, expect, test } from 'vitest';
import { MAX_NESTING } from '../../compiler/languages/c/limits.ts';
import { Interpreter } from '../../interpreter/interpreter.ts';
import { unitOf } from '../interpreter/load.ts';
import { runEverywhere } from '../support.ts';
import { translated } from './front-end-support.ts';

const TIME_LIMIT_MS = 120_000;

const list = (count, make, separator = ' ') => Array.from({ length: count }, (_, index) => make(index)).join(separator);
const nest = (depth, open, inside, close) => open.repeat(depth) + inside + close.repeat(depth);
const program = (body) => `int x = 1, result; int main(void) { ${body} }`;

function depthOf(node) {
  if (typeof node !== 'object') return 0;
  const parts = Array.isArray(node)
    ? node
    : Object.entries(node).flatMap(([key, part]) => (key === 'type' ? [] : [part]));
  return parts.reduce((deepest, part) => Math.max(deepest, depthOf(part)), 0) + 1;
}

describe('long flat input', { timeout: TIME_LIMIT_MS }, () => {
  test.each([
    ['a sum of 20,000 terms', `result = ${list(20_000, () => 'x', ' + ')};`, 20_000],
    ['a constant sum of 20,000 terms', `static int sum = ${list(20_000, () => '2', ' + ')}; result = sum;`, 40_000],
    ['10,000 operands of &&', `result = ${list(10_000, () => 'x', ' && ')};`, 1],
    ['10,000 operands of a comma', `${list(10_000, () => 'result++', ', ')};`, 10_000],
    ['10,000 cases', `switch (x + 9000) { ${list(10_000, (n) => `case ${n}: result = ${n}; break;`)} }`, 9001],
    ['5,000 else-ifs', list(5000, (n) => `if (x + 4000 == ${n}) result = ${n};`, ' else '), 4001],
    ['5,000 links of ?:', `result = ${list(5000, (n) => `x + 4000 == ${n} ? ${n} :`)} -1;`, 4001],
    ['5,000 constant links of ?:', `enum { E = ${list(5000, (n) => `${n} == 4000 ? ${n} :`)} -1 }; result = E;`, 4000],
  ])('%s', async (_, body, expected) => {
    const unit = unitOf(program(body));
    expect(depthOf(unit.functions[0].body)).toBeLessThan(50);
    const interpreter = new Interpreter([unit], () => undefined, {
      arguments: [],
      memoryLimit: 1 << 20,
      maxSteps: undefined,
    });
    expect(await interpreter.resume()).toEqual({ kind: 'finishing' });
    const { address } = interpreter.variables.find(({ name }) => name === 'result');
    expect(Buffer.from(interpreter.memory.read(address, 4)).readInt32LE()).toBe(expected);
  });

  test('a long chain converts at each step as a short one does', async () => {
    const sum = `4000000000u ${'+ x '.repeat(40)} + 1000000000LL ${'+ x '.repeat(40)} + 0.5`;
    const choice = `x == 0 ? 0.5 : ${'x == 2 ? 1u : '.repeat(40)} x == 1 ? -1 : ${'x == 3 ? 1 : '.repeat(40)} 0`;
    const result = await runEverywhere(`double sum, choice; ${program(`sum = ${sum}; choice = ${choice};`)}`);
    expect(result.variables).toMatchObject({ sum: 5_000_000_080.5, choice: 4_294_967_295 });
  });

  test('an initializer of a million elements', () => {
    const { unit } = translated(`int table[] = {${list(1_000_000, (n) => n, ',')}};`);
    const [{ bytes, size }] = unit.globals;
    expect([size, Buffer.from(bytes).readInt32LE(4 * 999_999)]).toEqual([4_000_000, 999_999]);
  });

  test('a long initializer on the stack is copied, not stored element by element', () => {
    const { unit } = translated(`int f(int x) { int table[] = {x, ${list(10_000, (n) => n, ',')}}; return table[x]; }`);
    expect(unit.functions[0].body.statements).toHaveLength(3);
  });
});

test.each([
  ['attributes', `void f(void) { ${nest(50, '__attribute__((hot(({ ', '1;', '})))) ;')} }`],
  ['alignments', `struct { int m; } s[9]; int x = ${nest(50, '__alignof__(s[', '0', '].m)')};`],
])('nested %s are not read twice at each level', (_, text) => {
  expect(translated(text).unit).toBeDefined();
});

describe('nesting', { timeout: TIME_LIMIT_MS }, () => {
  const forms = [
    ['parentheses', 1, (depth) => `result = ${nest(depth, '(', 'x', ')')};`],
    ['sums in parentheses', 1, (depth) => `result = ${nest(depth, '(', 'x', `${' + 0'.repeat(5)})`)};`],
    ['prefix operators', 1, (depth) => `result = ${'+ '.repeat(depth)}x;`],
    ['assignments', 1, (depth) => `result ${'= result '.repeat(depth)}= x;`],
    ['calls', 1, (depth) => `int abs(int); result = ${nest(depth, 'abs(', 'x', ')')};`],
    ['blocks', 1, (depth) => nest(depth, '{', 'result = x;', '}')],
    ['conditions', 1, (depth) => `${'if (x) '.repeat(depth)} result = x;`],
    ['statement expressions', 2, (depth) => `result = ${nest(depth, '({', 'x', ';})')};`],
    ['declarators', 1, (depth) => `int ${nest(depth, '(', 'y', ')')} = x; result = y;`],
    ['initializers', 1, (depth) => `int y = ${nest(depth, '{', 'x', '}')}; result = y;`],
    ['structs', 1, (depth) => `struct { ${nest(depth, 'struct {', 'int y;', '};')} } s = {x}; result = s.y;`],
  ];

  test.each(forms)('%s work up to the limit', async (_, cost, make) => {
    const result = await runEverywhere(program(make(Math.floor((MAX_NESTING - 6) / cost))));
    expect(result.variables.result).toBe(1);
  });

  test.each(forms)('%s are refused past it', (_, __, make) => {
    expect(translated(program(make(2000))).messages).toEqual([
      `this is nested more deeply than the limit of ${MAX_NESTING} levels`,
    ]);
  });
});

test.each([
  ['an array', 'int huge[1 << 29];', /too large.*2147483647 bytes/],
  ['an array sized by a designator', 'int huge[] = {[1 << 30] = 1};', /too large/],
  ['a struct', 'struct { char a[1 << 30], b[1 << 30]; } huge;', /too large/],
  ['initialized data', 'char huge[1 << 30] = {[1 << 29] = 1};', /limit of 128 MiB/],
  ['a range', 'char huge[1 << 30] = {[0 ... 1 << 29] = 1};', /limit of 4000000 elements/],
  ['a range of stores', 'void f(int x) { int huge[] = {[0 ... 200000] = x}; }', /limit of 100000 elements/],
  ['pointers', `int ${'*'.repeat(5000)}p;`, /limit of 512/],
  [
    'a type that doubles',
    `typedef void t0(void); ${list(99, (n) => `typedef void t${n + 1}(t${n}, t${n});`)}`,
    /limit of 512/,
  ],
  [
    'structs inside structs',
    `struct s0 { int x; }; ${list(2000, (n) => `struct s${n + 1} { struct s${n} x; };`)}`,
    /limit of 512/,
  ],
  ['variable-length arrays', `void f(int n) { ${list(600, (n) => `int a${n}[n];`)} }`, /limit of 512/],
  ['an alignment', '_Alignas(8192) int x;', /limit of 4096/],
])('%s past its limit is refused', (_, text, message) => {
  expect(translated(text)).toMatchObject({ unit: undefined, messages: [expect.stringMatching(message)] });
});
