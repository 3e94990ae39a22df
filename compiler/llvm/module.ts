/**
 * The IR as LLVM text for i386 Linux. Both are SSA, so most instructions carry over one to one. The rest is about not
 * promising LLVM more than our IR does: no `nsw`, no `inbounds`, no assumptions about null or about library functions.
 */

import type { Global } from '../core/tree.ts';
import type { Module } from '../ir/function.ts';
import { printLlvmFunction } from './function.ts';
import { globalName, quoted } from './spelling.ts';
import { Symbols } from './symbols.ts';

const TARGET = 'target triple = "i386-pc-linux-gnu"';
/** SSE rounds each operation to its type, as emucc's own code does. */
const ATTRIBUTES = 'attributes #0 = { nounwind null_pointer_is_valid "no-builtins" "target-features"="+sse2" }';
/** A longer run of zeros is not spelled out. */
const MAX_SPELLED_ZEROS = 16;

export function printLlvm(module: Module): string {
  const symbols = new Symbols(module);
  const functions = module.functions.map((owner) => printLlvmFunction(owner, symbols, module.weak?.has(owner.symbol)));
  const globals = module.globals.map((global) => printGlobal(global, symbols));
  const heading = `source_filename = ${quoted(Buffer.from(module.name))}\n${TARGET}`;
  const parts = [heading, globals.join('\n'), ...functions, ...symbols.declarations(), ATTRIBUTES];
  return `${parts.filter((part) => part !== '').join('\n\n')}\n`;
}

/** Our globals are bytes and addresses, so LLVM's are packed structs of those. */
function printGlobal(global: Global, symbols: Symbols): string {
  const { symbol, bytes, addresses, size, align, exported, readOnly } = global;
  const pieces: { type: string; value: string }[] = [];
  let done = 0;
  const fillUpTo = (end: number): void => {
    const given = bytes.subarray(done, end);
    const used = given.findLastIndex((byte) => byte !== 0) + 1;
    const spelled = new Uint8Array(used > 0 && end - done - used <= MAX_SPELLED_ZEROS ? end - done : used);
    spelled.set(given.subarray(0, used));
    if (spelled.length > 0) pieces.push({ type: `[${spelled.length} x i8]`, value: `c${quoted(spelled)}` });
    const zeros = end - done - spelled.length;
    if (zeros > 0) pieces.push({ type: `[${zeros} x i8]`, value: 'zeroinitializer' });
  };
  for (const stored of addresses) {
    fillUpTo(stored.offset);
    pieces.push({ type: 'ptr', value: symbols.address(stored.symbol, stored.addend) });
    done = stored.offset + 4;
  }
  fillUpTo(Math.max(size, 1));

  const typed = pieces.map(({ type, value }) => `${type} ${value}`).join(', ');
  const value = pieces.length === 1 ? typed : `<{ ${pieces.map(({ type }) => type).join(', ')} }> <{ ${typed} }>`;
  const linkage = exported ? '' : symbol.startsWith('.L') ? 'private ' : 'internal ';
  return `${globalName(symbol)} = ${linkage}${readOnly ? 'constant' : 'global'} ${value}, align ${align}`;
}
