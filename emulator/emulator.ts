/**
 * Runs a linked image on Unicorn, in one of two ways.
 *
 * A free run goes at full speed on another thread, until an interrupt or `interrupt()`. The second may land inside an
 * instruction, so it ends the run for good. A counted run goes in slices of a known number of instructions, and is
 * exact; step limits and traces use it. An emulator keeps to one way, since Unicorn's translated code differs.
 */

import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Disassembled, type Disassembler, MAX_INSTRUCTION_BYTES } from '../compiler/assembler/disassembler.ts';
import { addressIn, type Image } from '../compiler/assembler/image.ts';
import type {
  ProcessOptions,
  Processor,
  StackFrame,
  StaticObject,
  Stop,
  Variable,
} from '../runtime/kernel/processor.ts';
import { walkStack } from './backtrace.ts';
import { enterUserMode, prepareStack, STARTING_EFLAGS } from './boot.ts';
import { explainException, Vector } from './exceptions.ts';
import { findLastJump, type LastJump } from './last-jump.ts';
import { Memory } from './memory.ts';
import { FLAG_BITS, REGISTER_NAMES, type Registers, type StartingRegisters } from './registers.ts';
import { Journal } from './replay.ts';
import { growTlb } from './tlb.ts';
import { type Ending, Register, Unicorn, type UnicornLibrary } from './unicorn.ts';

export interface Engine {
  readonly library: UnicornLibrary;
  disassembler(): Promise<Disassembler>;
}

export interface StepObserver {
  /** So many instructions run unobserved first. */
  readonly firstStep?: number;
  /** Called just before each instruction executes. */
  beforeStep(emulator: Emulator): void;
}

export interface EmulatorOptions extends ProcessOptions {
  readonly registers?: StartingRegisters;
  readonly observer?: StepObserver;
  readonly largestSlice?: number;
  /** It repeats an earlier run, and keeps no journal of its own. */
  readonly isReplay?: boolean;
}

/** The places at which a program has done its own work, and the library begins to clean up. */
const FINISH_LINES = ['__main_returned', 'exit', '__end_of_code'];
const INT3 = 0xcc;
/** Slices double between these sizes while nothing happens. The largest takes about 10 ms. */
const FIRST_SLICE = 256;
const LARGEST_SLICE = 1 << 20;
const MAX_MILLISECONDS_WITHOUT_A_TURN = 10;
const STACK_CLEARED_ON_RESTART = 64 * 1024;
const SETTABLE_FLAGS = Object.values(FLAG_BITS).reduce((mask: number, bit) => mask | (1 << bit), 0);
const SYSTEM_CALL_ARGUMENTS = ['ebx', 'ecx', 'edx', 'esi', 'edi', 'ebp'] as const;

export class Emulator implements Processor {
  readonly memory: Memory;
  readonly variables: readonly Variable[];
  /** Instructions executed, in a counted run. */
  steps = 0;
  private readonly unicorn: Unicorn;
  private readonly finishLines: number[];
  private readonly isFree: boolean;
  private isArmed = false;
  private hasFinished = false;
  private isInterrupted = false;
  private finalRegisters: Registers | undefined = undefined;
  private journal: Journal | undefined = undefined;
  private lastJump: LastJump | undefined = undefined;
  private lastTurn = 0;
  private tlbEntries: number | undefined = undefined;
  /** What ended the last run. */
  private vector: number | undefined = undefined;
  /** In a slice of several instructions: where the program was, while the rest of the slice is being counted. */
  private detour: { eip: number; eax: number } | 'possible' | undefined = undefined;

  constructor(
    private readonly engine: Engine,
    readonly image: Image,
    private readonly options: EmulatorOptions,
  ) {
    this.variables = image.objects.flatMap((placed) =>
      placed.object.variables.map(({ name, symbol, type }) => ({
        name,
        type,
        unit: placed.object.name,
        address: addressIn(placed, symbol) ?? 0,
      })),
    );
    this.finishLines = FINISH_LINES.flatMap((symbol) => image.librarySymbol(symbol) ?? []);
    this.unicorn = new Unicorn(engine.library, (vector) => this.onInterrupt(vector));
    this.memory = new Memory(image, options.memoryLimit, this.unicorn);
    this.isFree = options.maxSteps === undefined && !options.observer;
    if (this.isFree) this.unicorn.stopOnlyBetweenBlocks();
    enterUserMode(this.unicorn, this.memory, image);
    this.unicorn.saveContext();
    this.begin(options.registers ?? {});
    if (!options.isReplay) this.journal = new Journal();
    this.memory.onWrite = (address, bytes) => this.journal?.record({ kind: 'write', address, bytes });
  }

