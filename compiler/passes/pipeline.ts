/** The one table of passes. It gives their order, and the lowest level at which each runs. */

import type { IrFunction, Module } from '../ir/function.ts';
import { verifyFunction } from '../ir/verify.ts';
import { cleanControlFlow } from './control-flow.ts';
import { removeDeadCode } from './dead-code.ts';
import { promoteSlots } from './promote.ts';
import { simplifyInstructions } from './simplify.ts';

export type OptimizationLevel = 0 | 1 | 2;

interface Pass {
  readonly name: string;
  readonly level: OptimizationLevel;
  readonly run: (owner: IrFunction) => void;
}

const PASSES: readonly Pass[] = [
  { name: 'promote', level: 1, run: promoteSlots },
  { name: 'simplify', level: 1, run: simplifyInstructions },
  { name: 'control-flow', level: 1, run: cleanControlFlow },
  { name: 'simplify', level: 1, run: simplifyInstructions },
  { name: 'dead-code', level: 1, run: removeDeadCode },
  { name: 'control-flow', level: 1, run: cleanControlFlow },
];

export interface PipelineOptions {
  readonly level: OptimizationLevel;
  /** Checks the IR after every pass, and the back end's register allocation. */
  readonly verify: boolean;
}

export function optimize(module: Module, { level, verify }: PipelineOptions): void {
  for (const owner of module.functions) {
    if (verify) verifyFunction(owner, 'lowering');
    for (const pass of PASSES) {
      if (pass.level > level) continue;
      pass.run(owner);
      if (verify) verifyFunction(owner, `the pass '${pass.name}'`);
    }
  }
}
