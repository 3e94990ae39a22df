/**
 * The starting states that an answer is tried on. Mistakes gather at edges: at zero, where the sign changes, and next to
 * the constants that the code compares with. So those come first, and seeded random values after them.
 */

import type { Assembly } from '../../compiler/assembler/statement.ts';
import type { Variable } from '../../compiler/languages/course/program.ts';

const REGISTERS = ['eax', 'ebx', 'ecx', 'edx', 'esi', 'edi', 'ebp'] as const;

/** Four bytes that a state gives a value: a register, a variable in memory, or an element of an array. */
export interface Cell {
  readonly name: string;
  readonly register?: (typeof REGISTERS)[number];
  /** Absent for a register that the snippet does not name. An answer may use it, but not rely on what it holds. */
  readonly variable?: Variable;
  readonly index: number;
}

/** One signed value for each cell. */
export type State = readonly number[];

const [INT_MIN, INT_MAX] = [-(2 ** 31), 2 ** 31 - 1];
/** Tried in every combination, as far as the count of states allows. */
const CORNERS = [0, 1, -1, 2, INT_MAX, INT_MIN];
const EDGES = [
  ...CORNERS,
  -2,
  3,
  31,
  32,
  33,
  127,
  128,
  255,
  256,
  0x7fff,
  0x8000,
  0xffff,
  0x1_0000,
  2 ** 30,
  INT_MIN + 1,
];
/** The later elements of an array start at zero. */
const MAX_VARIED_ELEMENTS = 64;
const MAX_CONSTANTS_COMBINED = 12;

export function cellsOf(variables: readonly Variable[]): Cell[] {
  const inRegisters = REGISTERS.map((register): Cell => {
    const variable = variables.find((candidate) => candidate.register === register);
    return { name: variable?.name ?? register, register, variable, index: 0 };
  });
  const inMemory = variables.flatMap((variable): Cell[] => {
    const { name, register, length, given } = variable;
    if (length === undefined) return register ? [] : [{ name, variable, index: 0 }];
    const varied = given ? 0 : Math.min(length, MAX_VARIED_ELEMENTS);
    return Array.from({ length: varied }, (_, index) => ({ name: `${name}[${index}]`, variable, index }));
  });
  return [...inRegisters, ...inMemory];
}

/** The constants in the code, then their sums and differences (`a += 3; if (a == 82)` turns at 79), with neighbours. */
export function landmarksOf(assemblies: readonly Assembly[]): number[] {
  const constants = new Set<number>();
  for (const statement of assemblies.flatMap((assembly) => assembly.statements)) {
    for (const operand of statement.kind === 'instruction' ? statement.operands : []) {
      if (operand.kind === 'immediate' && operand.symbol === undefined) constants.add(operand.value | 0);
    }
  }
  const few = [...constants].filter((value) => value !== 0).slice(0, MAX_CONSTANTS_COMBINED);
  const combined = few.flatMap((one) => few.flatMap((other) => [one - other, one + other, one / other, one * other]));
  return [...new Set([...constants, ...combined].flatMap((value) => [value | 0, (value - 1) | 0, (value + 1) | 0]))];
}

/** `count` different states, the same ones for the same `seed`. */
export function startingStates(
  cells: readonly Cell[],
  landmarks: readonly number[],
  count: number,
  seed: number,
): State[] {
  const random = new Random(seed);
  const named = cells.flatMap((cell, index) => (cell.variable ? index : []));
  const states = new Map<string, State>();
  const add = (state: State): void => void states.set(state.join(), state);

  for (const edge of EDGES) add(cells.map(() => edge));
  const combinations = CORNERS.length ** named.length;
  for (let number = 0; number < Math.min(combinations, count / 4); number++) {
    const state = cells.map(() => random.pick(CORNERS));
    // With few enough variables, the digits of `number` go through every combination.
    for (const [digit, index] of (combinations <= count / 4 ? named : []).entries()) {
      state[index] = CORNERS[Math.floor(number / CORNERS.length ** digit) % CORNERS.length];
    }
    add(state);
  }
  const specials = [...new Set([...EDGES, ...landmarks])];
  for (let number = 0; number < specials.length * named.length && states.size < count / 2; number++) {
    // Small values around it keep loops short, and divisors and indexes valid.
    const state = cells.map(() => 1 + random.below(8));
    state[named[number % named.length]] = specials[Math.floor(number / named.length)];
    add(state);
  }
  while (states.size < count) add(randomState(cells, named, specials, random));
  return [...states.values()].slice(0, count);
}

function randomState(
  cells: readonly Cell[],
  named: readonly number[],
  specials: readonly number[],
  random: Random,
): State {
  const draws = [
    () => random.below(12),
    () => random.below(301) - 100,
    () => random.pick(specials),
    () => random.word() >> random.below(32),
    () => random.word(),
  ];
  // Half of the states draw all their values in one way, since a condition may need several that are small, or special.
  const only = random.below(2) === 0 ? random.pick(draws) : undefined;
  const state = cells.map(() => (only ?? random.pick(draws))());
  // Two variables are compared as often as a variable and a constant.
  if (named.length > 1 && random.below(4) === 0) {
    state[random.pick(named)] = (state[random.pick(named)] + random.below(3) - 1) | 0;
  }
  return state;
}

/** A counter, scrambled by multiplying and folding. */
class Random {
  private counter: number;

  constructor(seed: number) {
    this.counter = Math.imul(seed, 0x2c1b_3c6d);
  }

  word(): number {
    this.counter = (this.counter + 0x9e37_79b9) | 0;
    const once = Math.imul(this.counter ^ (this.counter >>> 16), 0x045d_9f3b);
    const twice = Math.imul(once ^ (once >>> 16), 0x045d_9f3b);
    return twice ^ (twice >>> 16);
  }

  below(limit: number): number {
    return (this.word() >>> 0) % limit;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }
}
