/** The user's expressions are C in every language, and the C front end parses them. */

import { parseExpression } from '../../compiler/languages/c/parser/expressions.ts';
import { Parser, SyntaxFailure } from '../../compiler/languages/c/parser/parser.ts';
import { scan } from '../../compiler/languages/c/scanner.ts';
import type { Expression } from '../../compiler/languages/c/syntax.ts';
import { CompilationStopped, Diagnostics } from '../../compiler/source/diagnostics.ts';
import { SourceMap } from '../../compiler/source/source-map.ts';
import { DebugError } from '../error.ts';
import type { Names } from '../names.ts';

export interface Formula {
  readonly expression: Expression;
  /** The `n` of gdb's `*p@n`, which makes an array of what follows in memory. */
  readonly length: Expression | undefined;
  /** The variables, functions and registers that it names. */
  readonly names: readonly string[];
  readonly assigns: boolean;
}

/** So that evaluation may recurse. */
const MAX_TOKENS = 1000;

/** Runs a piece of the front end, whose first error becomes the debugger's. */
export function withDiagnostics<Result>(work: (diagnostics: Diagnostics) => Result): Result {
  const diagnostics = new Diagnostics(new SourceMap(), '', { warnings: 'none' });
  try {
    const result = work(diagnostics);
    if (diagnostics.errorCount === 0) return result;
  } catch (error) {
    if (!(error instanceof SyntaxFailure || error instanceof CompilationStopped)) throw error;
  }
  throw new DebugError(diagnostics.list[0].message.replace('end of the file', 'end'));
}

export function parseFormula(text: string, known: Names): Formula {
  if (typeof text !== 'string') throw new DebugError('an expression must be a string');
  const [, main, count] = /^(.*?)(?:@([^'"]*))?$/s.exec(text) ?? [];
  const expression = parse(main, known);
  const length = count === undefined ? undefined : parse(count, known);
  const nodes = [expression, length ?? []].flat();
  for (const node of nodes) nodes.push(...operandsOf(node));
  const assignments = nodes.filter(({ kind }) => kind === 'assignment' || kind === 'increment');
  // Nothing is changed before the end, so the rest of an expression would not see what a part of it had assigned.
  if (assignments.length > outerAssignments(expression)) {
    throw new DebugError('an assignment must be the whole expression');
  }
  return {
    expression,
    length,
    names: nodes.flatMap((node) => (node.kind === 'identifier' ? node.name : [])),
    assigns: assignments.length > 0,
  };
}

/** Two in `a = b = 0`. */
function outerAssignments(node: Expression): number {
  if (node.kind === 'parenthesized') return outerAssignments(node.operand);
  return node.kind === 'assignment' ? 1 + outerAssignments(node.value) : Number(node.kind === 'increment');
}

function parse(text: string, known: Names): Expression {
  return withDiagnostics((diagnostics) => {
    const tokens = scan(diagnostics.sources.addFile('', text), diagnostics);
    if (tokens.length > MAX_TOKENS) throw new DebugError(`an expression has at most ${MAX_TOKENS} tokens`);
    const parser = new Parser(tokens, diagnostics);
    // Only in `(name *)` and `(name) operand` can a name be meant as a type.
    for (const [index, { text: name }] of tokens.entries()) {
      if (tokens[index - 1]?.text === '(' && known.isTypeName(name)) parser.declare(name, 'typedef');
    }
    const expression = parseExpression(parser);
    if (!parser.atEnd()) parser.failExpecting('an operator');
    return expression;
  });
}

function operandsOf(node: Expression): Expression[] {
  switch (node.kind) {
    case 'binary':
      return [node.left, node.right];
    case 'index':
      return [node.array, node.index];
    case 'conditional':
      return [node.condition, node.whenTrue ?? node.condition, node.whenFalse];
    case 'assignment':
      return [node.target, node.value];
    case 'call':
      return [node.callee, ...node.arguments];
    case 'comma':
      return [...node.operands];
    default:
      return 'operand' in node && node.operand.kind !== 'typeName' ? [node.operand] : [];
  }
}
