/** Runs one side of a grading again and again on one emulator, each time from a given state. */

import { addressIn } from '../../compiler/assembler/image.ts';
import { typeOf, type Variable, WORD_SIZE } from '../../compiler/languages/course/program.ts';
import { Emulator, type Engine } from '../../emulator/emulator.ts';
import type { StartingRegisters } from '../../emulator/registers.ts';
import type { Fault } from '../../runtime/kernel/faults.ts';
import { DEFAULT_MEMORY_MIB } from '../options.ts';
import { Process } from '../process.ts';
import type { Side } from './sides.ts';
import type { Cell, State } from './states.ts';

/** What all the runs of a grading have in common. */
export interface Setting {
  readonly engine: Engine;
  readonly cells: readonly Cell[];
  /** The variables whose last values count. */
  readonly compared: readonly Variable[];
  /** Ends the grading, by the clock or by the caller's wish. */
  readonly signal: AbortSignal;
}

export type Ending =
  /** `words` has the contents of each compared variable. */
  | { readonly kind: 'finished'; readonly words: readonly Int32Array[]; readonly bySystemCall: boolean }
  | { readonly kind: 'fault' | 'unfinished' | 'stopped'; readonly fault: Fault };

export class Runner {
  /** In all runs so far. */
  steps = 0;
  private readonly emulator: Emulator;

  constructor(
    private readonly side: Side,
    private readonly setting: Setting,
    readonly maxSteps: number,
  ) {
    const options = { arguments: [side.file.name], memoryLimit: DEFAULT_MEMORY_MIB << 20, maxSteps };
    this.emulator = new Emulator(setting.engine, side.image, options);
  }

  async run(state: State): Promise<Ending> {
    const { emulator, side } = this;
    this.start(state);
    // An answer may print, but only its variables are graded.
    const process = new Process(
      emulator,
      [side.file],
      { timeout: 0, signal: this.setting.signal },
      { write: () => {} },
    );
    const outcome = await process.runToReport();
    this.steps += emulator.steps;
    const fault = outcome?.fault;
    if (fault) {
      return { kind: outcome.status === 'fault' ? 'fault' : fault.kind === 'steps' ? 'unfinished' : 'stopped', fault };
    }
    const registers = emulator.registers();
    const words = this.setting.compared.map((variable) => {
      if (variable.register) return Int32Array.of(registers[variable.register]);
      const bytes = emulator.memory.read(this.addressOf(variable), typeOf(variable).size);
      return new Int32Array(bytes?.buffer ?? new ArrayBuffer(0));
    });
    return { kind: 'finished', words, bySystemCall: outcome !== undefined };
  }

  close(): void {
    this.emulator.close();
  }

  private start(state: State): void {
    const { cells } = this.setting;
    const { memory } = this.emulator;
    const registers: StartingRegisters = {};
    for (const [at, { register }] of cells.entries()) if (register) registers[register] = state[at] >>> 0;
    this.emulator.restart(registers);
    for (const [at, { register, variable, index }] of cells.entries()) {
      if (register || !variable || this.side.preset.has(variable)) continue;
      // An answer may have defined a long array with sample values, past the elements that the state has.
      if (index === 0) memory.write(this.addressOf(variable), new Uint8Array(typeOf(variable).size));
      memory.write(this.addressOf(variable) + index * WORD_SIZE, new Uint8Array(Int32Array.of(state[at]).buffer));
    }
  }

  private addressOf({ symbol }: Variable): number {
    return addressIn(this.side.image.objects[0], symbol) ?? 0;
  }
}
