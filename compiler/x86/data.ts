/** Global variables as assembly statements. */

import type { SectionName, Statement } from '../assembler/statement.ts';
import { piecesOf } from '../core/initial-value.ts';
import type { Global } from '../core/tree.ts';

export function sectionOf({ readOnly, bytes, addresses }: Global): SectionName {
  if (readOnly) return 'rodata';
  return addresses.length > 0 || bytes.some((byte) => byte !== 0) ? 'data' : 'bss';
}

export function emitGlobal(global: Global, statements: Statement[]): void {
  const { position } = global;
  if (global.align > 1) statements.push({ kind: 'align', to: global.align });
  statements.push({ kind: 'label', name: global.symbol, position });
  const pieces = piecesOf(sectionOf(global) === 'bss' ? { ...global, bytes: new Uint8Array(0) } : global);
  for (const piece of pieces) {
    if (piece.kind !== 'address') statements.push({ ...piece, position });
    else {
      const { symbol, addend } = piece.address;
      statements.push({ kind: 'word', size: 4, constant: { symbol, value: addend }, position });
    }
  }
}
