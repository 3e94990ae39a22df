/**
 * Random C programs whose behaviour is defined, so every correct compiler gives the same output: a checksum of all that
 * they compute. Each seed draws its own mix of types and sizes, since faults hide in uncommon mixes.
 */

import { Expressions } from './expressions.ts';
import { Random } from './random.ts';
import { type Callee, pointerTo, type Variable, type World } from './scope.ts';
import { indented, Statements } from './statements.ts';
import {
  BOOL,
  BYTE,
  DOUBLE,
  declare,
  FLOAT,
  INT,
  INTEGERS,
  isScalar,
  type Member,
  NARROW,
  OVERLAY,
  SHORT,
  type Struct,
  type Type,
  UNSIGNED,
  WIDE,
} from './types.ts';

const PRELUDE = `int printf(const char *, ...);
unsigned checksum;
static void mix(unsigned long long value) { checksum = (checksum ^ (unsigned)value) * 16777619 + (unsigned)(value >> 32) + 1; }
static double within(double value, double low, double high) { return value > low && value < high ? value : 0; }
static unsigned long long bits_of(double value) { union { double value; unsigned long long bits; } both = {value}; return value == value ? both.bits : 1; }
static unsigned fold(unsigned sum, unsigned long long value) { return sum * 33 + (unsigned)(value ^ value >> 32); }`;

/** The most calls that one recursion makes. */
const RECURSION_DEPTH = 4;

export function generateProgram(seed: number): string {
  const random = new Random(seed);
  const scalars = [INT, INT, INT, UNSIGNED, UNSIGNED];
  if (random.chance(65)) scalars.push(...random.several(1, 4, () => random.pick([BOOL, ...NARROW])));
  if (random.chance(55)) scalars.push(...WIDE);
  if (random.chance(40)) scalars.push(FLOAT, DOUBLE, DOUBLE);
  if (random.chance(30)) scalars.push(random.pick(INTEGERS));
  const world: World = { random, scalars, structs: [], globals: [], callees: [] };

  const structs = random.several(0, 3, (index) => defineStruct(world, index));
  const globals = defineGlobals(world);
  const functions = random.several(4, 8, (index) => defineFunction(world, index)).flat();
  return [
    `/* seed ${seed} */`,
    PRELUDE,
    structText(OVERLAY),
    ...structs,
    ...globals,
    ...functions,
    ...defineMain(world),
    '',
  ].join('\n');
}

function structText({ name, members }: Struct): string {
  const texts = members.map(({ name, type, width }) => `${declare(type, name)}${width ? ` : ${width}` : ''};`);
  return `${name} { ${texts.join(' ')} };`;
}

function defineStruct({ random, scalars, structs }: World, index: number): string {
  const bitFields = random.chance(45) ? 8 : 0;
  const members = random.several(1, 5, (position) => {
    const name = `m${position}`;
    const unit = random.pick([INT, INT, UNSIGNED, UNSIGNED, BOOL, BYTE, SHORT, ...WIDE]);
    return random.choose<Member>([
      [6, () => ({ name, type: random.pick(scalars) })],
      [1, () => ({ name, type: { kind: 'array', element: random.pick(scalars), length: random.between(1, 4) } })],
      [structs.length > 0 ? 1 : 0, () => ({ name, type: random.pick(structs) })],
      [bitFields, () => ({ name, type: unit, width: random.between(1, unit.bits) })],
    ]);
  });
  const struct: Struct = { kind: 'struct', name: `struct s${index}`, members };
  structs.push(struct);
  return structText(struct);
}

function valueType({ random, scalars, structs }: World): Exclude<Callee['result'], undefined> {
  return structs.length > 0 && random.chance(15) ? random.pick(structs) : random.pick(scalars);
}

function variableType(world: World): Type {
  const { random, scalars } = world;
  const array = (element: Type, longest: number): Type => ({
    kind: 'array',
    element,
    length: random.between(1, longest),
  });
  return random.choose<Type>([
    [24, () => valueType(world)],
    [4, () => array(random.pick(scalars), 9)],
    [1, () => array(valueType(world), 3)],
    [1, () => array(array(random.pick(scalars), 4), 3)],
    [4, () => pointerTo(valueType(world))],
    [1, () => OVERLAY],
  ]);
}

function defineGlobals(world: World): string[] {
  const { random } = world;
  const types = [...new Set(world.scalars), ...world.structs, ...random.several(3, 9, () => variableType(world))];
  return types.map((type, index) => {
    const name = `g${index}`;
    const isVolatile = index >= new Set(world.scalars).size && isScalar(type) && random.chance(15);
    const target = type.kind === 'pointer' && world.globals.find((each) => each.type === type.target);
    const value = target ? `&${target.name}` : new Expressions(world).initializer(type, -1);
    world.globals.push({ name, type, storage: isVolatile ? 'volatile' : 'global' });
    return `${random.chance(30) ? 'static ' : ''}${isVolatile ? 'volatile ' : ''}${declare(type, name)} = ${value};`;
  });
}

