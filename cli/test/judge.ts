/** Judges one case: builds the program, runs it if anything depends on that, and compares. This runs in a worker. */

import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Diagnostic } from '../../compiler/source/diagnostics.ts';
import { buildImage } from '../../driver/build.ts';
import { emit } from '../../driver/emit.ts';
import { type Source, UsageError } from '../../driver/options.ts';
import { snippetOf } from '../../driver/process.ts';
import { type RunResult, resultOf } from '../../driver/result.ts';
import { runProgram } from '../../driver/run.ts';
import { diagnosticsOf, translateFiles } from '../../driver/translate.ts';
import { writeOutputFile } from '../output-file.ts';
import {
  type Case,
  type Companion,
  errorVerdict,
  expectsAnything,
  expectsDiagnostics,
  expectsRun,
  type Problem,
  type Verdict,
} from './case.ts';
import { checkDiagnostics, checkEnding, checkRegisters, checkVariables } from './claims.ts';
import { diffOf } from './diff.ts';
import { parseStatus } from './directives.ts';

const MAX_FILE_BYTES = 256 * 1024 * 1024;
/** An output of megabytes may be kept as its hash. */
const HASHED = /^sha256 [\da-f]{64}\n$/;

/** The current folder must be the case's. Only a fault in emucc itself is thrown. */
export async function judge(given: Case): Promise<Verdict> {
  try {
    return await new Judgement(given).reach();
  } catch (error) {
    if (error instanceof UsageError) return errorVerdict(error.message);
    throw error;
  }
}

function readWhole(path: string): Buffer {
  try {
    // A pipe or a device might never end.
    const status = statSync(path);
    if (status.isFile() && status.size <= MAX_FILE_BYTES) return readFileSync(path);
  } catch {
    throw new UsageError(`cannot read ${basename(path)}`);
  }
  throw new UsageError(`${basename(path)} is not a regular file of at most ${MAX_FILE_BYTES >> 20} MiB`);
}

class Judgement {
  private readonly sources: Source[];
  private problems: Problem[] = [];
  /** By path. Nothing is written unless all else is well. */
  private readonly updates = new Map<string, string | Uint8Array>();

  constructor(private readonly given: Case) {
    this.sources = given.sources.map((path) => ({ path }));
  }

  async reach(): Promise<Verdict> {
    const { given } = this;
    await this.checkStages();
    if (expectsRun(given) || !expectsAnything(given)) await this.checkRun();
    else if (expectsDiagnostics(given)) {
      const files = await translateFiles(this.sources, given.settings);
      await buildImage(files, given.settings);
      this.checkDiagnostics(diagnosticsOf(files));
    }
    const { problems, updates } = this;
    if (problems.length > 0 || updates.size === 0) return { status: problems.length > 0 ? 'fail' : 'pass', problems };
    for (const [path, content] of updates) writeOutputFile(path, content);
    return { status: 'updated', problems, updated: [...updates.keys()].map((path) => basename(path)) };
  }

  private report(problems: readonly Problem[]): void {
    this.problems = this.problems.concat(problems);
  }

  private checkDiagnostics(diagnostics: readonly Diagnostic[]): void {
    this.report(checkDiagnostics(this.given.claims, diagnostics, this.given.sources[0]));
  }

  private async checkStages(): Promise<void> {
    const { claims, dumps, settings } = this.given;
    for (const [index, kind] of claims.stages.entries()) {
      const files = await emit(kind, this.sources, settings);
      const parts = files.flatMap(({ result }) => (result === undefined ? [] : [Buffer.from(result)]));
      if (parts.length > 0 && parts.length === files.length)
        this.compare(`the ${kind} stage`, dumps[index], Buffer.concat(parts));
      else this.report([{ message: `it does not get as far as the ${kind} stage`, diagnostics: diagnosticsOf(files) }]);
    }
  }

  private async checkRun(): Promise<void> {
    const { given } = this;
    const { claims, stdout, stderr, isUpdate } = given;
    const status = claims.status ?? this.storedStatus();
    const record = await runProgram(this.sources, {
      ...given.settings,
      stdin: given.stdin && readWhole(given.stdin),
      files: Object.fromEntries(given.files.map(({ name, path }) => [name, readWhole(path)])),
    });
    const result = resultOf(record);
    this.checkDiagnostics(result.diagnostics);
    if (result.status === 'compile-error') {
      if (this.problems.length === 0) this.report([{ message: 'a run is expected too, but it does not compile' }]);
      return;
    }
    // That a limit was reached says more about the machine than about the program, so it is never written down.
    const mayRecord = isUpdate && claims.status === undefined && !claims.fault && result.status !== 'limit';
    if (mayRecord) this.recordStatus(status ?? 0, result.exitCode);
    else this.report(checkEnding(claims, status, result));
    this.report(checkRegisters(claims, result));
    this.report(checkVariables(claims, result));

    const written = (descriptor: 1 | 2): Buffer => record.ran?.process.host.written(descriptor) ?? Buffer.alloc(0);
    if (stderr.path) this.compare('standard error', stderr, written(2));
    const isNew = !expectsAnything(given);
    if (isNew && snippetOf(record.files)) this.recordVariables(result);
    else if (stdout.path || isNew || (isUpdate && written(1).length > 0))
      this.compare('the output', stdout, written(1));
  }

  private storedStatus(): number | undefined {
    const { path } = this.given.status;
    if (path === undefined) return undefined;
    const text = readWhole(path).toString().trim();
    try {
      return parseStatus(text);
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${basename(path)}: ${error.message}`) : error;
    }
  }

  private recordStatus(stored: number, actual: number): void {
    if (stored !== actual) this.updates.set(this.given.status.updatePath, `${actual}\n`);
  }

  /** A snippet prints nothing, so an empty `name.expected` would test nothing. */
  private recordVariables({ variables }: RunResult): void {
    const { path, updatePath } = this.given.directives;
    const lines = Object.entries(variables).map(
      ([name, value]) => `emucc-variables: ${name}=${JSON.stringify(value)}\n`,
    );
    if (lines.length === 0) this.report([{ message: 'the snippet has no variable, so nothing can be expected of it' }]);
    const earlier = path ? `${readWhole(path).toString().trimEnd()}\n` : '';
    this.updates.set(updatePath, earlier + lines.join(''));
  }

  private compare(what: string, { path, updatePath }: Companion, whole: Buffer): void {
    const expected = path === undefined ? undefined : readWhole(path);
    if (expected?.equals(whole)) return;
    const isHashed = expected && expected.length < 100 && HASHED.test(expected.toString());
    const actual = isHashed ? Buffer.from(`sha256 ${createHash('sha256').update(whole).digest('hex')}\n`) : whole;
    if (expected?.equals(actual)) return;
    if (this.given.isUpdate) this.updates.set(updatePath, actual);
    else if (path && expected)
      this.report([{ message: `${what} differs from ${basename(path)}`, diff: diffOf(expected, actual) }]);
    else this.report([{ message: `there is no ${basename(updatePath)} for ${what}; --update writes it` }]);
  }
}
