/** The program's table of descriptors. `dup` makes two of them share a channel, which closes with the last. */

import { type Channel, HostInput, HostOutput, NullDevice, OpenFile } from './channels.ts';
import type { FileSystem } from './file-system.ts';
import { FolderFiles } from './folder-files.ts';
import type { Host } from './host.ts';
import { CallFailure, type OpenFlags } from './linux.ts';
import { MemoryFiles } from './memory-files.ts';

/** Low enough that the host, whose own limit may be 256, never runs out first. */
export const MAX_DESCRIPTORS = 128;

const STANDARD_STREAM_PATHS = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

export class Descriptors {
  readonly files: FileSystem;
  /** Temporary files are in memory even beside a real folder, which may be read-only and should stay tidy. */
  readonly #memoryFiles: MemoryFiles;
  readonly #channels: (Channel | undefined)[];

  constructor(host: Host) {
    this.#memoryFiles = new MemoryFiles(host.files instanceof Map ? host.files : new Map());
    this.files =
      host.files instanceof Map ? this.#memoryFiles : new FolderFiles(host.files.folder, host.files.onOutside);
    this.#channels = [new HostInput(host), new HostOutput(host, 1), new HostOutput(host, 2)];
  }

  find(descriptor: number): Channel | undefined {
    return this.#channels[descriptor];
  }

  get(descriptor: number): Channel {
    const channel = this.find(descriptor);
    if (channel === undefined) throw new CallFailure('EBADF');
    return channel;
  }

  open(path: string, flags: OpenFlags, permissions: number): number {
    const descriptor = this.#lowestFree();
    this.#channels[descriptor] = this.#openChannel(path, flags, permissions);
    return descriptor;
  }

  duplicate(descriptor: number, copy = this.#lowestFree()): number {
    const channel = this.get(descriptor);
    if (copy >= MAX_DESCRIPTORS) throw new CallFailure('EBADF');
    if (copy !== descriptor && this.find(copy) !== undefined) this.close(copy);
    this.#channels[copy] = channel;
    return copy;
  }

  close(descriptor: number): void {
    const channel = this.get(descriptor);
    this.#channels[descriptor] = undefined;
    if (!this.#channels.includes(channel)) channel.close();
  }

  closeAll(): void {
    for (const channel of new Set(this.#channels.splice(0))) {
      try {
        channel?.close();
      } catch (error) {
        // The program has ended, so there is nobody to tell, and the other files must still be closed.
        if (!(error instanceof CallFailure)) throw error;
      }
    }
  }

  #openChannel(path: string, flags: OpenFlags, permissions: number): Channel {
    if (flags.temporary) return new OpenFile(this.#memoryFiles.openTemporary(), flags);
    // These four names are served here. The host's own devices are never opened.
    if (path === '/dev/null') return new NullDevice();
    if (STANDARD_STREAM_PATHS.includes(path)) return this.get(STANDARD_STREAM_PATHS.indexOf(path));
    return new OpenFile(this.files.open(path, flags, permissions), flags);
  }

  #lowestFree(): number {
    for (let descriptor = 0; descriptor < MAX_DESCRIPTORS; descriptor++) {
      if (this.find(descriptor) === undefined) return descriptor;
    }
    throw new CallFailure('EMFILE');
  }
}
