/** The literals of languages whose integers have 32 bits. */

import type { Diagnostics } from '../../source/diagnostics.ts';
import type { Node } from './syntax.ts';

const MAX_INTEGER = 2 ** 31 - 1;

/** The smallest integer has no positive twin, so its digits are allowed only after a minus sign. */
export function checkInteger(
  { text, position }: Node & { readonly text: string },
  isNegated: boolean,
  diagnostics: Diagnostics,
): boolean {
  const fits = Number(text) <= MAX_INTEGER + Number(isNegated);
  if (!fits) diagnostics.error(position, `this number does not fit in 32 bits; the largest integer is ${MAX_INTEGER}`);
  return fits;
}
