/** Random snippets that always end: each loop counts with a variable that nothing else touches. */

import { EDGES } from './support.ts';

export const REGISTERS = ['a', 'b', 'c', 'd'];
export const AWKWARD_OPERATORS = ['*', '/', '%', '<<', '>>'];
const OPERATORS = [...AWKWARD_OPERATORS, '+', '-', '&', '|', '^'];
const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];
const LENGTH = 4;

export function randomWord(random) {
  if (random.chance(35)) return random.pick(EDGES);
  return random.chance(60) ? (random.below(60) - 12) >>> 0 : random.word();
}

export function randomSnippet(random) {
  // Some snippets leave registers unnamed, since those are not saved.
  const chosen = [...REGISTERS, 'x', 'y'].filter(() => random.chance(75));
  const scalars = chosen.length > 0 ? chosen : ['b'];
  const hasArray = random.chance(40);
  let counters = 0;

  const constant = () => {
    const value = randomWord(random) || 7;
    if (random.chance(50)) return String(1 + random.below(40));
    return random.pick([`0x${value.toString(16)}`, `(${value | 0})`, `${value}u`]);
  };
  const index = (depth) => {
    if (random.chance(40)) return random.below(LENGTH);
    return random.chance(8) ? random.pick(scalars) : `(${expression(depth - 1)}) & ${LENGTH - 1}`;
  };
  const place = (depth) => (hasArray && random.chance(30) ? `v[${index(depth)}]` : random.pick(scalars));
  const leaf = (depth) => (random.chance(25) ? constant() : place(depth));
  const operation = (operator, depth) => {
    const operand = expression(depth - 1);
    // Most divisors are kept from zero, or few snippets would get to their end.
    return '/%'.includes(operator) && random.chance(60) ? `(${operand} | 1)` : operand;
  };
  const assignment = (depth) => {
    const operator = random.pick(OPERATORS);
    const form = random.below(10);
    if (form < 3) return `${place(0)} = ${leaf(0)} ${operator} ${leaf(0)}`;
    if (form < 5) return `${place(depth)} ${operator}= ${operation(operator, depth)}`;
    if (form < 6)
      return random.pick([`${place(depth)}++`, `${place(depth)}--`, `++${place(depth)}`, `--${place(depth)}`]);
    return `${place(depth)} = ${expression(depth)}`;
  };
  const expression = (depth) => {
    if (depth <= 0 || random.chance(20)) return leaf(depth);
    const next = () => expression(depth - 1);
    const form = random.below(20);
    if (form < 9) {
      const operators = Array.from({ length: 1 + random.below(3) }, () => random.pick(OPERATORS));
      return `(${next()}${operators.map((operator) => ` ${operator} ${operation(operator, depth)}`).join('')})`;
    }
    if (form < 12) return `(${condition(depth)})`;
    if (form < 14) return `(${random.pick(['-', '~', '!', '+', '(int)', '(unsigned)'])} ${next()})`;
    if (form < 16)
      return `(${condition(depth - 1)} ? ${next()} : ${random.chance(30) ? `${next()} ? ${next()} : ` : ''}${next()})`;
    if (form < 19) return `(${assignment(depth - 1)})`;
    return `(${assignment(depth - 1)}, ${next()})`;
  };
  const condition = (depth) => {
    const form = random.below(10);
    if (form < 6 || depth <= 0) return `${expression(depth - 1)} ${random.pick(COMPARISONS)} ${expression(depth - 1)}`;
    if (form < 8) return `${condition(depth - 1)} ${random.pick(['&&', '||'])} ${condition(depth - 1)}`;
    return form < 9 ? `!(${condition(depth - 1)})` : expression(depth - 1);
  };
  const block = (depth, inLoop) => `{\n${statements(1 + random.below(2), depth - 1, inLoop)}}`;
  const loop = (depth) => {
    const counter = `count${counters++}`;
    const limit = 1 + random.below(4);
    const also = random.chance(30) ? ` && (${condition(1)})` : '';
    const body = block(depth, true);
    return random.pick([
      `for (${counter} = 0; ${counter} < ${limit}${also}; ${counter}++) ${body}`,
      `while (${counter}++ < ${limit}${also}) ${body}`,
      `do ${body} while (++${counter} < ${limit}${also});`,
    ]);
  };
  const statement = (depth, inLoop) => {
    const form = random.below(20);
    if (depth > 0 && form < 2) return loop(depth);
    if (depth > 0 && form < 5) {
      const arms = Array.from({ length: 1 + random.below(2) }, () => `if (${condition(2)}) ${block(depth, inLoop)}`);
      return [...arms, ...(random.chance(50) ? [block(depth, inLoop)] : [])].join(' else ');
    }
    if (inLoop && form < 8) return `if (${condition(1)}) ${random.pick(['break', 'continue'])};`;
    if (hasArray && form === 8) return `v = [${Array.from({ length: 1 + random.below(LENGTH) }, () => expression(1))}]`;
    return `${assignment(random.below(4))}${random.chance(80) ? ';' : ''}`;
  };
  const statements = (count, depth, inLoop) =>
    Array.from({ length: count }, () => `${statement(depth, inLoop)}\n`).join('');

  const declared = random.chance(50) ? scalars.filter(() => random.chance(60)) : [];
  const declarations = declared.map((name) => `${random.pick(['int', 'int', 'unsigned'])} ${name};\n`);
  if (hasArray)
    declarations.push(
      `${random.pick(['v', 'int v[]', 'unsigned v[]'])} = [${Array.from({ length: LENGTH }, constant)}];\n`,
    );
  return declarations.join('') + statements(1 + random.below(4), 2, false);
}
