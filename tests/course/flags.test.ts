/** Flags and EDX:EAX after one instruction, at every pair of edge values, against plain arithmetic on big integers. */

import { expect, test } from 'vitest';
import { flagsOf } from '../../emulator/registers.ts';
import { runBatch } from './batch.ts';
import { EDGES, listing } from './support.ts';

const signed = (value) => BigInt.asIntN(32, value);
const unsigned = (value) => BigInt.asUintN(32, value);
const word = (value) => Number(unsigned(value));
const resultFlags = (value) => ({ ZF: unsigned(value) === 0n, SF: signed(value) < 0n });

function sum(a, b, sign) {
  const [withoutSign, withSign] = [a + sign * b, signed(a) + sign * signed(b)];
  return { CF: withoutSign !== unsigned(withoutSign), OF: withSign !== signed(withSign), ...resultFlags(withSign) };
}

/** SF and ZF are undefined after a multiplication, and all flags after a division. */
function product(value, half) {
  return { eax: word(value), edx: word(value >> 32n), CF: value !== half(value), OF: value !== half(value) };
}

function quotient(a, b) {
  if (b === 0n) return { cause: 'zero' };
  return a === -(2n ** 31n) && b === -1n ? { cause: 'overflow' } : { eax: word(a / b), edx: word(a % b) };
}

/** A count of 0 changes no flag, and OF is defined only for a count of 1. */
function shift(a, count, value, carry, overflow) {
  if (count === 0n) return { eax: word(a), CF: false, OF: false, ZF: false, SF: false };
  return { eax: word(value), CF: (carry & 1n) === 1n, ...resultFlags(value), ...(count === 1n && { OF: overflow }) };
}

test.each([
  ['ADD', 'a = a + b;', (a, b) => ({ eax: word(a + b), ...sum(a, b, 1n) })],
  ['SUB', 'a = a - b;', (a, b) => ({ eax: word(a - b), ...sum(a, b, -1n) })],
  ['CMP', 'if (a < b) {}', (a, b) => ({ eax: word(a), ...sum(a, b, -1n) })],
  ['MUL', 'a = a * b;', (a, b) => product(a * b, unsigned)],
  ['IMUL', 'int a, b; a = a * b;', (a, b) => product(signed(a) * signed(b), signed)],
  ['DIV', 'a = a / b;', (a, b) => quotient(a, b)],
  ['IDIV', 'int a, b; a = a / b;', (a, b) => quotient(signed(a), signed(b))],
  [
    'SHL',
    'a = a << b;',
    (a, b, n = b & 31n) => shift(a, n, a << n, (a << n) >> 32n, signed(a) < 0n !== signed(a << 1n) < 0n),
  ],
  ['SHR', 'a = a >> b;', (a, b, n = b & 31n) => shift(a, n, a >> n, a >> (n - 1n), signed(a) < 0n)],
  ['SAR', 'int a; a >>= b;', (a, b, n = b & 31n) => shift(a, n, signed(a) >> n, signed(a) >> (n - 1n), false)],
])('%s', async (mnemonic, source, predict) => {
  expect(listing(source).split(' ')).toContain(mnemonic);
  const states = EDGES.flatMap((a) => EDGES.map((b) => ({ a, b, c: 0x1234, d: 0xdead })));
  // The same with a constant, which is another encoding.
  const withConstants = EDGES.filter((b) => b !== 0).map((b) => ({
    source: source.replace(/b(;|\) \{\})$/, `${source.startsWith('int') ? b | 0 : b}$1`),
    states: states.filter((state) => state.b === b),
  }));
  let checked = 0;
  for await (const run of runBatch([{ source, states }, ...withConstants])) {
    const { state, emulated, registers } = run;
    const actual = { ...registers, ...flagsOf(registers.eflags), cause: emulated.cause };
    const expected = { cause: undefined, ecx: 0x1234, ...predict(BigInt(state.a), BigInt(state.b)) };
    expect(actual, `${run.source} with ${state.a} and ${state.b}`).toMatchObject(expected);
    checked++;
  }
  expect(checked).toBe(12 * 12 + 12 * 11);
});
