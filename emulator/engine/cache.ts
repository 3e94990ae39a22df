/**
 * The folder where a fetched engine waits for later runs. Files enter it only by an atomic rename, so an interrupted
 * fetch leaves nothing half written, and two first runs at once just replace a file with its equal.
 */

import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { libraryName, WHEEL_VERSION } from './platform.ts';

export type Supplier = 'pip' | 'debian';

const WORK_PREFIX = 'fetch-';
/** Far longer than the time limits of a fetch, so an older work folder has no owner left. */
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

export class EngineCache {
  private readonly failureMark: string;

  constructor(readonly folder: string) {
    this.failureMark = join(folder, `pip-${WHEEL_VERSION}-failed`);
  }

  pathOf(supplier: Supplier): string {
    return join(this.folder, supplier === 'pip' ? `unicorn-${WHEEL_VERSION}` : 'debian', libraryName());
  }

  /** Loading a truncated library kills the process rather than failing, so its size is checked first. */
  holds(supplier: Supplier): boolean {
    const path = this.pathOf(supplier);
    try {
      return fs.statSync(path).size === Number(fs.readFileSync(`${path}.size`, 'utf8'));
    } catch {
      return false;
    }
  }

  /** A private folder on the cache's own file system, or `undefined` if the cache cannot be written. */
  createWorkFolder(): string | undefined {
    try {
      fs.mkdirSync(this.folder, { recursive: true });
      this.removeAbandonedWork();
      return fs.mkdtempSync(join(this.folder, WORK_PREFIX));
    } catch {
      return undefined;
    }
  }

  isWritable(): boolean {
    const probe = this.createWorkFolder();
    if (probe) removeFolder(probe);
    return probe !== undefined;
  }

  /** Moves `file`, which lies in a work folder, to its place. */
  store(supplier: Supplier, file: string): string {
    const path = this.pathOf(supplier);
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(`${file}.size`, String(fs.statSync(file).size));
    try {
      fs.renameSync(`${file}.size`, `${path}.size`);
      fs.renameSync(file, path);
    } catch (error) {
      // Windows refuses to replace a library that a faster run has already loaded.
      if (!this.holds(supplier)) throw error;
    }
    return path;
  }

  get pipHasFailed(): boolean {
    return fs.existsSync(this.failureMark);
  }

  recordPipOutcome(failed: boolean): void {
    try {
      if (failed) fs.writeFileSync(this.failureMark, 'Run `emucc setup` to try pip again.\n');
      else fs.rmSync(this.failureMark, { force: true });
    } catch {
      // The mark only saves time.
    }
  }

  private removeAbandonedWork(): void {
    for (const name of fs.readdirSync(this.folder)) {
      if (!name.startsWith(WORK_PREFIX)) continue;
      const path = join(this.folder, name);
      const status = fs.statSync(path, { throwIfNoEntry: false });
      if (status && Date.now() - status.mtimeMs > ABANDONED_AFTER_MS) removeFolder(path);
    }
  }
}

export function removeFolder(path: string): void {
  try {
    fs.rmSync(path, { recursive: true, force: true });
  } catch {
    // Leftovers waste space but harm no run.
  }
}
