/** One build's way down the compiler. Each stage runs when an output first asks for it, and the others share it. */

import type { Assembly } from '../../compiler/assembler/statement.ts';
import type { Module } from '../../compiler/ir/function.ts';
import { NO_POSITION } from '../../compiler/source/source-map.ts';
import { type Built, buildImage, generateAssemblies, optimizeFiles } from '../build.ts';
import type { BuildSettings, Input } from '../options.ts';
import {
  hasErrors,
  stoppable,
  type Translation,
  translateFiles,
  type Worked,
  withDefaultMain,
  withoutEnding,
} from '../translate.ts';

export interface Linked {
  readonly files: readonly Translation[];
  /** Absent after an error. */
  readonly built: Built | undefined;
}

function shared<Result>(stage: () => Promise<Result>): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  return () => {
    result ??= stage();
    return result;
  };
}

/** A default `main` is weak in a file by itself: the output runs alone, and C may still bring its own. */
function withWeakMain(file: Translation): Translation {
  const [whole] = withDefaultMain([file]);
  const { lower } = whole;
  return whole === file || !lower ? file : { ...whole, lower: () => ({ ...lower(), weak: new Set(['main']) }) };
}

export class Stages {
  constructor(
    readonly input: Input,
    readonly settings: BuildSettings,
  ) {}

  /** Each file by itself. */
  readonly translations = shared(async () => {
    const files = await translateFiles(this.input, this.settings, false);
    for (const { stored, diagnostics } of files) {
      if (stored) diagnostics.error(NO_POSITION, 'this file is already compiled, and can only be linked or run');
    }
    return files.map(withWeakMain);
  });

  /** The same, for the outputs that only a language that is compiled has. */
  readonly compiled = shared(async () => {
    const files = await this.translations();
    for (const { assembly, diagnostics } of files) {
      if (assembly) diagnostics.error(NO_POSITION, 'assembly and snippets do not go through the IR');
    }
    return files;
  });

  /** The optimized IR of each file, which its readers must leave as it is. */
  readonly modules = shared(async () =>
    (await this.compiled()).map((file): Worked<Module> => {
      const part = optimizeFiles([file], this.settings, false).at(0);
      return { name: file.name, diagnostics: file.diagnostics, result: part && 'globals' in part ? part : undefined };
    }),
  );

  /** For the outputs that other linkers take. */
  readonly noteDepartures = shared(async () => {
    for (const { unit: { departure } = {}, diagnostics } of await this.translations()) {
      if (departure) diagnostics.note(departure.position, departure.message);
    }
  });

  /** The back end uses up its module, so it gets one of its own. */
  readonly assemblies = shared(async () => {
    await this.noteDepartures();
    return (await this.translations()).map((file): Worked<Assembly> => {
      const { name, diagnostics, assembly } = file;
      const result = assembly ? withoutEnding(assembly) : generateAssemblies([file], this.settings, false).at(0);
      return { name, diagnostics, result };
    });
  });

  /** All files as one program. */
  private readonly program = shared(async () => {
    const files = await translateFiles(this.input, this.settings);
    for (const { stored, diagnostics } of files.length === 1 ? files : []) {
      if (stored?.image) diagnostics.error(NO_POSITION, 'this file is already an executable, and can only be run');
    }
    return files;
  });

  readonly linked = shared(() => this.link(false));
  /** As it would be linked, even if its `main` or some of its files are missing. */
  readonly placed = shared(() => this.link(true));

  private async link(mayBePart: boolean): Promise<Linked> {
    const files = await this.program();
    return { files, built: await buildImage(files, this.settings, mayBePart) };
  }
}

/** Takes each file that has come so far one step further. */
export function advance<From, To>(
  files: readonly Worked<From>[],
  step: (from: From, file: Worked<From>, index: number) => To | undefined,
): Worked<To>[] {
  return files.map((file, index) => {
    const { result } = file;
    return { ...file, result: result === undefined ? undefined : stoppable(() => step(result, file, index)) };
  });
}

/** One output of all the files together. It goes under the name of the first. */
export function ofAll<Result>(files: readonly Translation[], make: () => Result | undefined): Worked<Result>[] {
  const made = hasErrors(files) ? undefined : stoppable(make);
  const result = hasErrors(files) ? undefined : made;
  return files.map(({ name, diagnostics }, index) => ({ name, diagnostics, result: index === 0 ? result : undefined }));
}
