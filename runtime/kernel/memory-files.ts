/**
 * Files that live in a map from relative path to bytes. The map is up to date after every call, so it is right however
 * the program ends. Folders are implied: one exists when some path goes through it.
 */

import { type FileContents, type FileSystem, splitPath } from './file-system.ts';
import { CallFailure, type OpenFlags } from './linux.ts';

/** What a program may add to the files that it was given. */
export const MAX_ADDED_BYTES = 64 * 1024 * 1024;
export const MAX_ADDED_FILES = 4096;

interface MemoryFile {
  /** `undefined` once the file is unlinked. It lives on while it is open. */
  name: string | undefined;
  /** Zeros beyond `size`. */
  storage: Uint8Array;
  /** Storage that came from the host may be shared with another run, so it is copied before the first write. */
  borrowed: boolean;
  size: number;
  openCount: number;
}

export class MemoryFiles implements FileSystem {
  readonly #entries: Map<string, Uint8Array>;
  readonly #files = new Map<string, MemoryFile>();
  readonly #maxFiles: number;
  #freeBytes = MAX_ADDED_BYTES;

  constructor(entries: Map<string, Uint8Array>) {
    this.#entries = entries;
    this.#maxFiles = entries.size + MAX_ADDED_FILES;
    for (const [name, storage] of entries) {
      this.#files.set(name, { name, storage, borrowed: true, size: storage.length, openCount: 0 });
    }
  }

  open(path: string, flags: OpenFlags): FileContents {
    const name = this.#resolve(path);
    let file = this.#files.get(name);
    if (file === undefined) {
      if (this.#isFolder(name)) throw new CallFailure('EISDIR');
      if (!flags.create) throw new CallFailure('ENOENT');
      if (this.#files.size >= this.#maxFiles) throw new CallFailure('ENOSPC');
      file = emptyFile(name);
      this.#publish(file);
    } else if (flags.exclusive) {
      throw new CallFailure('EEXIST');
    } else if (flags.truncate) {
      this.#empty(file);
    }
    return this.#contentsOf(file);
  }

  openTemporary(): FileContents {
    return this.#contentsOf(emptyFile(undefined));
  }

  access(path: string, mode: number): void {
    const name = this.#resolve(path);
    if (this.#isFolder(name)) return;
    if (!this.#files.has(name)) throw new CallFailure('ENOENT');
    if (mode & 1) throw new CallFailure('EACCES');
  }

  unlink(path: string): void {
    const file = this.#existing(path);
    this.#removeName(file);
    this.#releaseIfUnreachable(file);
  }

  rename(from: string, to: string): void {
    const file = this.#existing(from);
    const name = this.#resolve(to);
    if (name === file.name) return;
    if (this.#isFolder(name)) throw new CallFailure('EISDIR');
    if (this.#files.has(name)) this.unlink(name);
    this.#removeName(file);
    file.name = name;
    this.#publish(file);
  }

  /** The key of the map that a path means. Every name but the last must be a folder. */
  #resolve(path: string): string {
    if (path.startsWith('/')) throw new CallFailure('EACCES');
    const names: string[] = [];
    for (const name of splitPath(path)) {
      const folder = names.join('/');
      if (!this.#isFolder(folder)) throw new CallFailure(this.#files.has(folder) ? 'ENOTDIR' : 'ENOENT');
      if (name === '..') {
        if (names.pop() === undefined) throw new CallFailure('EACCES');
      } else if (name !== '.') {
        names.push(name);
      }
    }
    return names.join('/');
  }

  #isFolder(name: string): boolean {
    if (name === '') return true;
    const prefix = `${name}/`;
    for (const other of this.#files.keys()) if (other.startsWith(prefix)) return true;
    return false;
  }

  #existing(path: string): MemoryFile {
    const name = this.#resolve(path);
    const file = this.#files.get(name);
    if (file === undefined) throw new CallFailure(this.#isFolder(name) ? 'EISDIR' : 'ENOENT');
    return file;
  }

  #contentsOf(file: MemoryFile): FileContents {
    file.openCount++;
    return {
      size: () => file.size,
      readAt: (position, length) => file.storage.subarray(position, Math.min(position + length, file.size)),
      writeAt: (position, bytes) => this.#write(file, position, bytes),
      close: () => {
        file.openCount--;
        this.#releaseIfUnreachable(file);
      },
    };
  }

  #write(file: MemoryFile, position: number, bytes: Uint8Array): number {
    const size = Math.max(file.size, position + bytes.length);
    if (size - file.size > this.#freeBytes) throw new CallFailure('ENOSPC');
    if (file.borrowed || size > file.storage.length) {
      const storage = new Uint8Array(Math.max(size, 2 * file.size));
      storage.set(file.storage.subarray(0, file.size));
      file.storage = storage;
      file.borrowed = false;
    }
    file.storage.set(bytes, position);
    this.#freeBytes -= size - file.size;
    file.size = size;
    this.#publish(file);
    return bytes.length;
  }

  #empty(file: MemoryFile): void {
    this.#freeBytes += file.size;
    file.storage = new Uint8Array(0);
    file.size = 0;
    this.#publish(file);
  }

  #publish(file: MemoryFile): void {
    if (file.name === undefined) return;
    this.#files.set(file.name, file);
    this.#entries.set(file.name, file.storage.subarray(0, file.size));
  }

  #removeName(file: MemoryFile): void {
    if (file.name === undefined) return;
    this.#files.delete(file.name);
    this.#entries.delete(file.name);
    file.name = undefined;
  }

  #releaseIfUnreachable(file: MemoryFile): void {
    if (file.name === undefined && file.openCount === 0) this.#empty(file);
  }
}

function emptyFile(name: string | undefined): MemoryFile {
  return { name, storage: new Uint8Array(0), borrowed: false, size: 0, openCount: 0 };
}
