/** A web is a group of virtual registers that are never alive at once, and that the allocator treats as one variable. */

import type { Slot } from '../../ir/value.ts';
import { lastIndexAtMost } from '../../source/search.ts';
import type { MachineLoop } from '../machine.ts';
import { NO_REGISTER, type PhysicalRegister, type RegisterSet } from '../registers.ts';

/** Added to a distance for each loop that must end before the use is reached. */
export const LEAVING_A_LOOP = 1e6;

/** Shared, and replaced by a web's own list at its first point. */
const NO_POINTS: number[] = [];

export class Web {
  /** Where it is alive, as ascending points: from the first up to the second, from the third up to the fourth… */
  ranges = NO_POINTS;
  /** Ascending points. */
  uses = NO_POINTS;
  definitions = NO_POINTS;
  mergedInto: Web | undefined = undefined;

  /** The registers in which some instruction will need it, and those that are overwritten during its life. */
  wished: RegisterSet = 0;
  avoided: RegisterSet = 0;

  /** Its place in memory. A parameter has one from the start; others get one if they are ever spilled. */
  home: { readonly slot: Slot; readonly offset: number } | undefined = undefined;
  spills: number[] | undefined = undefined;
  register: PhysicalRegister = NO_REGISTER;
  lastRegister: PhysicalRegister = NO_REGISTER;

  constructor(
    readonly bank: RegisterSet,
    readonly size: number,
  ) {}

  isAliveAt(point: number): boolean {
    return (lastIndexAtMost(this.ranges, point) & 1) === 0;
  }

  /** Roughly how many instructions run, after the one at `point`, before it is next read. */
  distanceToUse(point: number, innermost: MachineLoop | undefined): number {
    const { uses } = this;
    const next = uses.at(lastIndexAtMost(uses, point) + 1) ?? Number.POSITIVE_INFINITY;
    let penalty = 0;
    for (let loop = innermost; loop; loop = loop.parent) {
      if (next < loop.last.end) return penalty + next - point;
      const first = uses.at(lastIndexAtMost(uses, loop.header.start - 1) + 1);
      if (first !== undefined && first <= point) return penalty + loop.last.end - point + first - loop.header.start;
      penalty += LEAVING_A_LOOP;
    }
    return penalty + next - point;
  }
}

/** Whether any of the ascending `points` lies in `from..to`, the end excluded. */
export function hasPointIn(points: readonly number[], from: number, to: number): boolean {
  const last = lastIndexAtMost(points, to - 1);
  return last >= 0 && points[last] >= from;
}
