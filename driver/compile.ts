/** The library's `compile`: a whole program, built but not run. */

import { printAssembly } from '../compiler/assembler/print.ts';
import type { Diagnostic } from '../compiler/source/diagnostics.ts';
import { buildImage } from './build.ts';
import type { CompileOptions, Input } from './options.ts';
import { diagnosticsOf, translateFiles } from './translate.ts';
import { validateOptions } from './validate.ts';

export interface CompileResult {
  readonly status: 'compiled' | 'compile-error';
  readonly diagnostics: readonly Diagnostic[];
  /** By file, in the Intel syntax of GNU as. Empty after an error. */
  readonly assembly: Readonly<Record<string, string>>;
}

export async function compileProgram(input: Input, options: CompileOptions): Promise<CompileResult> {
  validateOptions(options);
  const files = await translateFiles(input, options);
  const built = await buildImage(files, options);
  return {
    status: built ? 'compiled' : 'compile-error',
    diagnostics: diagnosticsOf(files),
    assembly: Object.fromEntries(built?.assemblies.map((assembly) => [assembly.name, printAssembly(assembly)]) ?? []),
  };
}
