/** What a pass may know of the module around its function. */

import type { Global } from '../core/tree.ts';
import { findPrivateGlobals } from '../ir/analysis/alias.ts';
import { type CallNode, collectCalls } from '../ir/analysis/call-graph.ts';
import type { Module } from '../ir/function.ts';

export interface PassContext {
  /** By symbol, as they were before any pass. */
  readonly calls: ReadonlyMap<string, CallNode>;
  /** The symbols of the functions that have been through all passes. */
  readonly finished: Set<string>;
  /** What the program's other files define, as far as is known. These are not the library's functions. */
  readonly definedElsewhere: ReadonlySet<string>;
  readonly privateGlobals: ReadonlySet<string>;
  /** By symbol. */
  readonly globals: ReadonlyMap<string, Global>;
}

export function contextOf(module: Module, definedElsewhere: ReadonlySet<string>): PassContext {
  return {
    calls: collectCalls(module),
    finished: new Set(),
    definedElsewhere,
    privateGlobals: findPrivateGlobals(module),
    globals: new Map(module.globals.map((global) => [global.symbol, global])),
  };
}
