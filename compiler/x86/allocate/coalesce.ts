/**
 * Coalescing: where one register is copied to another, or overwritten by it, and the two are never alive at once, they
 * become one web and the copy vanishes. This can do no harm, since a web may still move between registers and memory.
 */

import { lastIndexAtMost } from '../../source/search.ts';
import type { MachineFunction, Occurrence } from '../machine.ts';
import { isSingle, lowestOf, only, REGISTER_COUNT } from '../registers.ts';
import type { Web } from './web.ts';

export function coalesce(machine: MachineFunction): void {
  const copies: Occurrence[] = [];
  const overwrites: Occurrence[] = [];
  // The copies that run most often get the first chance.
  for (const block of machine.blocks.toSorted((one, other) => other.frequency - one.frequency)) {
    for (const { mnemonic, occurrences } of block.instructions) {
      for (const occurrence of occurrences) {
        if (occurrence.input && occurrence.output) (mnemonic === 'copy' ? copies : overwrites).push(occurrence);
      }
    }
  }
  // After a `longjmp`, a spill slot must still hold what it held at the `setjmp`.
  for (const { input, output } of machine.source.callsReturnsTwice ? [] : copies.concat(overwrites)) {
    if (input && output) merge(leaderOf(input.web), leaderOf(output.web));
  }
  for (const register of machine.registers) register.web = leaderOf(register.web);
}

function leaderOf(web: Web): Web {
  let leader = web;
  while (leader.mergedInto) leader = leader.mergedInto;
  if (web !== leader) web.mergedInto = leader;
  return leader;
}

function merge(one: Web, other: Web): void {
  if (one === other || (one.home && other.home)) return;
  const large = one.ranges.length >= other.ranges.length ? one : other;
  const small = large === one ? other : one;
  const { ranges } = large;
  for (let index = 0; index < small.ranges.length; index += 2) {
    const before = lastIndexAtMost(ranges, small.ranges[index]);
    if ((before & 1) === 0 || (before + 1 < ranges.length && ranges[before + 1] < small.ranges[index + 1])) return;
  }
  for (let index = 0; index < small.ranges.length; index += 2) {
    insertRange(ranges, small.ranges[index], small.ranges[index + 1]);
  }
  large.home ??= small.home;
  small.mergedInto = large;
}

/** Ranges that touch become one. */
function insertRange(ranges: number[], from: number, to: number): void {
  const at = lastIndexAtMost(ranges, from) + 1;
  const joinsEarlier = at > 0 && ranges[at - 1] === from;
  const joinsLater = at < ranges.length && ranges[at] === to;
  if (joinsEarlier && joinsLater) ranges.splice(at - 1, 2);
  else if (joinsEarlier) ranges[at - 1] = to;
  else if (joinsLater) ranges[at] = from;
  else ranges.splice(at, 0, from, to);
}

/** Most lists stay short, and `push` would reserve room for seventeen. */
function withPoint(points: number[], point: number): number[] {
  if (points.length < 2) return points.length === 0 ? [point] : [points[0], point];
  points.push(point);
  return points;
}

/** Records where each web is read and written, and which registers suit it. Gives all the webs. */
export function describeWebs(machine: MachineFunction): Web[] {
  // By register: the points at which an instruction overwrites it, whatever the allocator chooses.
  const overwritten = Array.from({ length: REGISTER_COUNT }, (): number[] => []);
  let everOverwritten = 0;
  // By point and register: the web that is written there, which has no reason to avoid it.
  const owners = new Map<number, Web>();
  for (const block of machine.blocks) {
    for (const instruction of block.instructions) {
      if (isCoalesced(instruction.mnemonic, instruction.occurrences)) continue;
      const { point } = instruction;
      let { clobbers } = instruction;
      for (const { input, output, allowed } of instruction.occurrences) {
        if (input) input.web.uses = withPoint(input.web.uses, point);
        if (output) output.web.definitions = withPoint(output.web.definitions, point);
        if (output && isSingle(allowed)) {
          clobbers |= allowed;
          owners.set(point * REGISTER_COUNT + lowestOf(allowed), output.web);
        }
        const web = (input ?? output)?.web;
        if (web && allowed !== web.bank && (input || !isSingle(allowed))) web.wished ||= allowed;
      }
      everOverwritten |= clobbers;
      for (; clobbers !== 0; clobbers &= clobbers - 1) overwritten[lowestOf(clobbers)].push(point);
    }
  }

  const webs = new Set(machine.registers.map(({ web }) => web));
  for (const web of webs) {
    const { ranges } = web;
    for (let index = 0; index < ranges.length; index += 2) {
      if (ranges[index + 1] - ranges[index] <= 2) continue;
      for (let rest = everOverwritten & web.bank & ~web.avoided; rest !== 0; rest &= rest - 1) {
        const register = lowestOf(rest);
        const points = overwritten[register];
        let at = lastIndexAtMost(points, ranges[index + 1] - 2);
        while (at >= 0 && points[at] >= ranges[index] && owners.get(points[at] * REGISTER_COUNT + register) === web)
          at--;
        if (at >= 0 && points[at] >= ranges[index]) web.avoided |= only(register);
      }
    }
  }
  return [...webs];
}

export function isCoalesced(mnemonic: string, occurrences: readonly Occurrence[]): boolean {
  return mnemonic === 'copy' && occurrences[0].input?.web === occurrences[0].output?.web;
}
