/**
 * One section of a file as it fills. The size of data is known at once, and that of an instruction only after
 * encoding. So a section is a series of runs, each ended by an instruction, and a place is an offset in a run. That is
 * enough to make `$ - message` a plain number.
 */

import { alignUp } from '../../core/types.ts';
import type { SectionName, Statement } from '../statement.ts';

export interface Place {
  readonly section: Section;
  readonly run: number;
  readonly offset: number;
}

/** Statements that can be made only when every symbol is defined. */
export interface Deferred {
  readonly kind: 'deferred';
  readonly line: number;
  readonly make: () => readonly Statement[];
}

export class Section {
  readonly items: (Statement | Deferred)[] = [];
  /** The largest alignment asked for, which the section's start must have for its offsets to be true. */
  alignment = 1;
  private run = 0;
  private offset = 0;

  constructor(readonly kind: SectionName) {}

  get place(): Place {
    return { section: this, run: this.run, offset: this.offset };
  }

  /** `size` is `undefined` for code. */
  add(item: Statement | Deferred, size: number | undefined): void {
    this.items.push(item);
    if (size !== undefined) this.offset += size;
    else {
      this.run++;
      this.offset = 0;
    }
  }

  align(to: number): void {
    this.alignment = Math.max(this.alignment, to);
    this.add({ kind: 'align', to }, this.run === 0 ? alignUp(this.offset, to) - this.offset : undefined);
  }
}

/** `.rodata.str1.1` is read-only data and `.text.startup` is code. Other names give `undefined`. */
export function sectionKindOf(name: string): SectionName | undefined {
  return (['text', 'rodata', 'data', 'bss'] as const).find((kind) => `${name}.`.startsWith(`.${kind}.`));
}
