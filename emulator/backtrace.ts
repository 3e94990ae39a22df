/**
 * Finds the callers of the stopped program. Compiled code says, for each instruction, where its return address is.
 * Hand-written code does not, so there the stack is searched for a word that points just past a call.
 */

import type { CodePoint, Image } from '../compiler/assembler/image.ts';
import { STACK_TOP, type StackFrame } from '../runtime/kernel/processor.ts';
import { type Memory, STACK_BOTTOM } from './memory.ts';
import type { Registers } from './registers.ts';

const MAX_SEARCHED_BYTES = 64 * 1024;
const CALL_RELATIVE = 0xe8;
const CALL_INDIRECT = 0xff;

export function walkStack(image: Image, memory: Memory, registers: Registers, limit: number): StackFrame[] {
  const frames: StackFrame[] = [];
  let { esp, ebp } = registers;
  let point = image.codeAt(registers.eip);
  if (!point)
    frames.push({ function: `0x${registers.eip.toString(16).padStart(8, '0')}`, file: '', line: 0, inLibrary: false });
  while (frames.length < limit) {
    if (point) {
      if (isStartUp(point)) break;
      frames.push(frameOf(point));
    }
    const state = point?.entry?.frame;
    const slot = state
      ? (state.base === 'esp' ? esp : ebp) + state.returnOffset
      : findReturnAddress(image, memory, esp, point);
    const returnAddress = slot === undefined || slot < esp ? undefined : memory.readWord(slot);
    if (slot === undefined || returnAddress === undefined) break;
    if (state?.savedEbp) ebp = memory.readWord(slot - state.savedEbp) ?? 0;
    // Hand-written code that set up a frame in the usual way has its caller's `ebp` just below the return address.
    else if (!state && ebp === slot - 4) ebp = memory.readWord(ebp) ?? 0;
    esp = slot + 4;
    // One byte back is inside the call, which may be the last instruction of its line or function.
    point = image.codeAt(returnAddress - 1);
    if (!point) break;
  }
  return frames;
}

function isStartUp({ placed }: CodePoint): boolean {
  return placed.inLibrary && (placed.object.exports.has('_start') || placed.object.exports.has('__end_of_code'));
}

function frameOf({ function: record, location, placed }: CodePoint): StackFrame {
  return {
    function: record?.name ?? '',
    file: location?.file ?? '',
    line: location?.line ?? 0,
    inLibrary: placed.inLibrary,
  };
}

function findReturnAddress(
  image: Image,
  memory: Memory,
  esp: number,
  callee: CodePoint | undefined,
): number | undefined {
  const start = esp < STACK_BOTTOM && esp > STACK_BOTTOM - MAX_SEARCHED_BYTES ? STACK_BOTTOM : esp;
  for (let slot = start; slot < Math.min(start + MAX_SEARCHED_BYTES, STACK_TOP); slot += 4) {
    const word = memory.readWord(slot);
    if (word === undefined) return undefined;
    if (followsCall(image, word, callee)) return slot;
  }
  return undefined;
}

/** The stack is full of return addresses from calls that have long returned, so the call must be one that could lead here. */
function followsCall(image: Image, address: number, callee: CodePoint | undefined): boolean {
  const entry = image.codeAt(address - 1)?.entry;
  if (!entry || (entry.kind === 'instruction' && (entry.mnemonic !== 'call' || image.codeAt(address)?.entry === entry)))
    return false;
  const { bytes, address: start } = image.text;
  const end = address - start;
  if (bytes[end - 5] === CALL_RELATIVE) {
    const target = image.codeAt(address + Buffer.from(bytes.subarray(end - 4, end)).readInt32LE());
    // Within a file, code may have got here by a jump or by running on.
    if (!callee) return true;
    if (target) return callee.placed.inLibrary ? target.placed === callee.placed : !target.placed.inLibrary;
  }
  const isIndirectCall = (size: number): boolean =>
    bytes[end - size] === CALL_INDIRECT && (bytes[end - size + 1] & 0x38) === 0x10;
  return [2, 3, 4, 6, 7].some(isIndirectCall);
}
