/** One line of GNU syntax for each mnemonic with each choice of operands in the table, and its bytes from emucc. */

import { assemble } from '../../compiler/assembler/assemble.ts';
import { Encoder } from '../../compiler/assembler/keystone.ts';
import { InstructionTable } from '../../compiler/assembler/syntax/instructions/table.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import { gnu, parse } from './support.ts';

const ADDRESS = '[ebx + esi*4 - 0x20]';
const SIZES = { m8: 'byte', m16: 'word', m32: 'dword', m64: 'qword', m80: 'tbyte', m128: 'xmmword' };

/** The accumulator and small constants have encodings of their own, so each choice has several samples. */
const SAMPLES = {
  r8: ['al', 'dh'],
  r16: ['ax', 'di'],
  r32: ['eax', 'ebp'],
  xmm: ['xmm1', 'xmm6'],
  st: ['st(1)', 'st(3)'],
  i8: ['-128', '255'],
  i16: ['-2', '0x80', '0xffff'],
  i32: ['-2', '0x80', '0xff80', '0xffff', '0x80000000', '0xffffffff'],
  u8: ['1', '200'],
  u16: ['0x104'],
  m: [ADDRESS],
  label: ['.'],
  ...Object.fromEntries(
    Object.entries(SIZES).map(([choice, word]) => [choice, [`${word} ptr ${ADDRESS}`, `${word} ptr [0x1234]`]]),
  ),
};

export function everyForm() {
  const table = new InstructionTable();
  const lines = [...table.mnemonics].flatMap((mnemonic) =>
    table.formsOf(mnemonic).flatMap((form) => {
      const samples = form.map((choices) => choices.flatMap((choice) => SAMPLES[choice] ?? [choice]));
      const rows = samples.reduce((heads, next) => heads.flatMap((head) => next.map((one) => [...head, one])), [[]]);
      return rows.map((operands) => `${mnemonic} ${operands.join(', ')}`.trim().replace(/^(bt.*) 200$/, '$1 31'));
    }),
  );
  const repeats = ['rep movs', 'rep stos', 'rep lods', 'repe cmps', 'repne cmps', 'repe scas', 'repne scas'];
  const locked = ['lock add dword ptr [eax], 1', 'lock xadd word ptr [eax], cx', 'lock xchg byte ptr [eax], cl'];
  return [...lines, ...repeats.flatMap((head) => [...'bwd'].map((size) => head + size)), ...locked];
}

/** The bytes of each line. Throws the diagnostics if there are any. */
export async function encodeLines(lines) {
  const { assembly, messages } = parse(gnu(lines.join('\n')));
  if (!assembly) throw new Error(messages.join('\n'));
  const diagnostics = new Diagnostics(assembly.sources, 'main.s');
  const object = assemble(assembly, await Encoder.load(), diagnostics);
  if (!object) throw new Error(diagnostics.list.map(({ message }) => message).join('\n'));
  const { codeOffsets, sections } = object;
  return codeOffsets.map((offset, index) => sections.text.bytes.subarray(offset, codeOffsets[index + 1]));
}

/** Capstone's text for all of `bytes`, which may be two instructions: `fstsw` is `wait` and `fnstsw`. */
export function readBack(disassembler, bytes) {
  const texts = [];
  for (let at = 0; at < bytes.length; ) {
    const decoded = disassembler.decode(bytes.subarray(at), at);
    if (!decoded) return 'nothing';
    texts.push(`${decoded.mnemonic} ${decoded.operands.join(', ')}`.trim());
    at += decoded.size;
  }
  return texts.join('; ');
}
