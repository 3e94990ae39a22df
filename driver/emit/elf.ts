/** `build -c` and `build`: objects and executables. */

import type { Origin } from '../../compiler/elf/description/schema.ts';
import { writeExecutable } from '../../compiler/elf/write-executable.ts';
import { writeObject } from '../../compiler/elf/write-object.ts';
import { assembleFile } from '../build.ts';
import type { Emitted } from '../emit.ts';
import { loadEncoder } from '../engines.ts';
import { productAtEnd, snippetOf } from '../process.ts';
import { type Translation, timed } from '../translate.ts';
import { advance, ofAll, type Stages } from './stages.ts';

async function originOf(files: readonly Translation[]): Promise<Origin> {
  const isBareCode = files[0].stored?.origin.isBareCode ?? files[0].assembly !== undefined;
  return { isBareCode, snippet: snippetOf(files), wideProduct: await productAtEnd(files) };
}

export async function emitObjects(stages: Stages): Promise<Emitted[]> {
  const { settings } = stages;
  const [files, assemblies, encoder] = await Promise.all([stages.translations(), stages.assemblies(), loadEncoder()]);
  const origins = await Promise.all(files.map((file) => originOf([file])));
  return advance(assemblies, (assembly, { diagnostics }, index) => {
    const object = assembleFile(assembly, encoder, diagnostics, settings);
    return object && timed('ELF', settings, () => writeObject(object, origins[index]));
  });
}

export async function emitExecutable(stages: Stages): Promise<Emitted[]> {
  const { files, built } = await stages.linked();
  const origin = await originOf(files);
  return ofAll(files, () => built && timed('ELF', stages.settings, () => writeExecutable(built.image, origin)));
}
