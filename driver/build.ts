/** From translated files to a linked image: lowering, passes, back end, assembler and linker, in that order. */

import { assemble } from '../compiler/assembler/assemble.ts';
import type { Image } from '../compiler/assembler/image.ts';
import type { Encoder } from '../compiler/assembler/keystone.ts';
import { type LinkInput, link } from '../compiler/assembler/link.ts';
import type { ObjectFile } from '../compiler/assembler/object.ts';
import type { Assembly } from '../compiler/assembler/statement.ts';
import type { Module } from '../compiler/ir/function.ts';
import { optimize, type PipelineOptions } from '../compiler/passes/pipeline.ts';
import type { Diagnostics } from '../compiler/source/diagnostics.ts';
import { generateAssembly } from '../compiler/x86/index.ts';
import { loadArchive, loadEncoder } from './engines.ts';
import { narrateBackEnd, narrateImage, narrateModule, narrateObject, narratingPasses } from './narration.ts';
import type { BuildSettings } from './options.ts';
import { definesMain, hasErrors, stoppable, type Translation, timed } from './translate.ts';

type Part = Assembly | Module;

function isAssembly(part: Part): part is Assembly {
  return 'statements' in part;
}

function pipelineOptionsOf({
  optimization = 1,
  disabledPasses,
  afterPass,
  describesVariables,
}: BuildSettings): PipelineOptions {
  return {
    level: optimization,
    verify: process.env.EMUCC_VERIFY === '1',
    disabled: disabledPasses,
    afterPass,
    describesVariables,
  };
}

/**
 * The optimized IR of each file, or its assembly if it is not compiled. None may have errors. In a whole program, what
 * no other file mentions is as good as static, and -O2 treats it so.
 */
export function optimizeFiles(files: readonly Translation[], settings: BuildSettings, isWholeProgram: boolean): Part[] {
  const options = pipelineOptionsOf(settings);
  const parts = files.flatMap(
    ({ assembly, lower }): Part | [] => assembly ?? (lower ? timed('lowering', settings, lower) : []),
  );
  const say = settings.log?.verbose;
  if (say) for (const part of parts) if (!isAssembly(part)) narrateModule(say, 'lowering', part);
  const objects = files.flatMap(({ stored }) => stored?.object ?? []);
  const exported = new Set(
    [...parts, ...objects].flatMap((part) =>
      'exports' in part ? [...part.exports] : part.functions.map(({ symbol }) => symbol),
    ),
  );
  if (isWholeProgram && options.level === 2) hideUnshared(parts, objects);
  for (const part of parts) {
    if (isAssembly(part)) continue;
    timed('passes', settings, () => optimize(part, say ? narratingPasses(say, part, options) : options, exported));
    if (say) narrateModule(say, `passes of -O${options.level}`, part);
  }
  return parts;
}

export function generateAssemblies(
  files: readonly Translation[],
  settings: BuildSettings,
  isWholeProgram: boolean,
): Assembly[] {
  return optimizeFiles(files, settings, isWholeProgram).map((part) => {
    if (isAssembly(part)) return part;
    const assembly = timed('back end', settings, () => generateAssembly(part, pipelineOptionsOf(settings)));
    if (settings.log?.verbose) narrateBackEnd(settings.log.verbose, assembly);
    return assembly;
  });
}

function hideUnshared(parts: readonly Part[], objects: readonly ObjectFile[]): void {
  const seen = new Set<string | undefined>(['main', '_start']);
  const shared = new Set(seen);
  for (const part of parts.length + objects.length > 1 ? [...parts, ...objects] : []) {
    for (const symbol of symbolsIn(part)) (seen.has(symbol) ? shared : seen).add(symbol);
  }
  for (const part of parts) {
    if (isAssembly(part)) continue;
    for (const owner of part.functions) owner.exported &&= shared.has(owner.symbol);
    part.globals = part.globals.map((global) =>
      global.exported && !shared.has(global.symbol) ? { ...global, exported: false } : global,
    );
  }
}

/** All that a file defines or uses. */
function symbolsIn(part: Part | ObjectFile): Set<string | undefined> {
  if ('relocations' in part) return new Set([...part.exports, ...part.relocations.map(({ symbol }) => symbol)]);
  if (isAssembly(part)) {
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
  /** Of the files that had a source. */
  readonly assemblies: readonly Assembly[];
  readonly image: Image;
}

/** Gives `undefined` after reporting an error. */
export function assembleFile(
  assembly: Assembly,
  encoder: Encoder,
  diagnostics: Diagnostics,
  settings: BuildSettings,
): ObjectFile | undefined {
  const object = timed('assembler', settings, () => stoppable(() => assemble(assembly, encoder, diagnostics)));
  if (object && settings.log?.verbose) narrateObject(settings.log.verbose, object);
  return object;
}

/** Gives `undefined` if any file has errors, or gets them here. For `mayBePart`, see `link`. */
export async function buildImage(
  files: readonly Translation[],
  settings: BuildSettings,
  mayBePart = false,
): Promise<Built | undefined> {
  if (hasErrors(files)) return undefined;
  if (files[0].stored?.image) return { assemblies: [], image: files[0].stored.image };
  const assemblies = generateAssemblies(files, settings, !mayBePart || files.some(definesMain));
  const [encoder, archive] = await Promise.all([loadEncoder(), loadArchive()]);
  const inputs: LinkInput[] = [];
  let next = 0;
  for (const { diagnostics, assembly, stored } of files) {
    const object = stored?.object
      ? (await import('./stored.ts')).readyToLink(stored.object, stored.origin, encoder, diagnostics)
      : assembleFile(assemblies[next++], encoder, diagnostics, settings);
    if (object) inputs.push({ object, diagnostics, isBareCode: stored?.origin.isBareCode ?? assembly !== undefined });
  }
  if (hasErrors(files)) return undefined;
  const image = timed('linker', settings, () => stoppable(() => link(inputs, archive, mayBePart)));
  if (image && settings.log?.verbose) narrateImage(settings.log.verbose, image);
  return image && { assemblies, image };
}
