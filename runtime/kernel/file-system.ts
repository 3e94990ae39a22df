/** What the kernel needs of a place that keeps files. There are two: a real folder, and a map in memory. */

import { CallFailure, NAME_MAX, type OpenFlags } from './linux.ts';

/** The bytes of one open file. The position belongs to the descriptor. */
export interface FileContents {
  size(): number;
  /** Up to `length` bytes; fewer only at the end of the file. The caller uses them at once. */
  readAt(position: number, length: number): Uint8Array;
  /** Gives the number of bytes written. Writing past the end fills the gap with zeros. */
  writeAt(position: number, bytes: Uint8Array): number;
  close(): void;
}

/** Each method throws a `CallFailure` when it fails. A path that leads outside fails with `EACCES`. */
export interface FileSystem {
  open(path: string, flags: OpenFlags, permissions: number): FileContents;
  /** `mode` is that of `access`: 4 to read, 2 to write and 1 to execute, or 0 only to exist. */
  access(path: string, mode: number): void;
  unlink(path: string): void;
  rename(from: string, to: string): void;
}

/** The names along a path. A closing slash becomes a last `.`, which only a folder may be followed by. */
export function splitPath(path: string): string[] {
  if (path === '') throw new CallFailure('ENOENT');
  const names = path.split('/').filter((name) => name !== '');
  if (names.some((name) => Buffer.byteLength(name) > NAME_MAX)) throw new CallFailure('ENAMETOOLONG');
  return path.endsWith('/') ? [...names, '.'] : names;
}
