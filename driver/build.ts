/** From translated files to a linked image: lowering, passes, back end, assembler and linker, in that order. */

import { assemble } from '../compiler/assembler/assemble.ts';
import type { Image } from '../compiler/assembler/image.ts';
import { type LinkInput, link } from '../compiler/assembler/link.ts';
import type { Assembly } from '../compiler/assembler/statement.ts';
import type { Module } from '../compiler/ir/function.ts';
import { lowerUnit } from '../compiler/ir/lower/index.ts';
import { optimize, type PipelineOptions } from '../compiler/passes/pipeline.ts';
import { generateAssembly } from '../compiler/x86/index.ts';
import { loadArchive, loadEncoder } from './engines.ts';
import type { CompileOptions } from './options.ts';
import { hasErrors, stoppable, type Translation } from './translate.ts';

export function pipelineOptionsOf({ optimization = 1 }: CompileOptions): PipelineOptions {
  return { level: optimization, verify: process.env.EMUCC_VERIFY === '1' };
}

/**
 * One assembly for each file, none of which may have errors. In a whole program, a function that no other file mentions
 * is as good as static, and -O2 treats it so.
 */
export function generateAssemblies(
  files: readonly Translation[],
  options: PipelineOptions,
  isWholeProgram: boolean,
): Assembly[] {
  const parts = files.flatMap(
    ({ assembly, unit }): Assembly | Module | [] => assembly ?? (unit ? lowerUnit(unit) : []),
  );
  if (isWholeProgram && options.level === 2) hideUnsharedFunctions(parts);
  return parts.map((part) => {
    if ('statements' in part) return part;
    optimize(part, options);
    return generateAssembly(part, options);
  });
}

function hideUnsharedFunctions(parts: readonly (Assembly | Module)[]): void {
  const seen = new Set<string | undefined>(['main', '_start']);
  const shared = new Set(seen);
  for (const part of parts.length > 1 ? parts : []) {
    for (const symbol of symbolsIn(part)) (seen.has(symbol) ? shared : seen).add(symbol);
  }
  for (const part of parts) {
    if (!('statements' in part)) for (const owner of part.functions) owner.exported &&= shared.has(owner.symbol);
  }
}

/** All that a file defines or uses. */
function symbolsIn(part: Assembly | Module): Set<string | undefined> {
  if ('statements' in part) {
    const used = part.statements.flatMap((statement) => {
      if (statement.kind === 'word') return statement.constant.symbol;
      return statement.kind === 'instruction'
        ? statement.operands.map((operand) => (operand.kind === 'register' ? undefined : operand.symbol))
        : [];
    });
    return new Set([...part.exports, ...used]);
  }
  const inCode = part.functions.flatMap((owner) => [owner, ...owner.addressValues()]);
  const inData = part.globals.flatMap((global) => [global, ...global.addresses]);
  return new Set([...inCode, ...inData].map(({ symbol }) => symbol));
}

export interface Built {
  readonly assemblies: readonly Assembly[];
  readonly image: Image;
}

/** Gives `undefined` if any file has errors, or gets them here. */
export async function buildImage(files: readonly Translation[], options: CompileOptions): Promise<Built | undefined> {
  if (hasErrors(files)) return undefined;
  const assemblies = generateAssemblies(files, pipelineOptionsOf(options), true);
  const [encoder, archive] = await Promise.all([loadEncoder(), loadArchive()]);
  const inputs = files.flatMap(({ diagnostics, assembly }, index): LinkInput | [] => {
    const object = stoppable(() => assemble(assemblies[index], encoder, diagnostics));
    return object ? { object, diagnostics, isBareCode: assembly !== undefined } : [];
  });
  const image = hasErrors(files) ? undefined : stoppable(() => link(inputs, archive));
  return image && { assemblies, image };
}
