/** The names that one frame can see, and where each variable is at its instruction. */

import type { CodePoint } from '../compiler/assembler/image.ts';
import type { FrameVariable, InstructionScene, ValuePart, Whereabouts } from '../compiler/assembler/statement.ts';
import { INT, integerType, pointerTo, type RecordType, type Type, UNSIGNED, VOID } from '../compiler/core/types.ts';
import type { Position } from '../compiler/source/source-map.ts';
import { closestName } from '../compiler/source/suggest.ts';
import type { Activation } from '../emulator/backtrace.ts';
import { GENERAL_REGISTER_NAMES, REGISTER_NAMES, type Registers } from '../emulator/registers.ts';
import type { SteppedMachine } from '../emulator/stepped-machine.ts';
import { DebugError } from './error.ts';
import type { Names } from './names.ts';
import { computed, type Datum, DOUBLE, FLOAT, LONG_LONG } from './values/datum.ts';
import { registerBytes } from './values/reader.ts';

export interface NamedDatum {
  readonly name: string;
  readonly datum: Datum;
  readonly isParameter?: boolean;
}

const ADDRESS = pointerTo(VOID);
const SSE_REGISTER: RecordType = {
  kind: 'record',
  name: 'xmm',
  isUnion: true,
  size: 16,
  align: 4,
  fields: [
    { name: 'f32', type: FLOAT, offset: 0 },
    { name: 'f64', type: DOUBLE, offset: 0 },
  ],
};
const ALIASES: Record<string, keyof Registers> = { pc: 'eip', sp: 'esp', fp: 'ebp', ps: 'eflags', flags: 'eflags' };

/** `$eax`, `$ax`, `$ah`, `$pc`, `$xmm0`. */
function registerNamed(name: string): Datum | undefined {
  const register = Object.hasOwn(ALIASES, name) ? ALIASES[name] : REGISTER_NAMES.find((known) => known === name);
  const inRegister = (whole: keyof Registers | number, type: Type, offset = 0): Datum => ({
    kind: 'register',
    type,
    register: whole,
    offset,
  });
  if (register) return inRegister(register, register === 'eflags' ? UNSIGNED : /p$/.test(register) ? ADDRESS : INT);
  if (/^xmm[0-7]$/.test(name)) return inRegister(Number(name[3]), SSE_REGISTER);
  const whole = GENERAL_REGISTER_NAMES.find((known) => known === `e${name.replace(/^([a-d])[lh]$/, '$1x')}`);
  if (!whole) return undefined;
  return inRegister(
    whole,
    whole === `e${name}` ? integerType('short', 2, true) : integerType('signed char', 1, true),
    Number(name[1] === 'h'),
  );
}

export class Scope {
  private readonly point: CodePoint | undefined;
  private cached: NamedDatum[] | undefined = undefined;

  /** `callees` are the frames inside this one, innermost first. Without an activation, only globals are seen. */
  constructor(
    private readonly machine: SteppedMachine,
    readonly names: Names,
    readonly activation: Activation | undefined,
    private readonly callees: readonly Activation[],
    /** The session's own, such as `$1`. */
    private readonly extras: ReadonlyMap<string, Datum>,
  ) {
    this.point = activation?.point;
  }

  get isOptimized(): boolean {
    return this.point?.function?.isOptimized ?? false;
  }

  /** Parameters first, and then in order of declaration. */
  locals(): readonly NamedDatum[] {
    this.cached ??= this.findLocals();
    return this.cached;
  }

  isLocal(name: string): boolean {
    return this.locals().some((local) => local.name === name);
  }

  find(name: string): Datum | undefined {
    if (name.startsWith('$'))
      return this.extras.get(name) ?? this.inThisFrame(registerNamed(name.slice(1).toLowerCase()));
    const visible = this.visible();
    const found =
      visible.findLast((known) => known.name === name)?.datum ??
      this.names.constant(name) ??
      // Some languages ignore case, and assembly names its registers bare.
      visible.findLast((known) => known.name.toLowerCase() === name.toLowerCase())?.datum;
    return found ?? this.inThisFrame(registerNamed(name.toLowerCase()));
  }

  lookUp(name: string): Datum {
    const found = this.find(name);
    if (found) return found;
    const similar = closestName(name, [
      ...this.visible().map((known) => known.name),
      ...REGISTER_NAMES.map((known) => `$${known}`),
    ]);
    throw new DebugError(`there is no '${name}' here${similar ? `; did you mean '${similar}'?` : ''}`);
  }

  /** Those that hide others come later. */
  private visible(): NamedDatum[] {
    const globals = this.names.statics.filter(({ owner }) => !owner);
    const own = globals.filter(({ placed }) => placed === this.point?.placed);
    return [
      ...[...globals, ...own].map(({ name, datum }) => ({ name, datum: this.unlessBehind(datum) })),
      ...this.locals(),
    ];
  }

