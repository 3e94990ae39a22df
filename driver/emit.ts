/** The stages of a program as text. Each stops at the last stage that it needs, and none links. */

import { printAssembly } from '../compiler/assembler/print.ts';
import { printModule } from '../compiler/ir/text/print.ts';
import { preprocess, printTokens } from '../compiler/languages/c/preprocessor/index.ts';
import { listSnippet } from '../compiler/languages/course/index.ts';
import type { Diagnostics } from '../compiler/source/diagnostics.ts';
import { NO_POSITION } from '../compiler/source/source-map.ts';
import { generateAssemblies, optimizeFiles } from './build.ts';
import type { BuildSettings, Input } from './options.ts';
import { forEachFile, translateFiles } from './translate.ts';

export interface Emitted {
  readonly name: string;
  readonly diagnostics: Diagnostics;
  /** Absent after an error. */
  readonly result: string | undefined;
}

export const EMITTERS = {
  pp: (input, settings) =>
    forEachFile(input, { ...settings, language: 'c' }, false, ({ file, context }) =>
      printTokens(preprocess(file, context), context.sources),
    ),

  course: (input, settings) =>
    forEachFile(input, settings, true, ({ file, language, context: { diagnostics } }) =>
      language === 'course'
        ? listSnippet(file, diagnostics, 'assignment')
        : diagnostics.fatal(NO_POSITION, 'only a snippet of bare statements has a course listing'),
    ),

  ir: async (input, settings) =>
    (await translateFiles(input, settings, false)).map((file) => {
      const part = optimizeFiles([file], settings, false).at(0);
      if (part && 'statements' in part)
        file.diagnostics.error(NO_POSITION, 'assembly and snippets do not go through the IR');
      return { ...file, result: part && !('statements' in part) ? printModule(part) : undefined };
    }),

  asm: async (input, settings) =>
    (await translateFiles(input, settings, false)).map((file) => {
      // A snippet is shown without the jump that ends it under `run`.
      const shown = file.snippet ? { ...file, assembly: file.snippet.assembly } : file;
      const assembly = generateAssemblies([shown], settings, false).at(0);
      return { ...file, result: assembly && printAssembly(assembly) };
    }),
} satisfies Record<string, (input: Input, settings: BuildSettings) => Promise<Emitted[]>>;

export type EmitKind = keyof typeof EMITTERS;

export function isEmitKind(name: string): name is EmitKind {
  return Object.hasOwn(EMITTERS, name);
}
