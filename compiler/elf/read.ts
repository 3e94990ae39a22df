/** Opens an ELF file: an object of anyone's, or an executable of emucc's. */

import type { Image } from '../assembler/image.ts';
import type { ObjectFile } from '../assembler/object.ts';
import { Restorer, type SourceFinder } from './description/restore.ts';
import type { Origin } from './description/schema.ts';
import { readDescription } from './description/section.ts';
import { UnusableFile } from './format.ts';
import { readElf } from './read-file.ts';
import { readObject } from './read-object.ts';

export type StoredProgram = { readonly origin: Origin } & (
  | { readonly object: ObjectFile; readonly image?: undefined }
  | { readonly image: Image; readonly object?: undefined }
);

/** Throws `UnusableFile`. */
export function readStoredProgram(content: Uint8Array, name: string, finder: SourceFinder): StoredProgram {
  const file = readElf(content);
  const description = readDescription(file);
  const restorer = description && new Restorer(description, finder);
  if (!file.isExecutable) {
    const object = readObject(file, name, finder.sources);
    return { object: restorer?.object(object) ?? object, origin: restorer?.origin() ?? { isBareCode: false } };
  }
  if (!restorer)
    throw new UnusableFile("emucc runs only the executables that it linked itself, with their '.emucc' section");
  return { image: restorer.image(file.sections), origin: restorer.origin() };
}
