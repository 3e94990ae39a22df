/** A watched expression: its last value, and the memory that was read to get it. */

import type { AddressRange } from '../emulator/stepped-machine.ts';
import { DebugError } from './error.ts';
import type { Inspector } from './inspector.ts';
import type { Scope } from './scope.ts';
import type { Datum } from './values/datum.ts';
import { evaluate } from './values/evaluate.ts';
import { type Formula, parseFormula } from './values/formula.ts';
import { Reader } from './values/reader.ts';

/** The call whose variables the expression names. */
interface Home {
  readonly scope: Scope;
  readonly returnSlot: number;
  readonly entry: number | undefined;
  readonly returnAddress: number | undefined;
}

export class Watch {
  ranges: readonly AddressRange[] = [];
  /** Then any instruction may change it. */
  readsRegisters = false;
  private readonly formula: Formula;
  /** Set when the place is watched that the expression named at first, whatever it names later. */
  private readonly place: Datum | undefined;
  private readonly home: Home | undefined;
  private last: { readonly bytes: Uint8Array | undefined; readonly text: string } | undefined = undefined;

  constructor(
    private inspector: Inspector,
    text: string,
    frame: number,
    isPlace: boolean,
  ) {
    this.formula = parseFormula(text, inspector.names);
    if (this.formula.assigns) throw new DebugError('a watched expression cannot assign');
    const scope = inspector.scopeOf(frame);
    inspector.requireNames(this.formula, scope);
    this.place = isPlace ? evaluate(this.formula, scope, new Reader(inspector.machine)).datum : undefined;
    if (this.place && this.place.kind !== 'memory') throw new DebugError(`'${text}' does not lie in memory`);
    const { returnSlot, point } = scope.activation ?? {};
    const isLocal = !isPlace && returnSlot !== undefined && this.formula.names.some((name) => scope.isLocal(name));
    const entry = point?.function && inspector.names.addressOfFunction(point);
    this.home = isLocal
      ? { scope, returnSlot, entry, returnAddress: inspector.machine.memory.readWord(returnSlot) }
      : undefined;
    this.look();
    if (this.ranges.length === 0 && !this.readsRegisters) throw new DebugError(`'${text}' cannot change`);
  }

  /** Where its variables come into being, and where they end. */
  get scopeAddresses(): number[] {
    return [this.home?.entry ?? [], this.home?.returnAddress ?? []].flat();
  }

  /** Gives false if it cannot go on in a new run. */
  moveTo(inspector: Inspector): boolean {
    this.inspector = inspector;
    return !this.home;
  }

  isLeavingScope(isReverse: boolean): boolean {
    const { home, inspector } = this;
    if (!home) return false;
    const [address, esp] = [inspector.machine.register('eip'), inspector.machine.register('esp')];
    return isReverse
      ? address === home.entry && esp === home.returnSlot
      : address === home.returnAddress && esp > home.returnSlot;
  }

  /** Without optimization a variable stays in its place, and the scope of the first moment serves for all. */
  scope(): Scope {
    const { home, inspector } = this;
    if (!home) return inspector.outerScope();
    return home.scope.isOptimized ? (inspector.scopeWithReturnSlot(home.returnSlot) ?? home.scope) : home.scope;
  }

  /** Reads the value again, and gives the change if there is one. */
  look(): { before: string; after: string } | undefined {
    const reader = new Reader(this.inspector.machine);
    let datum: Datum | undefined;
    let bytes: Uint8Array | undefined;
    try {
      datum = this.place ?? evaluate(this.formula, this.scope(), reader).datum;
      bytes = reader.bytesOf(datum);
    } catch (error) {
      if (!(error instanceof DebugError)) throw error;
    }
    this.ranges = reader.ranges;
    this.readsRegisters = reader.hasReadRegisters || (this.home?.scope.isOptimized ?? false);
    const { last } = this;
    const isSame = last && (bytes && last.bytes ? Buffer.compare(bytes, last.bytes) === 0 : bytes === last.bytes);
    // A value that the optimizer has let go of has not changed by that.
    if (isSame || reader.hasMetGone) return undefined;
    this.last = { bytes, text: datum && bytes ? this.inspector.show(datum) : '<unreadable>' };
    return last && { before: last.text, after: this.last.text };
  }
}
