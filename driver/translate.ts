/** Takes each file through the front end of its language. */

import { extname } from 'node:path';
import type { Assembly, Instruction } from '../compiler/assembler/statement.ts';
import { parseAssembly } from '../compiler/assembler/syntax/index.ts';
import type { Unit } from '../compiler/core/tree.ts';
import type { Module } from '../compiler/ir/function.ts';
import { lowerUnit } from '../compiler/ir/lower/index.ts';
import { parseModule } from '../compiler/ir/text/parse.ts';
import { translateC } from '../compiler/languages/c/index.ts';
import { type Snippet, translateSnippet } from '../compiler/languages/course/index.ts';
import { isSnippet } from '../compiler/languages/course/recognize.ts';
import type { FrontEndContext } from '../compiler/languages/front-end.ts';
import { CompilationStopped, type Diagnostic, Diagnostics } from '../compiler/source/diagnostics.ts';
import { NO_POSITION, type SourceFile, SourceMap } from '../compiler/source/source-map.ts';
import { filesToCompile, type InputFile, includesFor, readInputs } from './inputs.ts';
import type { BuildSettings, Input, Language } from './options.ts';

/** After an error it has none of the optional parts. */
export interface Translation {
  readonly name: string;
  /** Later stages add to these. */
  readonly diagnostics: Diagnostics;
  /** The meaning, which assembly has none of. */
  readonly unit?: Unit;
  /** For what needs no compiling: assembly and snippets. */
  readonly assembly?: Assembly;
  readonly snippet?: Snippet;
  /** For what is compiled. Passes change the module, so each call gives a new one. */
  readonly lower?: () => Module;
}

export interface OpenedFile {
  readonly file: SourceFile;
  readonly language: Language;
  readonly context: FrontEndContext;
}

const ASSEMBLY_EXTENSIONS = ['.s', '.asm', '.nasm'];
const CPP_EXTENSIONS = ['.cpp', '.cc', '.cxx', '.c++', '.hpp'];

/** Runs `stage`, unless or until it has reported an error from which it cannot go on. */
export function stoppable<Result>(stage: () => Result): Result | undefined {
  try {
    return stage();
  } catch (error) {
    if (error instanceof CompilationStopped) return undefined;
    throw error;
  }
}

export function timed<Result>(name: string, { afterStage }: BuildSettings, stage: () => Result): Result {
  if (!afterStage) return stage();
  const start = performance.now();
  const result = stage();
  afterStage(name, performance.now() - start);
  return result;
}

/** Opens each file and gives it to `work`, whose result is absent if the file could not be read or had errors. */
export function forEachFile<Result>(
  input: Input,
  settings: BuildSettings,
  isWholeProgram: boolean,
  work: (opened: OpenedFile) => Result | undefined,
): { name: string; diagnostics: Diagnostics; result: Result | undefined }[] {
  const files = readInputs(input);
  const sources = filesToCompile(files);
  const macros =
    settings.macros ?? Object.entries(settings.defines ?? {}).map(([name, value]) => ({ name, value: String(value) }));
  return sources.map((source) => {
    const map = new SourceMap();
    const diagnostics = new Diagnostics(map, source.name, settings);
    const context = { sources: map, diagnostics, includes: includesFor(source, files, settings), macros };
    const result = stoppable(() => work(open(source, context, settings, isWholeProgram && sources.length === 1)));
    return { name: source.name, diagnostics, result: diagnostics.errorCount > 0 ? undefined : result };
  });
}

function open(
  { name, decoded }: InputFile,
  context: FrontEndContext,
  settings: BuildSettings,
  isAlone: boolean,
): OpenedFile {
  if ('problem' in decoded) return context.diagnostics.fatal(NO_POSITION, decoded.problem);
  const file = context.sources.addFile(name, decoded.text);
  const extension = extname(name).toLowerCase();
  if (settings.language) return { file, context, language: settings.language };
  if (ASSEMBLY_EXTENSIONS.includes(extension)) return { file, context, language: 'asm' };
  if (extension === '.ir') return { file, context, language: 'ir' };
  if (isSnippet(file, isAlone)) return { file, context, language: 'course' };
  if (CPP_EXTENSIONS.includes(extension)) {
    context.diagnostics.fatal(NO_POSITION, 'C++ is not supported', [
      { message: "if the file is plain C, rename it or add '--lang c'" },
    ]);
  }
  return { file, context, language: 'c' };
}

export function translateFiles(input: Input, settings: BuildSettings, isWholeProgram = true): Translation[] {
  return forEachFile(input, settings, isWholeProgram, (opened) =>
    timed('front end', settings, () => translate(opened, settings)),
  ).map(({ name, diagnostics, result }) => ({ name, diagnostics, ...result }));
}

function translate({ file, language, context }: OpenedFile, settings: BuildSettings): Partial<Translation> {
  if (language === 'c') {
    const unit = translateC(file, context);
    return { unit, lower: unit && (() => lowerUnit(unit)) };
  }
  if (language === 'ir') {
    const lower = (): Module => parseModule(file, context.diagnostics);
    lower();
    return { lower };
  }
  if (language === 'asm') {
    const assembly = parseAssembly(file, context);
    return { assembly: assembly && withEnding(assembly) };
  }
  const setsEdx = Boolean(settings.registers?.edx || settings.variables?.d);
  const snippet = translateSnippet(file, context, { literal: settings.literal ?? false, setsEdx });
  return { snippet, unit: snippet?.unit, assembly: snippet && withEnding(snippet.assembly) };
}

/** Code that just ends must not run on into whatever the linker puts after it. */
export function withEnding(assembly: Assembly): Assembly {
  const operands = [{ kind: 'immediate', value: 0, symbol: '__end_of_code' }] as const;
  const jump: Instruction = { kind: 'instruction', mnemonic: 'jmp', operands, position: NO_POSITION };
  return { ...assembly, statements: [...assembly.statements, { kind: 'section', name: 'text' }, jump] };
}

export function diagnosticsOf(files: readonly { readonly diagnostics: Diagnostics }[]): Diagnostic[] {
  return files.flatMap(({ diagnostics }) => diagnostics.list);
}

export function hasErrors(files: readonly { readonly diagnostics: Diagnostics }[]): boolean {
  return files.some(({ diagnostics }) => diagnostics.errorCount > 0);
}
