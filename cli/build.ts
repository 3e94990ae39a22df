/** `emucc build`: a stage of the program as text, on standard output or in a file. */

import { basename, extname } from 'node:path';
import type { Command } from 'commander';
import { Stages } from '../driver/emit/stages.ts';
import { EMITTERS, type EmitKind, type Emitted, isEmitKind } from '../driver/emit.ts';
import { UsageError } from '../driver/options.ts';
import { COMPILE_ERROR_STATUS } from '../driver/result.ts';
import { diagnosticsOf, hasErrors } from '../driver/translate.ts';
import { addCommonOptions, type CommonFlags, collect, settingsOf, sourcesOf } from './common-options.ts';
import { renderDiagnostics } from './messages.ts';
import { refuseToOverwriteInput, writeOutputFile } from './output-file.ts';
import type { Terminal } from './terminal.ts';

export interface BuildFlags extends CommonFlags {
  readonly S?: boolean;
  readonly E?: boolean;
  readonly c?: boolean;
  readonly o?: string;
  readonly emit?: string[];
  readonly literal?: boolean;
}

interface Request {
  readonly kind: EmitKind;
  /** `-` is standard output. Absent for `-S` alone, where each input names its own. */
  readonly path: string | undefined;
}

const KINDS = Object.keys(EMITTERS).join(', ');

export function describeBuild(command: Command): Command {
  return addCommonOptions(command)
    .description('write a stage of the program, without running it')
    .argument('<files...>', 'C, a course snippet or assembly; - is standard input')
    .option('-S', 'write assembly, to name.s unless -o is given')
    .option('-E', 'print the preprocessed source')
    .option('-o <path>', 'where to write; - is standard output')
    .option('--emit <kind[=path]>', `print or write a stage: ${KINDS}`, collect)
    .option('--literal', "with -S, a snippet's listing as written")
    .addOption(command.createOption('-c').hideHelp());
}

function requestsOf({ S, E, c, o, emit = [] }: BuildFlags, fileCount: number): Request[] {
  const requests = emit.map((text): Request => {
    const [kind, path = S || E ? '-' : (o ?? '-')] = text.split(/=(.*)/s);
    if (!isEmitKind(kind)) throw new UsageError(`there is no stage '${kind}'; the stages are ${KINDS}`);
    return { kind, path };
  });
  if (E) requests.push({ kind: 'pp', path: o ?? '-' });
  else if (S) requests.push({ kind: 'asm', path: o });
  else if (c || requests.length === 0) {
    throw new UsageError(
      "objects and executables are not supported; use -S, -E or --emit, or 'emucc run' to run the program",
    );
  }
  const paths = requests.flatMap(({ path }) => (path === undefined || path === '-' ? [] : path));
  if (new Set(paths).size < paths.length) throw new UsageError('two stages cannot be written to one file');
  if (paths.length > 0 && fileCount > 1) throw new UsageError('several inputs cannot be written to one file');
  return requests;
}

export async function buildCommand(paths: string[], flags: BuildFlags, terminal: Terminal): Promise<number> {
  const requests = requestsOf(flags, paths.length);
  const sources = await sourcesOf(paths, terminal);
  const settings = {
    ...settingsOf(flags, terminal),
    literal: flags.literal,
    includesAnywhere: true,
    showsHeaders: flags.E,
  };
  const stages = new Stages(sources, settings);
  const outputs: (Emitted & { kind: EmitKind; path: string })[] = [];
  for (const { kind, path } of requests) {
    for (const file of await EMITTERS[kind](stages)) {
      const ownPath = file.name === '<stdin>' ? '-' : `${basename(file.name, extname(file.name))}.s`;
      outputs.push({ ...file, kind, path: path ?? ownPath });
    }
  }
  // Several stages may each have met the same mistake.
  const diagnostics = [...new Map(diagnosticsOf(outputs).map((one) => [JSON.stringify(one), one])).values()];
  const hasFailed = hasErrors(outputs);
  if (!flags.json) terminal.print(2, renderDiagnostics(diagnostics, terminal.colorsFor(2)));

  const toFiles = outputs.filter(
    ({ path, result, showsErrors }) => path !== '-' && result !== undefined && (showsErrors || !hasFailed),
  );
  for (const { path } of toFiles) refuseToOverwriteInput(path, paths);
  for (const { path, result = '' } of toFiles) writeOutputFile(path, result);
  const printed = outputs.filter(({ path, result }) => path === '-' && result !== undefined);
  if (flags.json) {
    const listed = [
      ...toFiles.map(({ kind, name, path }) => ({ kind, file: name, path })),
      ...printed.map(({ kind, name, result }) => ({ kind, file: name, text: result })),
    ];
    terminal.print(
      1,
      JSON.stringify({ status: hasFailed ? 'compile-error' : 'compiled', outputs: listed, diagnostics }),
    );
  } else for (const { result = '' } of printed) terminal.write(1, result);
  return hasFailed ? COMPILE_ERROR_STATUS : 0;
}
