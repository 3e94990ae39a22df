/** The C library as core trees: for building it into the archive, and for the reference interpreter to run. */

import { join } from 'node:path';
import type { Archive } from '../compiler/assembler/archive.ts';
import type { Unit } from '../compiler/core/tree.ts';
import { InternalError } from '../compiler/source/internal-error.ts';
import { PACKAGE_ROOT } from './package-files.ts';
import { hasErrors, type Translation, translateFiles } from './translate.ts';

/** `member` is the source's path inside the package. */
export function translateMember(member: string): Translation {
  const language = member.endsWith('.s') ? 'asm' : 'c';
  const [translation] = translateFiles(
    { path: join(PACKAGE_ROOT, member) },
    { language, includesAnywhere: true, warnings: 'none' },
  );
  if (hasErrors([translation])) {
    const messages = translation.diagnostics.list.map(({ file, line, message }) => `\n${file}:${line}: ${message}`);
    throw new InternalError('the C library', messages.join(''));
  }
  return translation;
}

const unitsByArchive = new WeakMap<Archive, Map<string, Unit | undefined>>();

/** Finds the member that exports a symbol. Members are translated when first needed, and never change. */
export function libraryUnits(archive: Archive): (symbol: string) => Unit | undefined {
  const units = unitsByArchive.get(archive) ?? new Map<string, Unit | undefined>();
  unitsByArchive.set(archive, units);
  return (symbol) => {
    const member = archive.sourceOf(symbol);
    if (member === undefined || !member.endsWith('.c')) return undefined;
    if (!units.has(member)) {
      const { unit } = translateMember(member);
      units.set(member, unit && { ...unit, name: member });
    }
    return units.get(member);
  };
}
