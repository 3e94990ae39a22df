/** The stages that show a front end at work. Each language gives the data, and `views/` turns it into text. */

import type { Views } from '../compiler/languages/views.ts';
import type { Diagnostics } from '../compiler/source/diagnostics.ts';
import { NO_POSITION } from '../compiler/source/source-map.ts';
import type { Emitted } from './emit.ts';
import { type Language, loadTeachingLanguage } from './languages.ts';
import type { BuildSettings, Input } from './options.ts';
import { forEachFile, type OpenedFile, stoppable, timed, translatorOf } from './translate.ts';
import { annotate } from './views/annotated.ts';
import { renderRows } from './views/rows.ts';
import { symbolRows, tokenRows } from './views/tables.ts';
import { drawTree, treeRows } from './views/tree.ts';

export type ViewKind = 'tokens' | 'ast' | 'ast-dot' | 'source' | 'symbols' | 'annotated';

/** `tokens` and `annotated` have a result even when the file has errors. */
export async function emitView(kind: ViewKind, input: Input, settings: BuildSettings): Promise<Emitted[]> {
  const texts = new Map<Diagnostics, string | undefined>();
  const files = await forEachFile(input, settings, false, async (opened) => {
    const { file, language, context } = opened;
    const views = await loadViews(language);
    if (kind === 'annotated') {
      const translate = await translatorOf(opened, settings);
      timed('front end', settings, () => stoppable(translate));
      const { list } = context.diagnostics;
      texts.set(context.diagnostics, views.annotated?.(file, list) ?? annotate(file, list));
      return;
    }
    const text = timed('front end', settings, () => render(kind, views, opened));
    if (kind === 'tokens' || context.diagnostics.errorCount === 0) texts.set(context.diagnostics, text);
  });
  return files.map((file) => ({ ...file, result: texts.get(file.diagnostics), showsErrors: kind === 'annotated' }));
}

function render(kind: Exclude<ViewKind, 'annotated'>, views: Partial<Views>, opened: OpenedFile): string | undefined {
  const { file, language, context } = opened;
  const { sources, diagnostics } = context;
  const refuse = (): never =>
    diagnostics.fatal(NO_POSITION, `${language === 'ir' ? 'IR' : 'assembly'} has no '${kind}' stage`, [
      { message: "of a front end's stages it has 'tokens' and 'annotated'" },
    ]);
  switch (kind) {
    case 'tokens': {
      const tokens = (views.tokens ?? refuse)(file, context);
      return typeof tokens === 'string' ? tokens : renderRows(tokenRows(tokens), file.name, sources);
    }
    case 'ast':
    case 'ast-dot': {
      const tree = (views.tree ?? refuse)(file, context);
      return tree && (kind === 'ast' ? renderRows(treeRows(tree), file.name, sources) : drawTree(tree));
    }
    case 'source':
      return (views.source ?? refuse)(file, context);
    case 'symbols': {
      const scope = (views.symbols ?? refuse)(file, context);
      return typeof scope === 'object' ? renderRows(symbolRows(scope), file.name, sources) : scope;
    }
  }
}

async function loadViews(language: Language): Promise<Partial<Views>> {
  if (language === 'course') return (await import('../compiler/languages/course/views/index.ts')).views;
  if (language === 'asm') return { tokens: (await import('../compiler/assembler/syntax/index.ts')).showTokens };
  if (language === 'ir') return { tokens: (await import('../compiler/ir/text/reader.ts')).showTokens };
  return (await loadTeachingLanguage(language)) ?? (await import('../compiler/languages/c/views/index.ts')).views;
}
