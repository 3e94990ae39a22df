/** The form of a line of `--trace-scan`, `--trace-parse` or `--verbose` that is about one place. */

import type { Position, SourceMap } from '../source/source-map.ts';
import type { Log } from './front-end.ts';

/** Says a message with its place, unless that is in a built-in header. */
export type Tracer = (position: Position, message: string) => void;

export function tracerOf(say: Log['scan' | 'parse'], sources: SourceMap): Tracer | undefined {
  if (!say) return undefined;
  return (position, message) => {
    const place = sources.resolve(position);
    if (!place || place.file.builtIn) return;
    const { file, position: at } = place;
    say(`${file.name}:${file.lineOf(at)}:${file.columnOf(at)}: ${message}`);
  };
}