  /** Starts the program again, far more cheaply than a new emulator would. Deep parts of the stack are not cleared. */
  restart(registers: StartingRegisters = {}): void {
    // This also makes Unicorn 2.0 forget the last exception, which it would otherwise report doubled.
    this.unicorn.restoreContext();
    this.memory.reset(STACK_CLEARED_ON_RESTART);
    this.steps = 0;
    this.journal = undefined;
    this.lastJump = undefined;
    this.isInterrupted = false;
    this.hasFinished = false;
    this.begin(registers);
  }

  registers(): Registers {
    if (this.finalRegisters) return this.finalRegisters;
    const [eax, ebx, ecx, edx, esi, edi, ebp, esp, eip, eflags] = REGISTER_NAMES.map((name) =>
      this.unicorn.get(Register[name]),
    );
    return { eax, ebx, ecx, edx, esi, edi, ebp, esp, eip, eflags };
  }

  floatRegister(index: number): Uint8Array {
    return this.unicorn.getWide(Register.xmm0 + index);
  }

  /** The bytes of code from `address` on, as the linker made them. */
  codeBytes(address: number): Uint8Array {
    const { text } = this.image;
    return address < text.address
      ? new Uint8Array(0)
      : text.bytes.subarray(address - text.address, address - text.address + MAX_INSTRUCTION_BYTES);
  }

  growHeap(end: number): boolean {
    this.journal?.record({ kind: 'heap', end });
    return this.memory.growHeap(end);
  }

  librarySymbol(name: string): number | undefined {
    return this.image.librarySymbol(name);
  }

  objectAt(at: number): StaticObject | undefined {
    const found = this.image.symbolAt(at);
    return found && { unit: found.placed.object.name, symbol: found.symbol, address: found.address, size: found.size };
  }

  async resume(): Promise<Stop> {
    this.journal?.record({ kind: 'resume' });
    this.vector = undefined;
    // Only now, so that a restart straight after the finish need not touch the code.
    if (this.hasFinished) this.setFinishLines(false);
    const ending = this.isFree ? await this.runFreely() : await this.runCounted();
    if (ending === 'invalid-instruction') return this.trap(Vector.invalidInstruction);
    if (ending === 'bad-access') return this.trap(Vector.pageFault);
    if (this.vector === undefined) return { kind: this.isInterrupted ? 'interrupted' : 'step-limit' };
    return this.stopFor(this.vector);
  }

  answer(result: number): void {
    this.journal?.record({ kind: 'answer', result });
    this.unicorn.set(Register.eax, result);
  }

  interrupt(): void {
    this.isInterrupted = true;
  }

  backtrace(limit: number): StackFrame[] {
    if (this.lastJump) return this.lastJump.backtrace.slice(0, limit);
    return walkStack(this.image, this.memory, this.registers(), limit);
  }

  close(): void {
    if (this.finalRegisters) return;
    this.finalRegisters = this.registers();
    this.setFinishLines(false);
    this.unicorn.close();
  }

  private begin({ eflags = 0, ...general }: StartingRegisters): void {
    const { unicorn } = this;
    const starting: Partial<Registers> = {
      ...general,
      esp: prepareStack(this.memory, this.image, this.options.arguments),
      eip: this.image.entry.address,
      eflags: STARTING_EFLAGS | (eflags & SETTABLE_FLAGS),
    };
    for (const name of REGISTER_NAMES) unicorn.set(Register[name], starting[name] ?? 0);
    this.setFinishLines(true);
  }

  /** These are breakpoints as any debugger sets them: one byte, replaced by `int3`. */
  private setFinishLines(armed: boolean): void {
    if (this.isArmed === armed) return;
    this.isArmed = armed;
    for (const address of this.finishLines) this.memory.patchCode(address, armed ? INT3 : undefined);
  }

  private onInterrupt(vector: number): void {
    const { unicorn } = this;
    this.vector = vector;
    if (this.detour !== 'possible' || (vector !== Vector.systemCall && vector !== Vector.breakpoint)) {
      unicorn.stop();
      return;
    }
    // Unicorn does not tell how much of a slice was used. So the rest is spent in a loop that counts itself.
    this.detour = { eip: unicorn.get(Register.eip), eax: unicorn.get(Register.eax) };
    unicorn.set(Register.eax, 0);
    unicorn.set(Register.eip, this.librarySymbol('__count_unused_steps') ?? 0);
  }

