/** Finds the programs under the paths that were given, the inputs under `--cases`, and the files that go with either. */

import { existsSync, readdirSync, statSync } from 'node:fs';
import { extname, join, relative, resolve } from 'node:path';
import { languageOfExtension } from '../../driver/languages.ts';
import { UsageError } from '../../driver/options.ts';

export interface FoundProgram {
  /** As reports show it. */
  readonly path: string;
  /** The folder in which it was found, or else its own. Its directives may name no file outside. */
  readonly root: string;
}

/** A stem under `--cases` is a case if it has one of these. */
const CASE_EXTENSIONS = ['.in', '.expected', '.out', '.status', '.stderr', '.test'];
/** Left out even when named, as by `emucc test folder/*`. */
const NOT_PROGRAMS = [...CASE_EXTENSIONS, '.dump', '.h', '.inc'];

export function stemOf(path: string): string {
  return path.slice(0, path.length - extname(path).length);
}

export function isProgram(path: string): boolean {
  const extension = extname(path).toLowerCase();
  return extension === '.c' || languageOfExtension(extension) !== undefined;
}

export function isPartOfTest(path: string): boolean {
  return isProgram(path) || NOT_PROGRAMS.includes(extname(path));
}

/** In an order that is the same on every machine. Hidden files and links to folders are passed over. */
function filesUnder(root: string): string[] {
  const files: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const isSkipped = entry.name.startsWith('.') || entry.name === 'node_modules';
        if (!isSkipped) (entry.isDirectory() ? folders : files).push(join(folder, entry.name));
      }
    } catch {
      throw new UsageError(`cannot read the folder '${folder}'`);
    }
  }
  return files.sort();
}

function isFolder(path: string): boolean {
  if (!existsSync(path)) throw new UsageError(`there is no file or folder '${path}'`);
  return statSync(path).isDirectory();
}

export function findPrograms(paths: readonly string[]): FoundProgram[] {
  const found = paths.flatMap((root): FoundProgram[] => {
    if (root === '-') throw new UsageError('a test is a file with others beside it, so it cannot be standard input');
    if (!isFolder(root)) return NOT_PROGRAMS.includes(extname(root)) ? [] : [{ path: root, root: join(root, '..') }];
    const programs = filesUnder(root).filter(isProgram);
    return programs.map((path) => ({ path, root }));
  });
  if (found.length === 0) throw new UsageError(`there is no program in ${paths.map((path) => `'${path}'`).join(', ')}`);
  return [...new Map(found.map((program) => [resolve(program.path), program])).values()];
}

/** The stems of the cases, relative to `folder`. */
export function findInputs(folder: string): string[] {
  if (!isFolder(folder)) throw new UsageError(`--cases takes a folder, and '${folder}' is a file`);
  const files = filesUnder(folder).filter((path) => CASE_EXTENSIONS.includes(extname(path)));
  if (files.length === 0) throw new UsageError(`there is no case in '${folder}': one is name.in with name.expected`);
  return [...new Set(files.map((path) => relative(folder, stemOf(path))))];
}
