/** Writes an output so that it is either whole and new, or still the old one. */

import { openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { UsageError } from '../driver/options.ts';

const REASONS: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
};

/** By any name or link. */
export function isOneOf(path: string, others: readonly string[]): boolean {
  const identityOf = (name: string): string | undefined => {
    const status = statSync(name, { throwIfNoEntry: false, bigint: true });
    return status && `${status.dev}:${status.ino}`;
  };
  const identity = identityOf(path);
  return identity !== undefined && others.some((other) => identityOf(other) === identity);
}

export function refuseToOverwriteInput(path: string, inputs: readonly string[]): void {
  if (isOneOf(path, inputs)) {
    throw new UsageError(`the output '${path}' would overwrite an input; name another with -o`);
  }
}

export function writeOutputFile(path: string, content: string | Uint8Array): void {
  let temporary: string | undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe cannot be replaced.
    if (existing && !existing.isFile()) {
      writeFileSync(path, content);
      return;
    }
    const target = existing ? realpathSync(path) : path;
    temporary = `${target}.${process.pid}.tmp`;
    writeFileSync(temporary, content);
    renameSync(temporary, target);
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    throw failureToWrite(path, error);
  }
}

/** For a log, which is worth having even if the work never ends. Gives the function that adds to the file. */
export function openOutputStream(path: string): (text: string) => void {
  const attempt = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw failureToWrite(path, error);
    }
  };
  const descriptor = attempt(() => openSync(path, 'w'));
  return (text) => attempt(() => writeFileSync(descriptor, text));
}

function failureToWrite(path: string, error: unknown): UsageError {
  const { code = '', message } = error as NodeJS.ErrnoException; // All that can throw is the file system.
  return new UsageError(`cannot write '${path}': ${REASONS[code] ?? message}`);
}
