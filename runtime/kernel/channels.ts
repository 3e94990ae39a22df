/** What a descriptor can stand for: the host's input, one of its outputs, a file, or `/dev/null`. */

import type { FileContents } from './file-system.ts';
import type { Host } from './host.ts';
import { CallFailure, MAX_FILE_OFFSET, type OpenFlags } from './linux.ts';

/** Puts bytes into the program's memory. It throws if it cannot, and then they must remain to be read. */
export type Deliver = (bytes: Uint8Array) => void;

/** The base class can do nothing; each kind of channel overrides what it can. */
export class Channel {
  /** Delivers up to `length` bytes and gives their number. */
  read(_length: number, _deliver: Deliver): number | Promise<number> {
    throw new CallFailure('EBADF');
  }

  write(_bytes: Uint8Array): number {
    throw new CallFailure('EBADF');
  }

  seek(_offset: number, _whence: number): number {
    throw new CallFailure('ESPIPE');
  }

  close(): void {}
}

export class HostInput extends Channel {
  readonly #host: Host;
  #unread: Uint8Array = new Uint8Array(0);
  #ended = false;

  constructor(host: Host) {
    super();
    this.#host = host;
  }

  override read(length: number, deliver: Deliver): number | Promise<number> {
    if (length === 0 || this.#ended) return 0;
    const take = (available: Uint8Array): number => {
      this.#unread = available;
      this.#ended = available.length === 0;
      const bytes = available.subarray(0, length);
      deliver(bytes);
      this.#unread = available.subarray(bytes.length);
      return bytes.length;
    };
    const available = this.#unread.length > 0 ? this.#unread : this.#host.readInput();
    return available instanceof Promise ? available.then(take) : take(available);
  }
}

export class HostOutput extends Channel {
  readonly #host: Host;
  readonly #descriptor: 1 | 2;

  constructor(host: Host, descriptor: 1 | 2) {
    super();
    this.#host = host;
    this.#descriptor = descriptor;
  }

  override write(bytes: Uint8Array): number {
    if (bytes.length > 0) this.#host.write(this.#descriptor, bytes);
    return bytes.length;
  }
}

export class NullDevice extends Channel {
  override read(): number {
    return 0;
  }

  override write(bytes: Uint8Array): number {
    return bytes.length;
  }

  override seek(): number {
    return 0;
  }
}

export class OpenFile extends Channel {
  readonly #contents: FileContents;
  readonly #flags: OpenFlags;
  #position = 0;

  constructor(contents: FileContents, flags: OpenFlags) {
    super();
    this.#contents = contents;
    this.#flags = flags;
  }

  override read(length: number, deliver: Deliver): number {
    if (!this.#flags.read) throw new CallFailure('EBADF');
    const bytes = this.#contents.readAt(this.#position, length);
    deliver(bytes);
    this.#position += bytes.length;
    return bytes.length;
  }

  override write(bytes: Uint8Array): number {
    if (!this.#flags.write) throw new CallFailure('EBADF');
    if (bytes.length === 0) return 0;
    if (this.#flags.append) this.#position = this.#contents.size();
    if (this.#position + bytes.length > MAX_FILE_OFFSET) throw new CallFailure('EFBIG');
    const written = this.#contents.writeAt(this.#position, bytes);
    this.#position += written;
    return written;
  }

  /** `whence` is `SEEK_SET` (0), `SEEK_CUR` (1) or `SEEK_END` (2). */
  override seek(offset: number, whence: number): number {
    const position = offset + (whence === 0 ? 0 : whence === 1 ? this.#position : this.#contents.size());
    if (whence > 2 || position < 0) throw new CallFailure('EINVAL');
    if (position > MAX_FILE_OFFSET) throw new CallFailure('EOVERFLOW');
    this.#position = position;
    return position;
  }

  override close(): void {
    this.#contents.close();
  }
}
