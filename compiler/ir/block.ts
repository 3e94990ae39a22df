/**
 * A basic block: phis, then ordinary instructions, then one that ends it. The edges live on the blocks, and there is at
 * most one from any block to any other, so a predecessor's index picks the operand of each phi.
 */

import { InternalError } from '../source/internal-error.ts';
import type { Instruction } from './value.ts';

export class Block {
  first: Instruction | undefined = undefined;
  last: Instruction | undefined = undefined;
  predecessors: Block[] = [];
  successors: Block[] = [];
  /** Set when the program takes the block's address. Its only predecessor then ends in `indirect`. */
  symbol: string | undefined = undefined;

  constructor(
    readonly id: number,
    /** For readers of the text form. It need not be unique. */
    readonly name: string,
    /** Its function's count of edits. */
    readonly changes: { count: number },
  ) {}

  get terminator(): Instruction {
    if (this.last?.info.effect !== 'ends') throw new InternalError('the IR', `block ${this.name} does not end`);
    return this.last;
  }

  /** A copy, which stays valid while the block is rewritten. */
  instructions(): Instruction[] {
    const list: Instruction[] = [];
    for (let instruction = this.first; instruction; instruction = instruction.next) list.push(instruction);
    return list;
  }

  phis(): Instruction[] {
    const list: Instruction[] = [];
    for (let phi = this.first; phi?.opcode === 'phi'; phi = phi.next) list.push(phi);
    return list;
  }

  firstAfterPhis(): Instruction | undefined {
    let instruction = this.first;
    while (instruction?.opcode === 'phi') instruction = instruction.next;
    return instruction;
  }

  /** Puts `instruction` ahead of `before`, or at the end, taking it from wherever it was. */
  insert(instruction: Instruction, before: Instruction | undefined): void {
    if (instruction.placed) instruction.block.unlink(instruction);
    this.changes.count++;
    const previous = before ? before.previous : this.last;
    instruction.block = this;
    instruction.placed = true;
    instruction.previous = previous;
    instruction.next = before;
    if (previous) previous.next = instruction;
    else this.first = instruction;
    if (before) before.previous = instruction;
    else this.last = instruction;
  }

  unlink(instruction: Instruction): void {
    const { previous, next } = instruction;
    this.changes.count++;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    instruction.placed = false;
  }

  /** Lets go of all but the phis, for the garbage collector. The block is no longer valid IR. */
  dissolve(): void {
    while (this.last && this.last.opcode !== 'phi') {
      const instruction = this.last;
      this.unlink(instruction);
      instruction.dissolve();
    }
  }

  /** The caller gives the phis of `successor` their new operand. */
  addSuccessor(successor: Block): void {
    // Most blocks have one or two of each, and `push` would reserve room for seventeen.
    if (this.successors.length < 2) this.successors = this.successors.concat(successor);
    else this.successors.push(successor);
    if (successor.predecessors.length < 2) successor.predecessors = successor.predecessors.concat(this);
    else successor.predecessors.push(this);
  }

  /** Forgets the edge on this side, with its phi operands. The caller mends the predecessor. */
  removePredecessor(predecessor: Block): void {
    const index = this.predecessors.lastIndexOf(predecessor);
    this.predecessors.splice(index, 1);
    for (let phi = this.first; phi?.opcode === 'phi'; phi = phi.next) {
      phi.operands.splice(index, 1)[0].detach();
      phi.isFresh = true;
    }
  }

  /** Takes over the outgoing edges of `other`. The phis beyond them keep their operands. */
  takeSuccessorsOf(other: Block): void {
    this.successors = other.successors;
    other.successors = [];
    for (const { predecessors } of this.successors) predecessors[predecessors.indexOf(other)] = this;
  }

  /** Makes the block end in a jump to `target`, which is already one of its successors. */
  jumpOnlyTo(target: Block): void {
    for (const successor of this.successors) if (successor !== target) successor.removePredecessor(this);
    this.successors = [target];
    this.terminator.become('jump', []);
    this.terminator.cases = undefined;
  }
}
