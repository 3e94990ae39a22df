/**
 * Looks for a state on which the answer and the snippet end differently.
 *
 * Whether a run will ever end cannot be known, so runs are cut off by a count of instructions, which unlike a clock
 * gives the same grade on every machine. The first round is short, and later ones go back to what it cut off.
 */

import type { State } from './cells.ts';
import { agree, type Counterexample, type Finished, valuesOf } from './counterexample.ts';
import { type Ending, Runner, type Setting } from './runner.ts';
import { shrink } from './shrink.ts';
import type { Pair, Side } from './sides.ts';

export interface StateCounts {
  compared: number;
  /** Left out, because the snippet itself faults on them. */
  faulting: number;
  /** Left out, because the snippet had not ended when it was cut off. */
  unfinished: number;
}

export interface Findings {
  readonly counts: StateCounts;
  /** The indexes of the snippet's statements that a compared state came to. */
  readonly reached: ReadonlySet<number>;
  readonly counterexample?: Counterexample;
  /** The setting's signal came before the end. */
  readonly wasStopped?: boolean;
}

/** In instructions: for one run of each side, and for all the snippet's runs in the round. */
const ROUNDS = [
  { snippet: 10_000, answer: 1_000_000, total: Number.POSITIVE_INFINITY, isLastResort: false },
  { snippet: 1_000_000, answer: 20_000_000, total: 15_000_000, isLastResort: false },
  { snippet: 50_000_000, answer: 500_000_000, total: 100_000_000, isLastResort: true },
];
export const [FIRST_ROUND] = ROUNDS;
const MAX_SHRINKING_STEPS = 60_000_000;
const MAX_SHRINKING_RUNS = 5000;

interface Trial {
  readonly state: State;
  readonly expected: Finished;
  readonly actual: Ending;
}

export async function search({ snippet, answer }: Pair, setting: Setting, states: readonly State[]): Promise<Findings> {
  const counts: StateCounts = { compared: 0, faulting: 0, unfinished: 0 };
  const reached = new Set<number>();
  let waiting = states;
  for (const round of ROUNDS) {
    if (waiting.length === 0 || (round.isLastResort && counts.compared > 0)) break;
    const model = new Runner(snippet, setting, round.snippet);
    const candidate = new Runner(answer, setting, round.answer);
    const unfinished: State[] = [];
    try {
      for (const state of waiting) {
        const expected = model.steps < round.total ? await model.run(state) : undefined;
        const actual = expected?.kind === 'finished' ? await candidate.run(state) : undefined;
        if (expected?.kind === 'stopped' || actual?.kind === 'stopped') return { counts, reached, wasStopped: true };
        // After the first round, it has been counted once already.
        if (waiting !== states) counts.unfinished--;
        if (expected?.kind === 'fault') counts.faulting++;
        else if (expected?.kind !== 'finished' || !actual) {
          counts.unfinished++;
          unfinished.push(state);
        } else {
          counts.compared++;
          for (const statement of model.statementsReached()) reached.add(statement);
          if (agree(expected, actual)) continue;
          const smallest = await shrinkTrial({ state, expected, actual }, model, candidate);
          return { counts, reached, counterexample: describe(smallest, setting, answer, candidate.maxSteps) };
        }
      }
    } finally {
      model.close();
      candidate.close();
    }
    waiting = spreadOut(unfinished);
  }
  return { counts, reached };
}

/** A later round gets to only a few states, and neighbours are too much alike. Steps of the golden ratio mix them. */
function spreadOut(states: readonly State[]): State[] {
  const keyOf = (index: number): number => Math.imul(index, 0x9e37_79b9) >>> 0;
  return [...states.keys()].sort((one, other) => keyOf(one) - keyOf(other)).map((index) => states[index]);
}

async function shrinkTrial(found: Trial, model: Runner, candidate: Runner): Promise<Trial> {
  const lastStep = model.steps + candidate.steps + MAX_SHRINKING_STEPS;
  let runs = 0;
  let smallest = found;
  await shrink(found.state, async (state) => {
    if (++runs > MAX_SHRINKING_RUNS || model.steps + candidate.steps > lastStep) return false;
    const expected = await model.run(state);
    if (expected.kind !== 'finished') return false;
    const actual = await candidate.run(state);
    if (actual.kind === 'stopped' || agree(expected, actual)) return false;
    smallest = { state, expected, actual };
    return true;
  });
  return smallest;
}

function describe(
  { state, expected, actual }: Trial,
  setting: Setting,
  answer: Side,
  maxSteps: number,
): Counterexample {
  const common = { values: valuesOf(setting, state, expected, actual), runsAlone: answer.runsAlone };
  if (actual.kind === 'finished') return { ...common, endedBySystemCall: actual.bySystemCall };
  const cutOff = `still running after ${maxSteps} instructions`;
  const fault = actual.kind === 'unfinished' ? { ...actual.fault, message: cutOff } : actual.fault;
  return { ...common, endedBySystemCall: false, fault };
}
