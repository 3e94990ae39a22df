/** The `__builtin_` functions of GNU C that headers and ordinary programs use. */

import type { Expression, Intrinsic, Statement } from '../../../../core/tree.ts';
import { alignUp } from '../../../../core/types.ts';
import type { Position } from '../../../../source/source-map.ts';
import { type ExpressionOf, startOf } from '../../syntax.ts';
import type { Checker } from '../checker.ts';
import { constantOf } from '../constants.ts';
import { resolveTypeName } from '../declarations/declarators.ts';
import { newStatic } from '../scope.ts';
import {
  CHAR_POINTER,
  DOUBLE,
  FLOAT,
  type FloatType,
  functionOf,
  INT,
  type IntegerType,
  isComplete,
  LONG,
  LONG_DOUBLE,
  spell,
  type Type,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
  UNSIGNED_SHORT,
  unqualified,
  VOID,
  VOID_POINTER,
} from '../types/types.ts';
import { reportIncomplete } from '../unknown-names.ts';
import { atFixedPlace, checkTarget, store } from './assignments.ts';
import { callOperand } from './calls.ts';
import { convert, convertAsAssigned, promoteArgument } from './conversions.ts';
import { checkConstant, checkOperand, checkValue } from './expressions.ts';
import { mention } from './objects.ts';
import {
  after,
  binding,
  dereferenced,
  evaluating,
  INVALID_VALUE,
  integerValue,
  invalid,
  type Lvalue,
  load,
  type Operand,
  read,
  type Value,
  value,
} from './operands.ts';
import { movePointer, operation } from './operators.ts';
import { checkOverflow } from './overflow.ts';

type Call = ExpressionOf<'call'>;

interface Builtin {
  readonly argumentCount: number;
  check(checker: Checker, call: Call): Operand;
}

const PREFIX = '__builtin_';
const FLOAT_SUFFIXES = Object.entries({ '': DOUBLE, f: FLOAT, l: LONG_DOUBLE });
const BIT_COUNTS = ['popcount', 'clz', 'ctz', 'ffs', 'parity', 'clrsb'];

/** Those that classify a number are the library's functions under other names. */
const RENAMED: ReadonlyMap<string, string> = new Map([
  ['isnan', '__isnan'],
  ['isinf', '__isinf'],
  ['isinf_sign', '__isinf'],
  ['isfinite', '__finite'],
  ['signbit', '__signbit'],
]);

const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  ['va_start', { argumentCount: 2, check: checkVariadicStart }],
  ['va_copy', { argumentCount: 2, check: checkVariadicCopy }],
  ['va_end', { argumentCount: 1, check: (checker, call) => convert(checkValue(checker, call.arguments[0]), VOID) }],
  ['constant_p', { argumentCount: 1, check: checkIsConstant }],
  ['choose_expr', { argumentCount: 3, check: checkChoice }],
  [
    'expect',
    withParameters([LONG, LONG], ([result, hint], position) =>
      constantOf(hint.node) === undefined ? after([evaluating(hint.node)], result, position) : result,
    ),
  ],
  [
    'alloca',
    withParameters([UNSIGNED], ([size], position) => intrinsic('allocate', VOID_POINTER, [size.node], position)),
  ],
  ['trap', withParameters([], (_, position) => intrinsic('trap', VOID, [], position))],
  ['unreachable', withParameters([], (_, position) => intrinsic('trap', VOID, [], position))],
  ['prefetch', { argumentCount: -1, check: checkPrefetch }],
  ['bswap16', withParameters([UNSIGNED_SHORT], ([half], position) => swapTwoBytes(half, position))],
  ['bswap32', routine('__bswapsi2', UNSIGNED, UNSIGNED)],
  ['bswap64', routine('__bswapdi2', UNSIGNED_LONG_LONG, UNSIGNED_LONG_LONG)],
  ['add_overflow', { argumentCount: 3, check: (checker, call) => checkOverflow(checker, '+', call) }],
  ['sub_overflow', { argumentCount: 3, check: (checker, call) => checkOverflow(checker, '-', call) }],
  ['mul_overflow', { argumentCount: 3, check: (checker, call) => checkOverflow(checker, '*', call) }],
  ...BIT_COUNTS.flatMap((name): [string, Builtin][] => [
    [name, routine(`__${name}si2`, INT, UNSIGNED)],
    [`${name}l`, routine(`__${name}si2`, INT, UNSIGNED)],
    [`${name}ll`, routine(`__${name}di2`, INT, UNSIGNED_LONG_LONG)],
  ]),
  ...FLOAT_SUFFIXES.flatMap(([suffix, type]): [string, Builtin][] => [
    [`huge_val${suffix}`, floatConstant(type, Infinity)],
    [`inf${suffix}`, floatConstant(type, Infinity)],
    [`nan${suffix}`, { argumentCount: 1, check: (checker, call) => checkNotANumber(checker, type, call) }],
    [
      `sqrt${suffix}`,
      withParameters([type], ([operand], position) => intrinsic('squareRoot', type, [operand.node], position)),
    ],
  ]),
]);

