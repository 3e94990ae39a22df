/** Global variables as assembly statements. */

import type { SectionName, Statement } from '../assembler/statement.ts';
import type { Global } from '../core/tree.ts';

export function sectionOf({ readOnly, bytes, addresses }: Global): SectionName {
  if (readOnly) return 'rodata';
  return addresses.length > 0 || bytes.some((byte) => byte !== 0) ? 'data' : 'bss';
}

export function emitGlobal(global: Global, statements: Statement[]): void {
  const { position } = global;
  if (global.align > 1) statements.push({ kind: 'align', to: global.align });
  statements.push({ kind: 'label', name: global.symbol, position });
  const bytes = sectionOf(global) === 'bss' ? new Uint8Array(0) : global.bytes;
  let done = 0;
  const fillUpTo = (end: number): void => {
    const given = bytes.subarray(done, end);
    if (given.length > 0) statements.push({ kind: 'bytes', bytes: given, position });
    if (done + given.length < end) statements.push({ kind: 'zeros', size: end - done - given.length, position });
  };
  for (const { offset, symbol, addend } of global.addresses) {
    fillUpTo(offset);
    statements.push({ kind: 'word', size: 4, constant: { symbol, value: addend }, position });
    done = offset + 4;
  }
  // An empty object still gets an address of its own.
  fillUpTo(Math.max(global.size, 1));
}
