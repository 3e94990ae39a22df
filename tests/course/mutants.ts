/** Wrong answers, made from a right one by the slips that students make, and snippets whose branches chance would miss. */

import { printAssembly } from '../../compiler/assembler/print.ts';
import { translate } from './support.ts';

const JUMPS = {
  je: ['jne', 'jle', 'jge'],
  jne: ['je', 'jl', 'jg'],
  jl: ['jle', 'jb', 'jge', 'js'],
  jle: ['jl', 'jbe', 'je'],
  jg: ['jge', 'ja', 'jne'],
  jge: ['jg', 'jae', 'jns'],
  jb: ['jbe', 'jl'],
  jbe: ['jb', 'jle'],
  ja: ['jae', 'jg'],
  jae: ['ja', 'jge'],
};
const OPERATIONS = { add: ['adc', 'sub'], sub: ['sbb'], shr: ['sar'], sar: ['shr'], or: ['xor'], cmp: ['test'] };
const NEXT_REGISTER = { eax: 'ebx', ebx: 'ecx', ecx: 'edx', edx: 'eax', esi: 'edi', edi: 'esi' };

/** The lines of a right answer, without its data. */
export function answerTo(snippet) {
  const lines = printAssembly(translate(snippet).snippet.assembly).split('\n');
  const code = lines.slice(
    1,
    lines.findIndex((line) => /^\s*\.(data|section)/.test(line)),
  );
  return code.map((line) => line.trim()).filter((line) => line !== '' && !/^(#|\.text)/.test(line));
}

function mutantsOfLine(line) {
  if (line.endsWith(':')) return [];
  const [mnemonic] = line.split(' ');
  const replaced = (pattern, changes) =>
    [...line.matchAll(pattern)].flatMap(({ 0: text, index }) =>
      changes(text).map((change) => line.slice(0, index) + change + line.slice(index + text.length)),
    );
  return [
    'nop',
    ...(JUMPS[mnemonic] ?? OPERATIONS[mnemonic] ?? []).map((other) => line.replace(mnemonic, other)),
    ...replaced(/(?<=, )-?(0x)?[\da-f]+$/g, (text) => [-1, 1].map((step) => (Number(text) + step) | 0)),
    ...replaced(/\be([a-d]x|[sd]i)\b/g, (text) => [NEXT_REGISTER[text]]),
  ];
}

/** Each differs from `answer` in one line. */
export function mutantsOf(answer) {
  return answer.flatMap((line, at) =>
    mutantsOfLine(line).map((mutant) => ({
      change: `${at + 1}: ${line} -> ${mutant}`,
      text: ['.intel_syntax noprefix', ...answer.with(at, mutant)].join('\n'),
    })),
  );
}

/** Conditions on sums, products and masks, joined and nested. */
export function guardedSnippet(random) {
  const names = ['a', 'b', 'c', 'd', 'x'];
  const name = () => random.pick(names);
  const constant = () => 2 + random.below(random.pick([30, 300, 100_000]));
  const term = () =>
    random.pick([
      name,
      name,
      name,
      () => `${name()} ${random.pick(['+', '-', '^', '*'])} ${name()}`,
      () => `${name()} ${random.pick(['+', '-', '*', '/', '%', '&', '^'])} ${constant()}`,
      () => `${name()} * ${2 + random.below(9)} + ${name()}`,
      () => `${name()} >> ${1 + random.below(12)}`,
    ])();
  const comparison = () =>
    `(${term()}) ${random.pick(['==', '==', '!=', '<', '<=', '>', '>='])} ${random.chance(75) ? constant() : name()}`;
  const condition = () =>
    Array.from({ length: 1 + random.below(3) }, comparison).join(random.chance(75) ? ' && ' : ' || ');
  const statement = (depth) => {
    if (depth === 0 || random.chance(25)) return `${name()} = ${random.chance(30) ? constant() : term()};`;
    return `if (${condition()}) { ${statement(depth - 1)} }${random.chance(25) ? ` else { ${statement(depth - 1)} }` : ''}`;
  };
  return `${random.chance(50) ? statement(0) : ''} if (${condition()}) { ${statement(1)} }`.trim();
}