  globals(): NamedDatum[] {
    return this.names.statics.flatMap(({ name, datum, owner }) =>
      owner ? [] : { name, datum: this.unlessBehind(datum) },
    );
  }

  private get scene(): InstructionScene | undefined {
    return this.point?.entry?.kind === 'instruction' ? this.point.entry.scene : undefined;
  }

  private unlessBehind(datum: Datum): Datum {
    return datum.kind === 'memory' && this.scene?.isMemoryBehind ? { kind: 'gone', type: datum.type } : datum;
  }

  /** A caller has its own three pointers. The other registers are the machine's. */
  private inThisFrame(datum: Datum | undefined): Datum | undefined {
    if (datum?.kind !== 'register' || !this.activation || this.callees.length === 0) return datum;
    const { esp, ebp, address: eip } = this.activation;
    const value = new Map<unknown, number>(Object.entries({ esp, ebp, eip })).get(datum.register);
    return value === undefined ? datum : computed(datum.type, BigInt(value));
  }

  private findLocals(): NamedDatum[] {
    const { point, scene } = this;
    if (!point?.function || point.entry?.kind !== 'instruction') return [];
    const resolved = (position: Position): Position =>
      point.placed.object.sources.resolve(position)?.position ?? position;
    const here = resolved(point.entry.position);
    const isHere = (start: Position, end: Position): boolean => resolved(start) <= here && here <= resolved(end);
    // Inlined code has the variables of the function that it came from.
    const definition = this.names.definitionOf(point, scene?.function);
    const whereabouts = (this.callees.length > 0 ? scene?.duringCall : scene?.variables) ?? [];
    const variables: readonly FrameVariable[] =
      this.isOptimized && definition
        ? [...definition.parameters, ...definition.locals]
            .filter(({ name }) => name)
            .map((local) => ({ ...local, offset: undefined }))
        : point.function.variables;
    const parameters = new Set(definition?.parameters.map(({ name, position }) => `${name} ${position}`));
    const automatic = variables.flatMap(({ name, type, position, scopeEnd, offset }) => {
      const isParameter = parameters.has(`${name} ${position}`);
      if (!isParameter && !isHere(position, scopeEnd)) return [];
      const found = this.isOptimized
        ? whereabouts.find(({ variable }) => variable.name === name && variable.position === position)
        : { offset };
      return { name, isParameter, datum: this.locate(type, found) };
    });
    const statics = this.names.statics.filter(({ owner }) => owner && owner === definition);
    return [...automatic, ...statics.map(({ name, datum }) => ({ name, datum: this.unlessBehind(datum) }))];
  }

  private locate(type: Type, { offset, parts }: Omit<Whereabouts, 'variable'> = {}): Datum {
    const { returnSlot = 0 } = this.activation ?? {};
    if (offset !== undefined) return this.unlessBehind({ kind: 'memory', type, address: (returnSlot + offset) >>> 0 });
    const pieces = (parts ?? []).map((part) => this.bytesOf(part, returnSlot, parts?.length === 2 ? 4 : type.size));
    if (pieces.length === 0 || !pieces.every((piece) => piece !== undefined)) return { kind: 'gone', type };
    return { kind: 'computed', type, bytes: Buffer.concat(pieces) };
  }

  private bytesOf(part: ValuePart, returnSlot: number, size: number): Uint8Array | undefined {
    const bytesOf = (datum: Datum): Uint8Array | undefined =>
      datum.kind === 'computed' ? datum.bytes.subarray(0, size) : undefined;
    switch (part.kind) {
      case 'frame':
        return this.machine.memory.read(returnSlot + part.offset, size);
      case 'frame-address':
        return bytesOf(computed(UNSIGNED, BigInt(returnSlot + part.offset)));
      case 'float':
        return bytesOf(computed(size === 4 ? FLOAT : DOUBLE, part.value));
      case 'integer': {
        const base = part.symbol === undefined ? 0 : this.names.addressSeenFrom(this.point?.placed, part.symbol);
        return base === undefined ? undefined : bytesOf(computed(LONG_LONG, BigInt(base) + part.value));
      }
      case 'register':
        return this.savedRegister(part.name)?.subarray(0, size);
    }
  }

  /** What the register held in this frame: the callee nearest to it that pushed the register has that. */
  private savedRegister(name: string): Uint8Array | undefined {
    for (const { point, returnSlot } of this.callees.toReversed()) {
      const { saved } = point?.function ?? {};
      const frame = point?.entry?.frame;
      if (!saved || !frame || returnSlot === undefined) return undefined;
      const depth = (saved.indexOf(name) + 1) * 4;
      const isOnStack = depth > 0 && (frame.base === 'ebp' ? undefined : frame.returnOffset >= depth);
      if (isOnStack === undefined) return undefined;
      if (isOnStack) return this.machine.memory.read(returnSlot - depth, 4);
    }
    const datum = registerNamed(name);
    return datum?.kind === 'register' ? registerBytes(this.machine, datum.register) : undefined;
  }
}
