/** Looks at the stopped program: its frames, and values by their types. */

import type { Disassembler } from '../compiler/assembler/disassembler.ts';
import { hex32, showValue } from '../driver/show-value.ts';
import { namedFields, type VariableValue, valueOfVariable, viewOf } from '../driver/values.ts';
import { type Activation, frameOf, unwind } from '../emulator/backtrace.ts';
import type { SteppedMachine } from '../emulator/stepped-machine.ts';
import type { CodeMap } from './code-map.ts';
import { DebugError } from './error.ts';
import type { Names } from './names.ts';
import type { DebugFrame } from './results.ts';
import { type NamedDatum, Scope } from './scope.ts';
import { type Datum, partOf } from './values/datum.ts';
import { evaluate } from './values/evaluate.ts';
import { type Formula, parseFormula } from './values/formula.ts';
import { Reader } from './values/reader.ts';

export const MAX_FRAMES = 1000;
const LARGE_VALUE_BYTES = 4096;

export class Inspector {
  constructor(
    readonly machine: SteppedMachine,
    readonly code: CodeMap,
    readonly names: Names,
    readonly disassembler: Disassembler,
    private readonly extras: ReadonlyMap<string, Datum>,
  ) {}

  activations(limit = MAX_FRAMES): Activation[] {
    const { machine } = this;
    const pointers = { eip: machine.register('eip'), esp: machine.register('esp'), ebp: machine.register('ebp') };
    const found = unwind(machine.image, machine.memory, pointers, limit);
    // A front end may add a `main` of its own, which has no source and only calls the user's code.
    const outermost = found.at(-1)?.point;
    return found.length > 1 && outermost?.function?.name === 'main' && !outermost.location ? found.slice(0, -1) : found;
  }

  frames(limit?: number): DebugFrame[] {
    return this.activations(limit).map((activation) => {
      const { inLibrary: _, ...place } = frameOf(activation);
      return { ...place, address: activation.address };
    });
  }

  /** Frame 0 always has a scope, even when no function is running. */
  scopeOf(frame: number): Scope {
    const activations = this.activations(frame + 1);
    if (frame !== 0 && !activations[frame]) throw new DebugError(`there is no frame ${frame}`);
    return new Scope(this.machine, this.names, activations[frame], activations.slice(0, frame), this.extras);
  }

  outerScope(): Scope {
    return new Scope(this.machine, this.names, undefined, [], this.extras);
  }

  scopeWithReturnSlot(slot: number): Scope | undefined {
    const frame = this.activations().findIndex(({ returnSlot }) => returnSlot === slot);
    return frame < 0 ? undefined : this.scopeOf(frame);
  }

  /** Fails unless all its names mean something in the scope, or at the address. */
  requireNames({ names }: Formula, where: Scope | number): void {
    const activation = (address: number): Activation => ({
      address,
      point: this.code.image.codeAt(address),
      esp: 0,
      ebp: 0,
      returnSlot: 0,
    });
    const scope =
      typeof where === 'number' ? new Scope(this.machine, this.names, activation(where), [], this.extras) : where;
    for (const name of names) scope.lookUp(name);
  }

  holds(condition: Formula, scope = this.scopeOf(0)): boolean {
    const reader = new Reader(this.machine);
    return Number(reader.scalarOf(evaluate(condition, scope, reader).datum)) !== 0;
  }

  /** An expression as an address. A record stands for its own. */
  addressFrom(text: string, frame: number): number {
    const reader = new Reader(this.machine);
    const { datum } = evaluate(parseFormula(text, this.names), this.scopeOf(frame), reader);
    return datum.kind === 'memory' && datum.type.kind === 'record'
      ? datum.address
      : Number(BigInt.asUintN(32, BigInt(Math.trunc(Number(reader.scalarOf(datum)) || 0))));
  }

  show(datum: Datum): string {
    if (datum.kind === 'gone') return '<optimized out>';
    if (datum.kind === 'memory' && datum.type.kind === 'function')
      return `${hex32(datum.address)} <${this.code.labelAt(datum.address) ?? 'code'}>`;
    const bytes = this.tryReading((reader) => reader.bytesOf(datum));
    return typeof bytes === 'string'
      ? `<${bytes}>`
      : showValue({ name: '', type: datum.type, bytes: viewOf(bytes) }, this.machine);
  }

  /** A large value is copied now, and decoded only if it is asked for. */
  valueOf(datum: Datum): () => VariableValue | undefined {
    const bytes = this.tryReading((reader) => reader.bytesOf(datum));
    if (typeof bytes === 'string') return () => undefined;
    const read = (address: number, length: number): Uint8Array | undefined => this.machine.memory.read(address, length);
    const decode = (): VariableValue =>
      valueOfVariable({ name: '', type: datum.type, bytes: viewOf(bytes) }, read).value;
    let value = bytes.length <= LARGE_VALUE_BYTES ? decode() : undefined;
    return () => {
      value ??= decode();
      return value;
    };
  }

  /** A variable as the user knows it: a reference stands for its target. */
  followed(datum: Datum): Datum {
    const target = this.tryReading((reader) => reader.follow(datum));
    return typeof target === 'string' ? datum : target;
  }

  /** Its elements or members. A pointer has the members of its target, or else the target. */
  partsOf(given: Datum): { readonly count: number; at(index: number): NamedDatum } {
    const datum = this.tryReading((reader) => {
      const whole = reader.elementsOf(given);
      if (whole.type.kind !== 'pointer') return whole;
      const target = reader.targetOf(whole);
      reader.bytesOf(target);
      return target;
    });
    const isOpaque = typeof datum === 'string' || datum.kind === 'gone' || datum.type.kind === 'function';
    const whole = isOpaque ? given : datum;
    const { type } = whole;
    if (type.kind === 'array' && !isOpaque) {
      return {
        count: type.length,
        at: (index) => ({ name: `[${index}]`, datum: partOf(whole, type.element, index * type.element.size) }),
      };
    }
    const fields = type.kind === 'record' && !isOpaque ? namedFields(type) : [];
    const parts = fields.map(({ name, type: part, offset, bits }) => ({
      name,
      datum: partOf(whole, part, offset, bits),
    }));
    if (whole !== given && type.kind !== 'record') parts.push({ name: '*', datum: whole });
    return { count: parts.length, at: (index) => parts[index] };
  }

  /** Gives the reason if it fails. */
  private tryReading<Result extends object>(read: (reader: Reader) => Result): Result | string {
    try {
      return read(new Reader(this.machine));
    } catch (error) {
      if (error instanceof DebugError) return error.message;
      throw error;
    }
  }
}
