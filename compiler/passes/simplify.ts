/**
 * Folding and algebraic simplification. Each instruction is shown to the rules; when one rewrites it, its users are
 * shown again, so constants and copies spread as far as they can. The rules also put code in a normal form (constants
 * on the right, and outermost in a sum), which is all that later passes and instruction selection need to recognise.
 */

import { hasEffect } from '../ir/analysis/effects.ts';
import { reversePostorder } from '../ir/analysis/order.ts';
import { foldConstants } from '../ir/fold.ts';
import type { IrFunction } from '../ir/function.ts';
import { isIntegerComparison } from '../ir/opcodes.ts';
import type { Instruction, Value } from '../ir/value.ts';
import { simplifyArithmetic } from './rules/arithmetic.ts';
import { simplifyBranch, simplifyChoice, simplifyComparison } from './rules/comparisons.ts';
import { simplifyConversion, simplifyStore } from './rules/conversions.ts';

export function simplifyInstructions(owner: IrFunction): void {
  const queue = reversePostorder(owner).flatMap((block) => block.instructions());
  const waiting = new Set(queue);
  const revisit = (value: Value): void => {
    if (value.kind !== 'instruction' || waiting.has(value)) return;
    waiting.add(value);
    queue.push(value);
  };

  for (const instruction of queue) {
    waiting.delete(instruction);
    if (!instruction.placed) continue;
    const { previous, block } = instruction;
    const firstNew = owner.valueCount;
    const operands = instruction.operandValues();
    const isDead = instruction.isUnused && !hasEffect(instruction);
    const result = isDead ? undefined : applyRules(owner, instruction);
    if (!isDead && !result) continue;

    let added = previous ? previous.next : block.first;
    for (; added && added.id >= firstNew && added !== instruction; added = added.next) revisit(added);
    for (const use of instruction.uses) revisit(use.user);
    if (!result) instruction.remove();
    else if (result === instruction) revisit(instruction);
    else instruction.replaceWith(result);
    for (const operand of operands) if (operand.isUnused) revisit(operand);
  }
}

/** A rule gives a value to use instead, or the instruction itself when it has changed it in place. */
function applyRules(owner: IrFunction, instruction: Instruction): Value | undefined {
  const { opcode, operands, info } = instruction;
  if (opcode === 'phi') return onlyIncomingValue(instruction);
  if (opcode === 'branch') return simplifyBranch(instruction);
  if (opcode === 'select') return simplifyChoice(owner, instruction);
  if (opcode === 'store') return simplifyStore(instruction);
  if (operands.length === 0 || (info.effect !== 'none' && info.effect !== 'faults')) return undefined;
  const folded = foldConstants(owner, opcode, instruction.type, operands[0].value, operands.at(1)?.value);
  if (folded) return folded;
  if (operands.length === 1) return simplifyConversion(owner, instruction);
  return isIntegerComparison(opcode) ? simplifyComparison(owner, instruction) : simplifyArithmetic(owner, instruction);
}

/** A phi that chooses only between one value and itself is that value. */
function onlyIncomingValue(phi: Instruction): Value | undefined {
  let only: Value | undefined;
  for (const { value } of phi.operands) {
    if (value === phi || value === only) continue;
    if (only) return undefined;
    only = value;
  }
  return only;
}
