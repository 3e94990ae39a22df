/** The course's text: upper-case mnemonics, constants as written, and labels named for their role alone. */

import { WORD_SIZE } from '../program.ts';
import type { Instruction, Label, LabelRole, Line, MemoryOperand, Operand } from './code.ts';

/** The assignment's tables and its checker disagree about the label at the end of a loop. */
export type ListingForm = 'assignment' | 'checker';

/** Where a label is placed, and where it is jumped to. In the checker's `for`, the jump has no target. */
const LOOP_ENDS: Record<ListingForm, Partial<Record<LabelRole, readonly [placed: string, target: string]>>> = {
  assignment: {
    end_while: ['end_loop', 'end_loop'],
    end_for: ['end_loop', 'end_loop'],
    end_do: ['end_loop', 'end_loop'],
  },
  checker: {
    end_while: ['end_label', 'end_label'],
    end_for: ['end_loop', 'end_label'],
    end_do: ['end_loop', 'end_loop'],
  },
};

/** The course has no such labels, so nothing keeps them from being told apart. */
const NUMBERED_ROLES: readonly LabelRole[] = ['skip', 'next_loop', 'clear'];

export function printListing(lines: readonly Line[], form: ListingForm): string {
  const numbers = new Map<Label, number>();
  const nameOf = (label: Label, isTarget: boolean): string => {
    if (!NUMBERED_ROLES.includes(label.role)) return LOOP_ENDS[form][label.role]?.[Number(isTarget)] ?? label.role;
    if (!numbers.has(label)) numbers.set(label, numbers.size + 1);
    return `${label.role}_${numbers.get(label)}`;
  };
  const printOperand = (operand: Operand, instruction: Instruction): string => {
    switch (operand.kind) {
      case 'register':
        return operand.name;
      case 'constant':
        return operand.text;
      case 'address':
        return `$${operand.variable.name}`;
      case 'label':
        return nameOf(operand, true);
      case 'memory':
        return `${needsSize(instruction) ? 'dword ' : ''}[${printAddress(operand)}]`;
    }
  };
  const printLine = (line: Line): string => {
    if (line.kind === 'text') return line.text;
    if (line.kind === 'label') return `${nameOf(line.label, false)}:`;
    const operands = line.operands.map((operand) => printOperand(operand, line));
    return `${line.mnemonic.toUpperCase()} ${operands.join(', ')}`.trimEnd();
  };
  return lines.map((line) => `${printLine(line)}\n`).join('');
}

/** A register beside it tells the size of a memory operand, unless that register is a shift count. */
function needsSize({ mnemonic, operands }: Instruction): boolean {
  return ['shl', 'shr', 'sar'].includes(mnemonic) || !operands.some((operand) => operand.kind === 'register');
}

function printAddress({ variable, base, index, offset }: MemoryOperand): string {
  return [variable?.name, base, index && `${index}*${WORD_SIZE}`, offset].filter(Boolean).join(' + ');
}
