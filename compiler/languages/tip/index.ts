/** TIP, the Tiny Imperative Language: integers, pointers, records and functions as values, with all types inferred. */

import { defineFrontEnd } from '../kit/define.ts';
import { parseProgram } from './parse.ts';
import { printProgram } from './print.ts';
import { translateProgram } from './program.ts';
import { LEXICON, OUTLINE } from './syntax.ts';

export const frontEnd = defineFrontEnd({
  name: 'tip',
  lexicon: LEXICON,
  outline: OUTLINE,
  parse: parseProgram,
  print: printProgram,
  translate: translateProgram,
});
