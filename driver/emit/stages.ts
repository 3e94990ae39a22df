/** One build's way down the compiler. Each stage runs when an output first asks for it, and the others share it. */

import type { Assembly } from '../../compiler/assembler/statement.ts';
import type { Module } from '../../compiler/ir/function.ts';
import { NO_POSITION } from '../../compiler/source/source-map.ts';
import { generateAssemblies, optimizeFiles } from '../build.ts';
import type { BuildSettings, Input } from '../options.ts';
import { stoppable, type Translation, translateFiles, type Worked } from '../translate.ts';

export class Stages {
  private translated: Translation[] | undefined = undefined;
  private optimized: Worked<Module>[] | undefined = undefined;
  private generated: Worked<Assembly>[] | undefined = undefined;

  constructor(
    readonly input: Input,
    readonly settings: BuildSettings,
  ) {}

  async translations(): Promise<Translation[]> {
    this.translated ??= await translateFiles(this.input, this.settings, false);
    return this.translated;
  }

  /** The optimized IR of each file, which its readers must leave as it is. */
  async modules(): Promise<Worked<Module>[]> {
    this.optimized ??= (await this.translations()).map((file) => {
      const { name, diagnostics } = file;
      const part = optimizeFiles([file], this.settings, false).at(0);
      if (!part || !('statements' in part)) return { name, diagnostics, result: part };
      diagnostics.error(NO_POSITION, 'assembly and snippets do not go through the IR');
      return { name, diagnostics, result: undefined };
    });
    return this.optimized;
  }

  /** The back end uses up its module, so it gets one of its own. */
  async assemblies(): Promise<Worked<Assembly>[]> {
    this.generated ??= (await this.translations()).map((file) => {
      // A snippet is shown without the jump that ends it under `run`.
      const shown = file.snippet ? { ...file, assembly: file.snippet.assembly } : file;
      const result = generateAssemblies([shown], this.settings, false).at(0);
      return { name: file.name, diagnostics: file.diagnostics, result };
    });
    return this.generated;
  }
}

/** Takes each file that has come so far one step further. */
export function advance<From, To>(
  files: readonly Worked<From>[],
  step: (from: From, file: Worked<From>) => To | undefined,
): Worked<To>[] {
  return files.map((file) => {
    const { result } = file;
    return { ...file, result: result === undefined ? undefined : stoppable(() => step(result, file)) };
  });
}
