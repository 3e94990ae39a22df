/** The user's own instructions, by address, line and function: where a step may end, and a breakpoint go. */

import type { Image, PlacedObject } from '../compiler/assembler/image.ts';
import type { FunctionRecord, Instruction } from '../compiler/assembler/statement.ts';
import type { Location, SourceFile } from '../compiler/source/source-map.ts';

export interface Code {
  readonly address: number;
  readonly instruction: Instruction;
  readonly placed: PlacedObject;
  /** Absent for what a compiler added of its own. */
  readonly location: Location | undefined;
  readonly routine: Routine;
  /** Its place in `CodeMap.codes`. */
  readonly index: number;
}

/** A function, or the code of a file that lies outside any. */
export interface Routine {
  readonly record: FunctionRecord | undefined;
  readonly codes: Code[];
}

export function isCall({ instruction }: Code): boolean {
  return instruction.mnemonic === 'call';
}

export function isReturn({ instruction }: Code): boolean {
  return instruction.mnemonic === 'ret';
}

export function isRepeated({ instruction }: Code): boolean {
  return instruction.mnemonic.startsWith('rep');
}

export function isSameLine(one: Location | undefined, other: Location | undefined): boolean {
  return one?.line === other?.line && one?.file === other?.file;
}

export function addressesOf(codes: readonly Code[]): number[] {
  return codes.map(({ address }) => address);
}

function targetOf({ instruction: { operands } }: Code): string | undefined {
  return operands[0]?.kind === 'immediate' ? operands[0].symbol : undefined;
}

export class CodeMap {
  /** In order of address. */
  readonly codes: Code[] = [];
  readonly routines: Routine[] = [];
  /** Where control can come in from the library, and the instructions that can take it there. */
  readonly entries: ReadonlySet<number>;
  readonly exits: ReadonlySet<number>;
  /** Where `longjmp` arrives. */
  readonly landings: readonly number[];
  private readonly byAddress = new Map<number, Code>();
  private readonly labels = new Map<number, string>();

  constructor(readonly image: Image) {
    for (const placed of image.objects) if (!placed.inLibrary) this.read(placed);
    const after = (calls: readonly Code[]): number[] =>
      calls.flatMap(({ index }) => this.codes[index + 1]?.address ?? []);
    const mayLeave = (code: Code): boolean => {
      if (!isCall(code) && code.instruction.mnemonic !== 'jmp') return isReturn(code);
      return !code.placed.object.symbols.has(targetOf(code) ?? '');
    };
    const exits = this.codes.filter(mayLeave);
    this.exits = new Set(addressesOf(exits));
    // A function that jumps into the library returns straight to its caller, so any call counts.
    this.entries = new Set([
      ...addressesOf(this.routines.map(({ codes }) => codes[0])),
      ...after(this.codes.filter(isCall)),
    ]);
    this.landings = after(exits.filter((code) => isCall(code) && /setjmp$/.test(targetOf(code) ?? '')));
  }

  get files(): SourceFile[] {
    return this.image.objects.flatMap(({ object, inLibrary }) => (inLibrary ? [] : object.sources.files));
  }

  /** The instruction that starts at `address`. */
  at(address: number): Code | undefined {
    return this.byAddress.get(address);
  }

  labelAt(address: number): string | undefined {
    const owner = this.image.symbolAt(address);
    return this.labels.get(address) ?? (owner?.address === address ? owner.symbol : undefined);
  }

  /** The call that returns to `address`. */
  callBefore(address: number): Code | undefined {
    const code = this.codes[(this.at(address)?.index ?? 0) - 1];
    return code && isCall(code) ? code : undefined;
  }

  /** A jump that only ends a branch or a loop's turn has the line of the code above it, which may not have run. */
  isLineStop({ location, instruction, index, routine }: Code): boolean {
    const isTrailing = instruction.mnemonic === 'jmp' && isSameLine(this.codes[index - 1]?.location, location);
    return location !== undefined && !(isTrailing && routine.codes[0].index < index);
  }

  /** The first instruction after the prologue. A prologue has the position of the function's name. */
  bodyOf({ codes }: Routine): Code {
    const { position, frame } = codes[0].instruction;
    const isJump = ({ instruction }: Code): boolean => /^(j|ret|call)/.test(instruction.mnemonic);
    return codes.find((code) => !frame || code.instruction.position !== position || isJump(code)) ?? codes[0];
  }

  /** Where a breakpoint on a function goes: its body, unless that begins with a loop. */
  entranceOf(routine: Routine): Code {
    const body = this.bodyOf(routine);
    return body !== routine.codes[0] && this.labels.has(body.address) ? this.codes[body.index - 1] : body;
  }

  /** Where a line begins, in each copy that the optimizer made of it. A line without code stands for the next with some. */
  startsOfLine(file: string, line: number): Code[] {
    const later = this.codes.filter(({ location }) => location?.file === file && location.line >= line);
    const nearest = later.reduce(
      (least, { location }) => Math.min(least, location?.line ?? least),
      Number.POSITIVE_INFINITY,
    );
    const starts = later.filter(({ location, index, routine }) => {
      const previous = this.codes[index - 1];
      return location?.line === nearest && (previous?.routine !== routine || !isSameLine(previous.location, location));
    });
    const positions = new Map<Routine, number>();
    return starts.flatMap((code) => {
      const { routine, instruction } = code;
      if (!positions.has(routine)) positions.set(routine, instruction.position);
      if (positions.get(routine) !== instruction.position) return [];
      return code === routine.codes[0] ? this.entranceOf(routine) : code;
    });
  }

  private read(placed: PlacedObject): void {
    const { object, addresses } = placed;
    for (const [name, { section, offset }] of object.symbols) {
      if (section === 'text' && !this.labels.has(addresses.text + offset))
        this.labels.set(addresses.text + offset, name);
    }
    const records = new Map(object.functions.map((record) => [object.symbols.get(record.symbol)?.offset, record]));
    let routine: Routine | undefined;
    for (const [at, instruction] of object.code.entries()) {
      if (instruction.kind !== 'instruction') continue;
      const offset = object.codeOffsets[at];
      if (!routine || records.has(offset)) {
        routine = { record: records.get(offset), codes: [] };
        this.routines.push(routine);
      }
      const location = object.sources.locate(instruction.position);
      const code = {
        address: addresses.text + offset,
        instruction,
        placed,
        location,
        routine,
        index: this.codes.length,
      };
      this.codes.push(code);
      routine.codes.push(code);
      this.byAddress.set(code.address, code);
    }
  }
}
