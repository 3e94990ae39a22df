/** From the text of a snippet to its checked program. */

import type { Diagnostics } from '../../../source/diagnostics.ts';
import type { SourceFile } from '../../../source/source-map.ts';
import { Parser } from '../../c/parser/parser.ts';
import { type LineComment, scan } from '../../c/scanner.ts';
import { removeStrayCharacters } from '../../c/stray-characters.ts';
import type { Program } from '../program.ts';
import { ExpressionChecker } from './expressions.ts';
import { readSnippetBody } from './statements.ts';
import { Variables } from './variables.ts';

/** Gives nothing if it has reported an error. */
export function readSnippet(
  file: SourceFile,
  diagnostics: Diagnostics,
  zeroDivisor: 'error' | 'warning',
): Program | undefined {
  const errors = diagnostics.errorCount;
  const comments: LineComment[] = [];
  const tokens = removeStrayCharacters(scan(file, diagnostics, comments), diagnostics);
  const parser = new Parser(tokens, diagnostics, { lineEndsExpression: true });
  const variables = new Variables(diagnostics);
  const expressions = new ExpressionChecker(variables, diagnostics, zeroDivisor);
  const body = readSnippetBody({ parser, variables, expressions, loops: 0 });
  if (diagnostics.errorCount > errors) return undefined;
  const program = { variables: variables.finish(), body, comments };
  return diagnostics.errorCount > errors ? undefined : program;
}