  private async runFreely(): Promise<Ending> {
    if (this.isInterrupted) return 'stopped';
    if (!this.engine.library.isOld) this.tlbEntries = growTlb(this.unicorn, this.memory, this.image, this.tlbEntries);
    this.vector = undefined;
    // A request to stop is lost if it comes before the other thread has begun, so it is repeated.
    const watch = setInterval(() => this.isInterrupted && this.unicorn.stop(), MAX_MILLISECONDS_WITHOUT_A_TURN);
    try {
      return await this.unicorn.runFreely(this.unicorn.get(Register.eip));
    } finally {
      clearInterval(watch);
    }
  }

  private async runCounted(): Promise<Ending> {
    const { maxSteps = Number.POSITIVE_INFINITY, observer, largestSlice = LARGEST_SLICE } = this.options;
    for (
      let slice = FIRST_SLICE;
      this.vector === undefined && !this.isInterrupted;
      slice = Math.min(slice * 2, largestSlice)
    ) {
      const eip = this.unicorn.get(Register.eip);
      const isAtFinish = this.isArmed && this.finishLines.includes(eip);
      if (this.steps >= maxSteps && !isAtFinish) break;
      const unobserved = observer ? (observer.firstStep ?? 0) - this.steps : slice;
      if (!isAtFinish && unobserved <= 0) observer?.beforeStep(this);
      const ending = this.runSlice(
        eip,
        unobserved <= 0 || isAtFinish ? 1 : Math.min(slice, unobserved, maxSteps - this.steps),
      );
      if (ending !== 'stopped') return ending;
      if (performance.now() - this.lastTurn < MAX_MILLISECONDS_WITHOUT_A_TURN) continue;
      await nextTurn();
      this.lastTurn = performance.now();
    }
    return 'stopped';
  }

  private runSlice(eip: number, count: number): Ending {
    this.detour = count > 1 ? 'possible' : undefined;
    const ending = this.unicorn.runFor(eip, count);
    this.steps += count - this.endDetour();
    return ending;
  }

  /** Gives how many instructions the detour took. */
  private endDetour(): number {
    const { unicorn, detour } = this;
    if (typeof detour !== 'object') return 0;
    const isMidway = unicorn.get(Register.eip) !== this.librarySymbol('__count_unused_steps');
    const unused = unicorn.get(Register.eax) * 2 - Number(isMidway);
    unicorn.set(Register.eax, detour.eax);
    unicorn.set(Register.eip, detour.eip);
    return unused;
  }

  private stopFor(vector: number): Stop | Promise<Stop> {
    const { unicorn } = this;
    if (vector === Vector.systemCall) {
      const values = SYSTEM_CALL_ARGUMENTS.map((name) => unicorn.get(Register[name]));
      return { kind: 'system-call', number: unicorn.get(Register.eax), arguments: values };
    }
    const breakpoint = unicorn.get(Register.eip) - 1;
    if (vector !== Vector.breakpoint || !this.isArmed || !this.finishLines.includes(breakpoint))
      return this.trap(vector);
    this.hasFinished = true;
    unicorn.set(Register.eip, breakpoint);
    this.steps--;
    return { kind: 'finishing' };
  }

  private async trap(vector: number): Promise<Stop> {
    const disassembler = await this.engine.disassembler();
    const decode = (address: number): Disassembled | undefined => disassembler.decode(this.codeBytes(address), address);
    // After `int`, unlike after a fault, the processor points to the next instruction.
    const eip = this.unicorn.get(Register.eip);
    const previous = this.image.codeAt(eip - 1)?.entry;
    if (previous?.kind === 'instruction' && previous.mnemonic.startsWith('int')) {
      const [operand] = previous.operands;
      const raised =
        operand?.kind === 'immediate' ? operand.value & 0xff : previous.mnemonic === 'into' ? 4 : Vector.breakpoint;
      if (raised === vector) this.unicorn.set(Register.eip, eip - (decode(eip - 2)?.mnemonic === 'int' ? 2 : 1));
    }
    const registers = this.registers();
    const exception = { vector, address: this.unicorn.get(Register.cr2), instruction: decode(registers.eip) };
    const trap = explainException(exception, registers, this.memory);
    if (trap.kind !== 'memory' || trap.access !== 'execute' || !this.journal) return { kind: 'trap', trap };
    this.lastJump = await findLastJump(
      this.journal,
      (changes) => new Emulator(this.engine, this.image, { ...this.options, ...changes }),
    );
    const isReturn = this.lastJump && decode(this.lastJump.address)?.mnemonic === 'ret';
    return { kind: 'trap', trap: isReturn ? { ...trap, access: 'return' } : trap };
  }
}
