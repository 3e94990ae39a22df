/** Writes an output so that it is either whole and new, or still the old one. */

import { realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { UsageError } from '../driver/options.ts';

const REASONS: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
};

export function refuseToOverwriteInput(path: string, inputs: readonly string[]): void {
  const identityOf = (name: string): string | undefined => {
    const status = statSync(name, { throwIfNoEntry: false, bigint: true });
    return status && `${status.dev}:${status.ino}`;
  };
  const identity = identityOf(path);
  if (identity && inputs.some((input) => identityOf(input) === identity)) {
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
    const { code = '', message } = error as NodeJS.ErrnoException; // All that can throw above is the file system.
    throw new UsageError(`cannot write '${path}': ${REASONS[code] ?? message}`);
  }
}
