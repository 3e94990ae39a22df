/**
 * Finds the native Unicorn library, and fetches it on the first run; docs/engine.md gives the order. Every run starts
 * here, so the usual case costs two small file reads, and the code that downloads is loaded only when it is needed.
 */

import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EngineCache, removeFolder, type Supplier } from './cache.ts';
import {
  cacheFolder,
  DEBIAN_PACKAGE,
  installCommand,
  PIP_IS_MISSING,
  systemLibraries,
  WHEEL_VERSION,
} from './platform.ts';

export interface FindEngineOptions {
  readonly environment?: NodeJS.ProcessEnv;
  /** Receives one line before each download. */
  readonly notify?: (message: string) => void;
  /** Try pip even if it has failed before. */
  readonly retry?: boolean;
}

export interface FoundEngine<Library> {
  readonly library: Library;
  readonly path: string;
  /** `pip` and `debian` mean that it was fetched just now; on later runs either is `cache`. */
  readonly origin: 'environment' | 'cache' | 'pip' | 'system' | 'debian';
}

/** Its message is complete, and tells the user what to do. */
export class EngineUnavailableError extends Error {
  override readonly name = 'EngineUnavailableError';
}

/** Loads a path or a bare library name, and fails if that is no usable Unicorn 2.x. */
type Opener<Library> = (path: string) => Library | Promise<Library>;

export async function findEngine<Library>(
  open: Opener<Library>,
  options: FindEngineOptions = {},
): Promise<FoundEngine<Library>> {
  const environment = options.environment ?? process.env;
  const chosen = environment.EMUCC_UNICORN;
  if (!chosen) return new EngineSearch(open, environment, options).run();
  try {
    return { library: await open(chosen), path: chosen, origin: 'environment' };
  } catch (error) {
    throw new EngineUnavailableError(
      `EMUCC_UNICORN names '${chosen}', which is not a usable Unicorn 2 library: ${reasonOf(error)}\n` +
        'Correct the variable, or unset it to let emucc find the engine.',
    );
  }
}

class EngineSearch<Library> {
  private readonly cache: EngineCache;
  private readonly offline: boolean;
  /** Why each place had nothing, for the final message. */
  private readonly failures = new Map<FoundEngine<Library>['origin'], string>();

  constructor(
    private readonly open: Opener<Library>,
    private readonly environment: NodeJS.ProcessEnv,
    private readonly options: FindEngineOptions,
  ) {
    this.cache = new EngineCache(cacheFolder(environment));
    this.offline = !['', '0'].includes(environment.EMUCC_OFFLINE ?? '');
  }

  async run(): Promise<FoundEngine<Library>> {
    const found = (await this.cached('pip')) ?? (await (this.offline ? this.fallback() : this.withFetching()));
    if (!found) throw new EngineUnavailableError(this.explanation());
    return found;
  }

  private async withFetching(): Promise<FoundEngine<Library> | undefined> {
    // A download that failed before, or that cannot be kept, would delay every run: prefer what is already here.
    const avoidPip = !this.options.retry && (this.cache.pipHasFailed || !this.cache.isWritable());
    const present = avoidPip ? await this.fallback() : undefined;
    if (present) return present;

    const wheel = await this.fetch('pip');
    this.cache.recordPipOutcome(!wheel);
    return wheel ?? (await this.fallback()) ?? (process.platform === 'linux' ? this.fetch('debian') : undefined);
  }

  private async fallback(): Promise<FoundEngine<Library> | undefined> {
    for (const path of systemLibraries()) {
      const found = await this.tryOpening(path, 'system');
      if (found) return found;
    }
    return this.cached('debian');
  }

  private async cached(supplier: Supplier): Promise<FoundEngine<Library> | undefined> {
    return this.cache.holds(supplier) ? this.tryOpening(this.cache.pathOf(supplier), 'cache') : undefined;
  }

  private async fetch(supplier: Supplier): Promise<FoundEngine<Library> | undefined> {
    const { unpackWheel, unpackDebianPackage } = await import('./fetch.ts');
    const unpack = supplier === 'pip' ? unpackWheel : unpackDebianPackage;
    const what = supplier === 'pip' ? `Unicorn ${WHEEL_VERSION} with pip` : `${DEBIAN_PACKAGE} with apt-get`;
    let work = this.cache.createWorkFolder();
    const keep = work !== undefined;
    this.options.notify?.(
      keep
        ? `fetching ${what}, once, into ${this.cache.folder}`
        : `fetching ${what} for this run only: ${this.cache.folder} cannot be written (set XDG_CACHE_HOME)`,
    );
    try {
      work ??= mkdtempSync(join(tmpdir(), 'emucc-'));
      const file = await unpack(work, { environment: this.environment });
      return await this.tryOpening(keep ? this.cache.store(supplier, file) : file, supplier);
    } catch (error) {
      this.failures.set(supplier, reasonOf(error));
      return undefined;
    } finally {
      if (work) removeFolder(work);
    }
  }

  private async tryOpening(
    path: string,
    origin: FoundEngine<Library>['origin'],
  ): Promise<FoundEngine<Library> | undefined> {
    try {
      return { library: await this.open(path), path, origin };
    } catch (error) {
      this.failures.set(origin, reasonOf(error));
      return undefined;
    }
  }

  private explanation(): string {
    const osRelease = existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
    const pipIsMissing = this.failures.get('pip') === PIP_IS_MISSING;
    const remedy = this.offline
      ? ['EMUCC_OFFLINE forbids fetching it. Unset that variable once, and run:']
      : pipIsMissing
        ? ['To get it, run:', `  ${installCommand(process.platform, osRelease)}`]
        : ["Check that pip can reach its index ('pip download unicorn' shows why not), and run:"];
    return [
      'the Unicorn engine was not found',
      ...[...this.failures].map(([place, reason]) => `  ${place}: ${reason}`),
      ...remedy,
      '  emucc setup',
      'Or set EMUCC_UNICORN to the path of a Unicorn 2 library.',
      "'emucc run --reference' runs a program on the interpreter, which needs no engine.",
    ].join('\n');
  }
}

function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
