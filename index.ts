/**
 * emucc as a library. It prints nothing, and a program sees only the input and files that it is given. A mistake in the
 * program is part of the result; only a wrong call or a missing engine rejects the promise.
 */

import type { DebugOptions, DebugResult } from './debugger/open.ts';
import { type CheckResult, checkProgram } from './driver/check.ts';
import { type CompileResult, compileProgram } from './driver/compile.ts';
import type { CheckOptions, CompileOptions, Input, RunOptions } from './driver/options.ts';
import { type RunResult, resultOf } from './driver/result.ts';
import { runProgram } from './driver/run.ts';
import { onlyPublicOptions } from './driver/validate.ts';

export type { Diagnostic } from './compiler/source/diagnostics.ts';
export type {
  DebugBreakpoint,
  DebugFrame,
  DebugInstruction,
  DebugStop,
  DebugValue,
  JumpForecast,
  StackSlot,
} from './debugger/results.ts';
export type { DebugSession } from './debugger/session.ts';
export type { Difference } from './driver/check.ts';
export { type GradeOptions, type GradeResult, grade } from './driver/grade.ts';
export type { Source } from './driver/options.ts';
export type { VariableValue } from './driver/values.ts';
export type { Flags, Registers } from './emulator/registers.ts';
export type { TraceStep } from './emulator/trace.ts';
export type { Fault } from './runtime/kernel/faults.ts';
export type {
  CheckOptions,
  CheckResult,
  CompileOptions,
  CompileResult,
  DebugOptions,
  DebugResult,
  Input,
  RunOptions,
  RunResult,
};

/** Compiles, assembles and links a program, and gives its diagnostics and its assembly. */
export async function compile(input: Input, options: CompileOptions = {}): Promise<CompileResult> {
  return compileProgram(input, onlyPublicOptions(options));
}

/** Builds and runs a program, and gives the machine as it was when `main` returned. */
export async function run(input: Input, options: RunOptions = {}): Promise<RunResult> {
  return resultOf(await runProgram(input, onlyPublicOptions(options)));
}

/** Compares the emulator with the reference interpreter: at every level, or at the one in `optimization`. */
export async function check(input: Input, options: CheckOptions = {}): Promise<CheckResult> {
  return checkProgram(input, onlyPublicOptions(options));
}

/** Builds a program, and gives a debug session that stands at its first line. */
export async function debug(input: Input, options: DebugOptions = {}): Promise<DebugResult> {
  const { openSession } = await import('./debugger/open.ts');
  const result = await openSession(
    input,
    onlyPublicOptions(options, ['timeout', 'signal', 'maxSteps', 'reference', 'dump', 'trace']),
  );
  await result.session?.start();
  return result;
}