/** Gives nothing if `name` is no built-in function. */
export function checkBuiltin(checker: Checker, name: string, call: Call): Operand | undefined {
  const { position } = call;
  if (name.startsWith('__sync_') || name.startsWith('__atomic_')) {
    return invalid(checker, position, `atomic operations ('${name}') are not supported`);
  }
  // `alloca` can be no function of the library, so it works without its header too.
  if (!name.startsWith(PREFIX) && name !== 'alloca') return undefined;
  const stem = name.replace(PREFIX, '');
  const builtin = BUILTINS.get(stem);
  if (builtin) {
    const { argumentCount } = builtin;
    checker.effects++;
    if (argumentCount < 0 || call.arguments.length === argumentCount) return builtin.check(checker, call);
    return invalid(
      checker,
      position,
      `wrong number of arguments to '${name}': it takes ${argumentCount}, and the call gives ${call.arguments.length}`,
    );
  }
  const entity = checker.library.find(RENAMED.get(stem) ?? stem)?.entity;
  if (entity?.kind === 'static') return callOperand(checker, mention(checker, entity, position), call);
  checker.frame.isDamaged = true;
  return invalid(checker, position, `the built-in function '${name}' is not supported`);
}

export function intrinsic(name: Intrinsic, type: Type, operands: readonly Expression[], position: Position): Value {
  return value(type, { kind: 'intrinsic', type: type.core, position, intrinsic: name, arguments: operands });
}

function withParameters(parameters: readonly Type[], build: (values: Value[], position: Position) => Value): Builtin {
  const check = (checker: Checker, call: Call): Value => {
    const values = call.arguments.map((argument, index) =>
      convertAsAssigned(
        checker,
        checkValue(checker, argument),
        parameters[index],
        startOf(argument),
        () => `argument ${index + 1}`,
      ),
    );
    return values.some(({ type }) => type.kind === 'invalid') ? INVALID_VALUE : build(values, call.position);
  };
  return { argumentCount: parameters.length, check };
}

/** A call of one of the library's routines, which have the names that they have in gcc's. */
function routine(symbol: string, result: IntegerType, parameter: IntegerType): Builtin {
  const check = (checker: Checker, call: Call): Value => {
    const entity = newStatic(symbol, functionOf(result, [parameter], false), call.position, 'external');
    return callOperand(checker, mention(checker, entity, call.position), call);
  };
  return { argumentCount: 1, check };
}

function floatConstant(type: FloatType, number: number): Builtin {
  return withParameters([], (_, position) => value(type, { kind: 'float', type: type.core, position, value: number }));
}

function checkNotANumber(checker: Checker, type: FloatType, { arguments: [payload], position }: Call): Value {
  if (payload.kind === 'string' && payload.tokens.every(({ text }) => text === '""' || text === '"0"')) {
    return value(type, { kind: 'float', type: type.core, position, value: Number.NaN });
  }
  return invalid(checker, position, 'a NaN with a payload is not supported; pass ""');
}

function swapTwoBytes(half: Value, position: Position): Value {
  const eight = integerValue(INT, 8n, position);
  return binding(half, position, (bound) => {
    const [up, down] = [operation('<<', INT, bound, eight, position), operation('>>', INT, bound, eight, position)];
    return convert(operation('|', INT, up, down, position), UNSIGNED_SHORT);
  });
}

