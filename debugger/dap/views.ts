/** The session's stops, frames and instructions in the protocol's forms. */

import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { MAX_INSTRUCTION_BYTES } from '../../compiler/assembler/disassembler.ts';
import { hex32 } from '../../driver/show-value.ts';
import type { DebugStop } from '../results.ts';
import type { DebugSession } from '../session.ts';

/** Lines and paths as the editor counts and spells them. */
export interface Conventions {
  line(line: number): number;
  path(path: string): string;
}

export const THREAD = 1;

function sourceOf(file: string, conventions: Conventions): DebugProtocol.Source | undefined {
  return file ? { name: basename(file), path: conventions.path(file) } : undefined;
}

export function describeStop(stop: Exclude<DebugStop, { reason: 'exited' }>): DebugProtocol.StoppedEvent['body'] {
  switch (stop.reason) {
    case 'step':
      return { reason: 'step' };
    case 'breakpoint':
      return { reason: 'breakpoint', hitBreakpointIds: [stop.id], text: stop.problem };
    case 'watchpoint':
      return { reason: 'data breakpoint', hitBreakpointIds: [stop.id], text: `from ${stop.before} to ${stop.after}` };
    case 'out-of-scope':
      return { reason: 'data breakpoint', description: 'The watched variable no longer exists' };
    case 'paused':
      return { reason: 'pause' };
    case 'beginning':
      return { reason: 'entry', description: 'At the beginning of the run' };
    case 'fault':
      return { reason: 'exception', description: 'Paused on a fault', text: stop.fault.message };
  }
}

/** A frame's id is its number. */
export function stackFrames(session: DebugSession, conventions: Conventions): DebugProtocol.StackFrame[] {
  return session.backtrace().map(({ function: name, file, line, address }, id) => ({
    id,
    name: name || (file ? basename(file) : hex32(address)),
    source: sourceOf(file, conventions),
    line: line && conventions.line(line),
    column: line && 1,
    instructionPointerReference: hex32(address),
    presentationHint: line > 0 ? 'normal' : 'subtle',
  }));
}

/** The protocol wants exactly `count` of them, with fillers where there is no code. */
export function disassembly(
  session: DebugSession,
  address: number,
  offset: number,
  count: number,
  conventions: Conventions,
): DebugProtocol.DisassembledInstruction[] {
  const found = session.disassemble(address, count, offset).map(({ address: at, bytes, text, label, file, line }) => ({
    address: hex32(at),
    instructionBytes: bytes.replace(/..(?!$)/g, '$& '),
    instruction: text,
    symbol: label,
    location: sourceOf(file, conventions),
    line: line > 0 ? conventions.line(line) : undefined,
  }));
  const earlier = offset < 0 ? session.disassemble(address, -offset, offset) : [];
  const missing = Math.max(-offset, 0) - earlier.length;
  const [first, last] = [
    (earlier[0]?.address ?? address) - missing,
    Number(found.at(-1)?.address ?? address) + MAX_INSTRUCTION_BYTES,
  ];
  const fillers = (start: number, length: number): DebugProtocol.DisassembledInstruction[] =>
    Array.from({ length }, (_, index) => ({
      address: hex32(start + index),
      instruction: '(no code)',
      presentationHint: 'invalid',
    }));
  return [...fillers(first, Math.min(missing, count)), ...found, ...fillers(last, count - missing - found.length)];
}
