/**
 * To gcc a `long double` is the x87's 80-bit number, and to emucc's C library it is a `double`. Assembly that hands
 * the one to the other would link and then compute nonsense, so where both show in one file, it gets a warning.
 */

import type { Diagnostics } from '../../source/diagnostics.ts';
import type { Statement } from '../statement.ts';

const CONVERSION = /%[-+ #\d.*]{0,20}L[aefgAEFG]/;
const FUNCTION =
  /^(?:strtold|(?:a?(?:sin|cos|tan)h?|atan2|exp2?|log(?:2|10)?|pow|sqrt|cbrt|hypot|f(?:abs|mod|loor|rexp)|ceil|round|trunc|ldexp|modf)l)$/;

export function warnOfLongDouble(statements: readonly Statement[], diagnostics: Diagnostics): void {
  const operands = statements.flatMap((statement) => (statement.kind === 'instruction' ? statement.operands : []));
  if (!operands.some((operand) => operand.kind === 'memory' && operand.size === 10)) return;
  const use = statements.find((statement) => {
    if (statement.kind === 'bytes') return CONVERSION.test(Buffer.from(statement.bytes).toString('latin1'));
    const [target] = statement.kind === 'instruction' ? statement.operands : [];
    return target?.kind === 'immediate' && FUNCTION.test(target.symbol ?? '');
  });
  if (!use || !('position' in use)) return;
  diagnostics.warning(use.position, "emucc's C library takes a 'long double' as 8 bytes, but this file uses 80 bits", [
    { message: "use 'double' here, or have gcc write the file with -mlong-double-64" },
  ]);
}
