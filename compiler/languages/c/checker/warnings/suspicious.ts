/** Warnings about expressions that are valid C but seldom what was meant. */

import type { Position } from '../../../../source/source-map.ts';
import { type ArithmeticOperator, type Expression, type ExpressionOf, startOf } from '../../syntax.ts';
import type { Checker } from '../checker.ts';
import { constantInteger } from '../constants.ts';
import type { Lvalue, Value } from '../expressions/operands.ts';
import { type ArithmeticType, spell } from '../types/types.ts';

const ORDERINGS = ['<', '<=', '>', '>='];

export function warnAboutCondition(checker: Checker, written: Expression, { type, node }: Value): void {
  if (written.kind === 'assignment' && !written.operator && type.kind !== 'invalid') {
    checker.warning(written.position, "assignment in a condition: '=' assigns; did you mean '=='?", [
      { message: 'if the assignment is meant, put another pair of parentheses around it' },
    ]);
  } else if (written.kind === 'identifier' && node.kind === 'symbol' && !checker.isFromMacro(written.position)) {
    checker.warning(
      written.position,
      `the function '${written.name}' is not called here, so the condition is always true`,
    );
  }
}

export function warnAboutComparison(
  checker: Checker,
  { operator, left, right, position }: ExpressionOf<'binary'>,
): void {
  if (left.kind === 'binary' && ORDERINGS.includes(left.operator) && ORDERINGS.includes(operator)) {
    checker.warning(
      position,
      `'a ${left.operator} b ${operator} c' compares the 0 or 1 of the first comparison with c`,
      [{ message: `write 'a ${left.operator} b && b ${operator} c'` }],
    );
  }
  const other = left.kind === 'string' ? right : right.kind === 'string' ? left : undefined;
  if (other && other.kind !== 'number' && other.kind !== 'parenthesized' && !checker.isFromMacro(position)) {
    checker.warning(position, 'comparison with a string literal compares addresses, not text', [
      { message: "compare text with strcmp() from <string.h>; one character is written as 'x'" },
    ]);
  }
}

export function warnAboutRightOperand(
  checker: Checker,
  operator: ArithmeticOperator,
  type: ArithmeticType,
  right: Value,
  position: Position,
): void {
  const isDivision = operator === '/' || operator === '%';
  if ((!isDivision && operator !== '<<' && operator !== '>>') || checker.unevaluated > 0 || type.kind === 'float')
    return;
  const number = constantInteger(right.node);
  if (number === undefined) return;
  if (isDivision) {
    if (number === 0n) checker.warning(position, 'division by zero');
  } else if ((number < 0n || number >= type.core.size * 8) && !checker.isFromMacro(position)) {
    checker.warning(
      position,
      `the shift count ${number} is out of range: '${spell(type)}' has ${type.core.size * 8} bits`,
    );
  }
}

export function warnIfOutOfRange(
  checker: Checker,
  array: Lvalue,
  index: Value,
  isAddressed: boolean,
  position: Position,
): void {
  const { type, place, owner } = array;
  if (type.kind !== 'array' || !type.length || checker.unevaluated > 0) return;
  // Before C99, a member of length 1 stood for a flexible one.
  if (type.length === 1 && place.kind === 'field' && !owner) return;
  const number = constantInteger(index.node);
  if (number === undefined || (number >= 0n && number < type.length + (isAddressed ? 1 : 0))) return;
  const notes = owner ? [{ message: `'${owner.name}' is declared here`, position: owner.position }] : [];
  checker.warning(
    position,
    `the index ${number} is out of range: the array's bounds are 0 to ${type.length - 1}`,
    notes,
  );
}

/** For an expression whose value is unused, and that neither calls nor assigns. */
export function warnIfWithoutEffect(checker: Checker, written: Expression, { type, node }: Value): void {
  if (type.kind === 'void' || type.kind === 'invalid' || checker.isFromMacro(written.position)) return;
  if (written.kind === 'binary' && written.operator === '==') {
    checker.warning(written.position, "the result of this comparison is not used; did you mean '='?");
  } else if (written.kind === 'identifier' && node.kind === 'symbol') {
    checker.warning(
      written.position,
      `the function '${written.name}' is not called here; a call is written '${written.name}()'`,
    );
  } else if (node.kind !== 'load' || !node.volatile) {
    checker.diagnostics.extraWarning(startOf(written), 'this expression has no effect');
  }
}
