/** What the registers hold at the start of a block, and the moves that make each predecessor agree with that. */

import type { MachineBlock, MachineLoop } from '../machine.ts';
import { lowestOf, NO_REGISTER, only, REGISTER_COUNT } from '../registers.ts';
import { noHolders, type RegisterFile, type RegisterState } from './register-file.ts';
import { hasPointIn, LEAVING_A_LOOP, type Web } from './web.ts';

/** By block index. A block that has not been allocated yet has none. */
export type ExitStates = readonly (RegisterState | undefined)[];

function isDirtyIn({ holders, dirty }: RegisterState, web: Web): boolean {
  const register = holders.indexOf(web);
  return register >= 0 && (dirty & only(register)) !== 0;
}

function mostFrequent(blocks: readonly MachineBlock[]): MachineBlock {
  return blocks.reduce((best, block) => (block.frequency > best.frequency ? block : best));
}

/** Follows the predecessor that runs most often, so that the moves land on the other edges. */
export function stateOnArrival(block: MachineBlock, exits: ExitStates): RegisterState {
  const inherited = block.predecessors.length === 1 ? exits[block.predecessors[0].index] : undefined;
  if (inherited)
    return {
      holders: inherited.holders.map((web) => (web?.isAliveAt(block.start) ? web : undefined)),
      dirty: inherited.dirty,
    };
  const holders = noHolders();
  let dirty = 0;
  const earlier = block.predecessors.filter(({ index }) => index < block.index);
  const states = earlier.map(({ index }) => exits[index]).filter((state) => state !== undefined);
  const leading = earlier.length > 0 ? exits[mostFrequent(earlier).index] : undefined;
  for (let register = 0; leading && register < REGISTER_COUNT; register++) {
    const web = leading.holders[register];
    if (!web?.isAliveAt(block.start)) continue;
    // Loading it on the other edges pays only if this loop is going to use it.
    const isEverywhere = states.every((state) => state.holders.includes(web));
    if (!isEverywhere && !(block.loop && web.distanceToUse(block.start - 1, block.loop) < LEAVING_A_LOOP)) continue;
    holders[register] = web;
    if (states.some((state) => isDirtyIn(state, web))) dirty |= only(register);
  }
  return { holders, dirty };
}

/**
 * A loop should start each turn with the registers that it ends a turn with, which a trial allocation has shown. Then
 * whatever loads and stores are needed to get there run once, ahead of the loop.
 */
export function stateOfLoop(
  loop: MachineLoop,
  arrival: RegisterState,
  trialExits: ExitStates,
  trialSpills: ReadonlyMap<Web, readonly number[]>,
): RegisterState {
  const { header } = loop;
  const isInside = (points: readonly number[]): boolean => hasPointIn(points, header.start, loop.last.end);
  const turn =
    trialExits[mostFrequent(header.predecessors.filter(({ index }) => index >= header.index)).index] ?? arrival;
  const holders = noHolders();
  let dirty = 0;
  for (const [register, web] of turn.holders.entries()) {
    if (!web?.isAliveAt(header.start) || !(isInside(web.uses) || arrival.holders.includes(web))) continue;
    holders[register] = web;
    const isDirty = isInside(web.definitions)
      ? isDirtyIn(turn, web)
      : isDirtyIn(arrival, web) && !isInside(trialSpills.get(web) ?? []);
    if (isDirty) dirty |= only(register);
  }
  return { holders, dirty };
}

/** Changes `file` into `wanted`, the state at the start of `block`: first the stores, then moves, then loads. */
export function conform(file: RegisterFile, wanted: RegisterState, block: MachineBlock, point: number): void {
  const { holders } = wanted;
  for (let rest = file.occupied; rest !== 0; rest &= rest - 1) {
    const web = file.holders[lowestOf(rest)];
    if (!web) continue;
    if (holders.includes(web)) {
      if (!isDirtyIn(wanted, web)) file.save(web, point);
    } else if (web.isAliveAt(block.start)) file.spill(web, point);
    else file.release(web.register);
  }

  let pending = holders.filter((web, register): web is Web => web !== undefined && web.register !== register);
  const toLoad = pending.filter((web) => web.register === NO_REGISTER);
  pending = pending.filter((web) => web.register !== NO_REGISTER);
  while (pending.length > 0) {
    // When every wanted register is taken, the rest lie on cycles.
    const web = pending.find((candidate) => !file.holders[holders.indexOf(candidate)]) ?? pending[0];
    const occupant = file.holders[holders.indexOf(web)];
    if (occupant) file.swap(web, occupant);
    else file.move(web, holders.indexOf(web));
    pending = pending.filter((other) => holders[other.register] !== other);
  }
  for (const web of toLoad) file.move(web, holders.indexOf(web));
}
