/** What the driver gives to every front end. A front end touches no file system and keeps no state. */

import type { Diagnostics } from '../source/diagnostics.ts';
import type { SourceMap } from '../source/source-map.ts';

/** The answer to a request for an included file. `refused` says why it may not, or cannot, be read. */
export type IncludedFile =
  | { readonly kind: 'found'; readonly text: string /** Equal for two paths to one file. */; readonly identity: string }
  | { readonly kind: 'missing' }
  | { readonly kind: 'refused'; readonly reason: string };

export interface Includes {
  /** The `-I` folders, in order. */
  readonly folders: readonly string[];
  /** `path` is already joined to the including file's folder, or to one of `folders`. The text is decoded. */
  read(path: string): IncludedFile;
  /** The text of one of emucc's own headers, such as `stdio.h` or `sys/types.h`. */
  builtIn(name: string): string | undefined;
}

export interface FrontEndContext {
  /** Already holds the file being translated. */
  readonly sources: SourceMap;
  readonly diagnostics: Diagnostics;
  readonly includes: Includes;
  /** `-D` and `-U` in the order given. A value of `undefined` is `-U`; a name may have parameters, as in `F(x)`. */
  readonly macros: readonly { readonly name: string; readonly value: string | undefined }[];
}
