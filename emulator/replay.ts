/**
 * A program is deterministic but for what the kernel does to it. A journal of that is enough to run it again, exactly,
 * on another emulator and with no kernel.
 */

import type { Emulator } from './emulator.ts';

export type JournalEntry =
  | { readonly kind: 'resume' }
  | { readonly kind: 'answer'; readonly result: number }
  | { readonly kind: 'heap'; readonly end: number }
  | { readonly kind: 'write'; readonly address: number; readonly bytes: Uint8Array };

const MAX_BYTES = 8 * 1024 * 1024;
const BYTES_PER_ENTRY = 64;

export class Journal {
  private entries: JournalEntry[] = [];
  private size = 0;

  /** False once it has given up, because the run was too eventful. */
  get isWhole(): boolean {
    return this.size <= MAX_BYTES;
  }

  record(entry: JournalEntry): void {
    this.size += BYTES_PER_ENTRY + (entry.kind === 'write' ? entry.bytes.length : 0);
    if (!this.isWhole) this.entries = [];
    else this.entries.push(entry.kind === 'write' ? { ...entry, bytes: Uint8Array.from(entry.bytes) } : entry);
  }

  /** Runs a new emulator as the first one ran. Gives whether it got to the end within its limit on steps. */
  async replayOn(twin: Emulator): Promise<boolean> {
    for (const entry of this.entries) {
      if (entry.kind === 'answer') twin.answer(entry.result);
      else if (entry.kind === 'heap') twin.growHeap(entry.end);
      else if (entry.kind === 'write') twin.memory.write(entry.address, entry.bytes);
      else if ((await twin.resume()).kind === 'step-limit') return false;
    }
    return true;
  }
}