/** Each scalar in an object, as an integer. */
function scalarsIn(text: string, type: Type): string[] {
  switch (type.kind) {
    case 'integer':
      return [text];
    case 'float':
      return [`bits_of(${text})`];
    case 'pointer':
      return scalarsIn(`(*${text})`, type.target);
    case 'array':
      return Array.from({ length: type.length }, (_, index) => scalarsIn(`${text}[${index}]`, type.element)).flat();
    case 'struct':
      return (type === OVERLAY ? type.members.slice(0, 1) : type.members).flatMap((member) =>
        scalarsIn(`${text}.${member.name}`, member.type),
      );
  }
}

function defineFunction(world: World, index: number): string[] {
  const { random } = world;
  // A small one invites inlining. A crowded one has more values alive than there are registers.
  const size = random.pick(index < 2 ? ['small'] : ['small', 'medium', 'medium', 'crowded']);
  const recursive = random.chance(20);
  const pure = random.chance(size === 'small' ? 60 : 25);
  const parameterType = (): Type => (random.chance(20) ? pointerTo(valueType(world)) : valueType(world));
  const parameters = [...(recursive ? [INT] : []), ...random.several(0, random.chance(20) ? 11 : 3, parameterType)];
  const result = pure || random.chance(75) ? valueType(world) : undefined;
  const callee: Callee = {
    name: `f${index}`,
    result,
    parameters,
    recursive,
    pure,
    hasPointer: random.chance(25),
    cost: 0,
  };

  const expressions = new Expressions(world);
  const statements = new Statements(expressions, callee);
  if (recursive) expressions.repeats = RECURSION_DEPTH;
  const own: Variable[] = [];
  const add = (name: string, type: Type, storage?: 'counter'): string => {
    const variable: Variable = {
      name,
      type,
      storage: storage ?? (random.chance(isScalar(type) ? 15 : 60) ? 'local' : 'register'),
    };
    own.push(variable);
    expressions.variables.push(variable);
    return declare(type, name);
  };
  const declared = parameters.map((type, at) => add(`p${at}`, type, recursive && at === 0 ? 'counter' : undefined));
  const [fewest, most] = { small: [0, 2], medium: [2, 6], crowded: [9, 16] }[size];
  const body = random.several(fewest, most, (at) => {
    const type = size === 'crowded' && random.chance(70) ? random.pick(world.scalars) : variableType(world);
    const value = expressions.initializer(type, 1);
    return `${add(`v${at}`, type)} = ${value};`;
  });
  body.push(
    ...(size === 'small' ? statements.list(random.between(0, 2), 1) : statements.list(random.between(3, 7), 3)),
  );
  if (recursive) body.push(recursion(expressions, callee));

  // What is left in the variables counts too, so that none of the work is dead.
  const kept = own.filter(() => random.chance(85)).flatMap(({ name, type }) => scalarsIn(name, type).slice(0, 6));
  body.push('unsigned sum = 0;', ...kept.map((text) => `sum = fold(sum, ${text});`));
  if (!pure) body.push('mix(sum);');
  const showsSum = pure && isScalar(result);
  const operator = result?.kind === 'float' ? '% 1000 +' : '^';
  body.push(showsSum ? `return sum ${operator} ${expressions.valueFor(result, 2)};` : statements.return());
  callee.cost = expressions.cost + expressions.repeats * body.length;
  world.callees.push(callee);

  const signature = (name: string): string => `${result?.name ?? 'void'} ${name}(${declared.join(', ') || 'void'})`;
  return [
    `${random.pick(['static ', 'static ', 'static inline ', ''])}${signature(callee.name)} {`,
    ...indented(body),
    '}',
    ...(callee.hasPointer ? [`${signature(`(*${callee.name}_pointer)`)} = ${callee.name};`] : []),
  ];
}

/** A call of the function itself: last, or with work left to do afterwards. */
function recursion(expressions: Expressions, { name, parameters, result }: Callee): string {
  const passed = parameters.map((type, index) => (index === 0 ? 'p0 - 1' : expressions.valueFor(type, 1)));
  const call = `${name}(${passed.join(', ')})`;
  if (!result) return `if (p0 > 0) { ${call}; ${expressions.random.pick(['return;', ''])} }`;
  if (result.kind !== 'integer' || expressions.random.chance(50)) return `if (p0 > 0) return ${call};`;
  const operator = expressions.random.pick(['+', '*', '^', '-']);
  return `if (p0 > 0) return ${call} ${operator} (p0 + ${result.bits === 64 ? '2ULL' : '2U'});`;
}

function defineMain(world: World): string[] {
  const { random } = world;
  const calls = [...world.callees, ...world.callees.slice(-2)].map((callee) => {
    // Arguments are built from no other function, so the budget has room for this one.
    const expressions = new Expressions({ ...world, callees: [{ ...callee, cost: 0 }] });
    const { text } = expressions.call(() => true, 0);
    if (!callee.result) return `${text};`;
    const mixed = scalarsIn('result', callee.result).map((each) => `mix(${each});`);
    return `{ ${declare(callee.result, 'result')} = ${text}; ${mixed.join(' ')} }`;
  });
  const globals = world.globals.map(({ name, type }) =>
    scalarsIn(name, type)
      .slice(0, 12)
      .map((each) => `mix(${each});`)
      .join(' '),
  );
  const rounds = [`for (int round = 0; round < ${random.between(1, 3)}; round++) {`, ...indented(calls), '}'];
  return [
    'int main(void) {',
    ...indented([...rounds, ...globals, 'printf("%u\\n", checksum);', 'return checksum & 63;']),
    '}',
  ];
}
