/** What the handlers of the protocol's requests have in common. */

import type { DebugSession } from '../session.ts';
import type { LaunchArguments } from './launch.ts';
import type { Variables } from './variables.ts';

/** By request. Each takes the arguments, whose type is its own, and gives the body of the response. */
export type Handlers = Record<string, (args: never) => unknown>;

export interface Launched {
  readonly session: DebugSession;
  readonly variables: Variables;
  readonly options: LaunchArguments;
}

/** Lines and paths as the editor counts and spells them. */
export interface Conventions {
  line(line: number): number;
  path(path: string): string;
  /** The other way: `file.c:10` of the editor's path and line. */
  location(path: string, line: number): string;
}

export const THREAD = 1;
