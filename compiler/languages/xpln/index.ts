/** XPLN: functions, `if` and `while` over doubles. */

import { defineFrontEnd } from '../kit/define.ts';
import { parseProgram } from './parse.ts';
import { printProgram } from './print.ts';
import { LEXICON, OUTLINE } from './syntax.ts';
import { translateProgram } from './translate.ts';

export const frontEnd = defineFrontEnd({
  name: 'xpln',
  lexicon: LEXICON,
  outline: OUTLINE,
  parse: parseProgram,
  print: printProgram,
  translate: translateProgram,
});
