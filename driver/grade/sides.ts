/** The two programs of a grading, each linked so that it starts from any state and has the snippet's variables. */

import { addressIn, Image } from '../../compiler/assembler/image.ts';
import type { ObjectFile } from '../../compiler/assembler/object.ts';
import type { Assembly } from '../../compiler/assembler/statement.ts';
import { storageOf } from '../../compiler/languages/course/direct/assembly.ts';
import { typeOf, type Variable } from '../../compiler/languages/course/program.ts';
import { NO_POSITION } from '../../compiler/source/source-map.ts';
import { buildImage } from '../build.ts';
import { stoppable, type Translation } from '../translate.ts';

export interface Side {
  readonly file: Translation;
  readonly image: Image;
  /** The variables that it defines as data with their first value, which a starting state leaves alone. */
  readonly preset: ReadonlySet<Variable>;
  /** `emucc run` would run it in the same way. */
  readonly runsAlone: boolean;
}

export async function buildSnippet(file: Translation): Promise<Side | undefined> {
  const built = await buildImage([file], {});
  return built && { file, image: built.image, preset: new Set(), runsAlone: true };
}

/** An answer may define the snippet's variables in memory itself. Those that it does not define are added to it. */
export async function buildAnswer(
  file: Translation,
  assembly: Assembly,
  variables: readonly Variable[],
): Promise<Side | undefined> {
  const labels = new Set(
    assembly.statements.flatMap((statement) => (statement.kind === 'label' ? statement.name : [])),
  );
  const inMemory = variables.filter((variable) => !variable.register);
  const own = inMemory.filter(({ symbol }) => labels.has(symbol));
  const missing = inMemory.filter(({ symbol }) => !labels.has(symbol));
  // Their positions are the snippet's, and would mean nothing in this file.
  const added = storageOf(missing.map((variable) => ({ ...variable, position: NO_POSITION })));
  const built = await buildImage(
    [{ ...file, assembly: { ...assembly, statements: assembly.statements.concat(added) } }],
    {},
  );
  if (!built) return undefined;

  const { text, rodata, data, objects, entry } = built.image;
  const [placed] = objects;
  stoppable(() => {
    for (const variable of own) checkDefinition(variable, placed.object, file);
  });
  if (file.diagnostics.errorCount > 0) return undefined;
  // The start-up code would overwrite the registers on its way to `main`, so the answer is called directly.
  const address = addressIn(placed, '_start') ?? addressIn(placed, 'main') ?? entry.address;
  return {
    file,
    image: new Image(text, rodata, data, { kind: 'bare', address }, objects),
    preset: new Set(own.filter((variable) => variable.given)),
    runsAlone: missing.length === 0 && entry.kind === 'bare',
  };
}

function checkDefinition(variable: Variable, { symbols, sections }: ObjectFile, { diagnostics }: Translation): void {
  const definition = symbols.get(variable.symbol);
  if (!definition) return;
  const { section, offset, position } = definition;
  let end = sections[section].size;
  for (const other of symbols.values()) {
    if (other.section === section && other.offset > offset) end = Math.min(end, other.offset);
  }
  const { name, length, given } = variable;
  const { size } = typeOf(variable);
  if (section === 'text' || (section === 'rodata' && !given)) {
    const here = section === 'text' ? 'a label in the code' : 'read-only';
    diagnostics.error(position, `'${name}' is a variable of the snippet, but here it is ${here}`, [
      { message: 'define it in the data section, or leave it undefined and it is provided' },
    ]);
  } else if (end - offset < size) {
    diagnostics.error(position, `'${name}' takes ${size} bytes in the snippet, but only ${end - offset} here`, [
      { message: `every value has 4 bytes: write '${name} resd ${length ?? 1}', or use 'dd'` },
    ]);
  }
}