/** It is only a hint, so all that is left of it is the evaluation of its arguments. */
function checkPrefetch(checker: Checker, { arguments: written, position }: Call): Value {
  const statements = written.map((argument) => evaluating(checkValue(checker, argument).node));
  return value(VOID, { kind: 'sequence', type: VOID.core, position, statements, value: undefined });
}

function checkIsConstant(checker: Checker, { arguments: [operand], position }: Call): Value {
  const constant = constantOf(checker.withoutEvaluating(() => checkValue(checker, operand)).node);
  return integerValue(
    INT,
    BigInt(operand.kind === 'string' || (constant !== undefined && typeof constant !== 'object')),
    position,
  );
}

function checkChoice(checker: Checker, { arguments: [condition, first, second] }: Call): Operand {
  const constant = checkConstant(checker, condition, "the condition of '__builtin_choose_expr'");
  if (!constant) return INVALID_VALUE;
  const [chosen, other] = constant.number === 0n ? [second, first] : [first, second];
  checker.withoutEvaluating(() => checkOperand(checker, other));
  return checkOperand(checker, chosen);
}

// Variable arguments lie side by side on the stack, each rounded up to 4 bytes, and a `va_list` points to the next.

function checkList(checker: Checker, expression: Call['callee'], macro: string): Lvalue | undefined {
  const list = checkTarget(checker, expression, macro, startOf(expression));
  if (!list || list.type.kind === 'pointer') return list;
  checker.error(startOf(expression), `'${macro}' needs a 'va_list', but this is '${spell(list.type)}'`);
  return undefined;
}

function setList(checker: Checker, call: Call, macro: string, source: Value): Value {
  const list = checkList(checker, call.arguments[0], macro);
  if (!list) return INVALID_VALUE;
  if (list.owner?.kind === 'automatic') checker.frame.assignments.assigned(list.owner);
  return convert(store(checker, list, source, call.position), VOID);
}

function checkVariadicStart(checker: Checker, call: Call): Value {
  checker.withoutEvaluating(() => checkOperand(checker, call.arguments[1]));
  if (!checker.frame.variadic) checker.error(call.position, "'va_start' is used in a function that has no '...'");
  return setList(checker, call, 'va_start', intrinsic('variadicArguments', CHAR_POINTER, [], call.position));
}

function checkVariadicCopy(checker: Checker, call: Call): Value {
  return setList(checker, call, 'va_copy', checkValue(checker, call.arguments[1]));
}

export function checkVariadicArgument(checker: Checker, expression: ExpressionOf<'variadicArgument'>): Value {
  const { position } = expression;
  const list = checkList(checker, expression.list, 'va_arg');
  const sizes: Statement[] = [];
  const type = unqualified(resolveTypeName(checker, expression.type, sizes));
  checker.effects++;
  if (!list || type.kind === 'invalid') return INVALID_VALUE;
  if (type.kind === 'array') return invalid(checker, position, "'va_arg' cannot give an array; ask for a pointer");
  if (!isComplete(type)) {
    reportIncomplete(checker, position, "'va_arg' cannot give", type);
    return INVALID_VALUE;
  }
  const passed = promoteArgument(value(type, INVALID_VALUE.node)).type;
  if (passed.core.size !== type.core.size) {
    checker.warning(
      position,
      `'${spell(type)}' becomes '${spell(passed)}' when it is passed through '...'; ask 'va_arg' for '${spell(passed)}'`,
    );
  }
  const size = integerValue(INT, BigInt(alignUp(passed.core.size, 4)), position);
  const address = atFixedPlace(list, position, (fixed) =>
    binding(read(checker, fixed), position, (old) => {
      const next = convert(movePointer(checker, CHAR_POINTER, old, size, 1, position), VOID_POINTER);
      return after([evaluating(store(checker, fixed, next, position).node)], old, position);
    }),
  );
  return after(sizes, convert(value(passed, load(dereferenced(passed, address.node, position))), type), position);
}
