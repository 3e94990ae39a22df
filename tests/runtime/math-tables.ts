/** Derives the math library's tables and constants from their series, in integers with 1,400 binary places. */

const PLACES = 1400n;
const ONE = 1n << PLACES;

const times = (left: bigint, right: bigint) => (left * right) / ONE;
const over = (left: bigint, right: bigint) => (left * ONE) / right;
const ratio = (top: number, bottom: number) => over(BigInt(top), BigInt(bottom));

/** Adds terms, each made from the one before, until they vanish. */
function series(first: bigint, next: (term: bigint, index: bigint) => bigint): bigint {
  let sum = 0n;
  for (let term = first, index = 1n; term !== 0n; term = next(term, index++)) sum += term;
  return sum;
}

const exp = (x: bigint) => series(ONE, (term, n) => times(term, x) / n);
const sin = (x: bigint) => series(x, (term, n) => -times(times(term, x), x) / (2n * n * (2n * n + 1n)));

function log(x: bigint): bigint {
  const z = over(x - ONE, x + ONE);
  return 2n * series(z, (term, n) => (times(times(term, z), z) * (2n * n - 1n)) / (2n * n + 1n));
}

/** Euler's series, which also converges quickly at 1. */
function atan(x: bigint): bigint {
  const square = times(x, x);
  const factor = over(square, ONE + square);
  return series(over(x, ONE + square), (term, n) => (times(term, factor) * 2n * n) / (2n * n + 1n));
}

function sqrt(x: bigint): bigint {
  let root = x;
  for (let step = 0; step < 20; step++) root = (root + over(x, root)) / 2n;
  return root;
}

function roundToBits(value: bigint, bits: number): bigint {
  if (value < 0n) return -roundToBits(-value, bits);
  const dropped = BigInt(value.toString(2).length - bits);
  return ((value + (1n << (dropped - 1n))) >> dropped) << dropped;
}

function literal(value: bigint): string {
  if (value < 0n) return `-${literal(-value)}`.replace(/^-0$/, '0');
  // What is left this far down is the error of the series.
  if (value < ONE >> 1000n) return '0';
  const length = value.toString(2).length;
  const digits = (value >> BigInt(length - 53)).toString(16);
  return `0x1.${digits.slice(1)}p${length - 1 - Number(PLACES)}`;
}

/** Doubles that add up to the value, with as many significant bits as `widths` says. */
function parts(value: bigint, widths: readonly number[] = [53, 53]): string[] {
  let rest = value;
  return widths.map((width) => {
    const part = roundToBits(rest, width);
    rest -= part;
    return literal(part);
  });
}

const LN2 = log(2n * ONE);
const LN10 = 3n * LN2 + log(ratio(5, 4));
const PI = 4n * atan(ONE);

const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const row = (cells: readonly string[]) => `{${cells.join(', ')}}`;

function table(comment: string, declaration: string, rows: readonly string[], perLine: number): string {
  const lines = range(0, Math.ceil(rows.length / perLine) - 1).map(
    (line) => `    ${rows.slice(line * perLine, (line + 1) * perLine).join(', ')},\n`,
  );
  return `\n/* ${comment} */\nstatic const ${declaration}[${rows.length}] = {\n${lines.join('')}};\n`;
}

const pair = (name: string, value: bigint) => `#define ${name} ((struct pair)${row(parts(value))})\n`;

function pieces(comment: string, name: string, value: bigint, widths: readonly number[]): string {
  const definitions = parts(value, widths).map((part, index) => `#define ${name}_${index + 1} (${part})\n`);
  return `\n/* ${comment} */\n${definitions.join('')}`;
}

function logarithmRow(index: number): string {
  const inverse = roundToBits(ratio(128, index), 20);
  // A multiple of 2^-42, so that adding it to a multiple of LN2_1 is exact.
  const high = (-log(inverse) / (ONE >> 42n)) * (ONE >> 42n);
  return row([literal(inverse), literal(high), ...parts(-log(inverse) - high, [53])]);
}

const turnWord = (index: number) =>
  `0x${((over(ONE, 2n * PI) >> (PLACES - 32n * BigInt(index + 1))) & 0xffffffffn).toString(16).padStart(8, '0')}`;

/** The text of each generated header, by its name in runtime/libc/math/tables. */
export function mathTables(): Record<string, string> {
  const bodies = {
    'constants.h': [
      '\n',
      pair('PI', PI),
      pair('HALF_PI', PI / 2n),
      pair('LN2', LN2),
      pair('LN10', LN10),
      pair('INVERSE_LN2', over(ONE, LN2)),
      pair('INVERSE_LN10', over(ONE, LN10)),
      pair('INVERSE_SQRT_PI', over(ONE, sqrt(PI))),
      pair('HALF_LN_2PI', (log(PI / 4n) + 3n * LN2) / 2n),
    ],
    'exp.h': [
      pieces('ln 2 / 128. The first piece has 34 bits.', 'STEP', LN2 / 128n, [34, 53]),
      table(
        '2^(index / 128)',
        'struct pair powers_of_two',
        range(0, 127).map((index) => row(parts(exp((LN2 * BigInt(index)) / 128n)))),
        2,
      ),
    ],
    'log.h': [
      pieces('ln 2. The first piece has 42 bits.', 'LN2', LN2, [42, 53]),
      table(
        'For c from 91 to 181: 128 / c to 20 bits, and minus the logarithm of that.',
        'struct entry entries',
        range(91, 181).map(logarithmRow),
        1,
      ),
    ],
    'sin.h': [
      pieces('π / 128. The first two pieces have 32 bits.', 'STEP', PI / 128n, [32, 32, 53]),
      table(
        'sin(index × π / 128). The high part has 26 bits.',
        'struct pair sines',
        range(0, 64).map((index) => row(parts(sin((PI * BigInt(index)) / 128n), [26, 53]))),
        2,
      ),
      table(
        'The binary places of 1 / 2π, after 64 zeros.',
        'uint32_t turns_per_radian',
        range(-2, 36).map(turnWord),
        8,
      ),
    ],
    'atan.h': [
      table(
        'atan(index / 64)',
        'struct pair arctangents',
        range(0, 64).map((index) => row(parts(atan(ratio(index, 64))))),
        2,
      ),
    ],
  };
  const heading =
    '/* Computed by tests/runtime/math-tables.ts. To write it anew: npx vitest run math-tables --update */\n';
  return Object.fromEntries(Object.entries(bodies).map(([name, body]) => [name, heading + body.join('')]));
}
