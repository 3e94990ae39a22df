/** What the names of an expression mean, as one frame sees them. */

import { closestName } from '../compiler/source/suggest.ts';
import { REGISTER_NAMES } from '../emulator/registers.ts';
import { DebugError } from './error.ts';
import type { Frame } from './frame.ts';
import type { Names } from './names.ts';
import type { Datum, NamedDatum } from './values/datum.ts';
import { registerNamed } from './values/registers.ts';

export class Scope {
  /** Without a frame, only globals are seen. */
  constructor(
    readonly names: Names,
    readonly frame: Frame | undefined,
    /** The variables of the routines that the frame's is nested in, outermost first. */
    private readonly enclosing: readonly NamedDatum[],
    /** The session's own, such as `$1`. */
    private readonly extras: ReadonlyMap<string, Datum>,
    /** The file whose static variables come first. */
    private readonly placed = frame?.activation.point?.placed,
  ) {}

  /** What is seen outside the frame's function, which holds at every moment. */
  ofFile(): Scope {
    return new Scope(this.names, undefined, [], this.extras, this.placed);
  }

  globals(): NamedDatum[] {
    return this.seen(this.names.statics.filter(({ scope }) => !scope));
  }

  isLocal(name: string): boolean {
    return this.locals().some((local) => local.name === name);
  }

  lookUp(name: string): Datum {
    const found = name.startsWith('$') ? (this.extras.get(name) ?? this.register(name.slice(1))) : this.find(name);
    if (found) return found;
    const similar = closestName(name, [
      ...this.visible().map((known) => known.name),
      ...REGISTER_NAMES.map((known) => `$${known}`),
    ]);
    throw new DebugError(`there is no '${name}' here${similar ? `; did you mean '${similar}'?` : ''}`);
  }

  private find(name: string): Datum | undefined {
    const visible = this.visible();
    return (
      visible.findLast((known) => known.name === name)?.datum ??
      this.names.constant(name) ??
      (this.names.ignoresCase
        ? visible.findLast((known) => known.name.toLowerCase() === name.toLowerCase())
        : undefined
      )?.datum ??
      // Assembly names its registers bare.
      (this.frame?.definition ? undefined : this.register(name))
    );
  }

  private register(name: string): Datum | undefined {
    return this.frame ? this.frame.register(name.toLowerCase()) : registerNamed(name.toLowerCase());
  }

  private locals(): NamedDatum[] {
    return [...this.enclosing, ...(this.frame?.locals() ?? [])];
  }

  /** Those that hide others come later. */
  private visible(): NamedDatum[] {
    const own = this.names.statics.filter(({ scope, placed }) => !scope && placed === this.placed);
    return [...this.globals(), ...this.seen(own), ...this.locals()];
  }

  private seen(statics: readonly NamedDatum[]): NamedDatum[] {
    return statics.map(({ name, datum }) => ({ name, datum: this.frame?.unlessBehind(datum) ?? datum }));
  }
}
