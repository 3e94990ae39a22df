/**
 * How a routine reaches the variables of those around it. No routine is a value in these languages, so every call is
 * known, and lambda lifting does: a routine takes the address of each outer variable that it needs as a hidden
 * parameter. It needs those that it uses, and those that its callees need, unless they are its own.
 *
 * That is quadratic when many routines pass on many variables. So the number of hidden parameters has a limit, and the
 * other variables are reached through a display: a global pointer to a table of addresses in the owner's newest frame.
 */

import type { Routine, Variable } from './entities.ts';

const MAX_HIDDEN_PARAMETERS = 32;

export interface Captures {
  readonly hiddenParameters: ReadonlyMap<Routine, readonly Variable[]>;
  /** For each routine, the variables of its own that go in its table. */
  readonly displayed: ReadonlyMap<Routine, readonly Variable[]>;
}

/** A variable that `isGlobal` needs neither. */
export function findCaptures(routines: readonly Routine[], isGlobal: (variable: Variable) => boolean): Captures {
  const users = new Map<Variable, Routine[]>();
  for (const routine of routines) {
    for (const variable of routine.uses) if (!isGlobal(variable)) addTo(users, variable, routine);
  }

  const hiddenParameters = new Map<Routine, Variable[]>();
  const displayed = new Map<Routine, Variable[]>();
  const isFull = (routine: Routine): boolean => hiddenParameters.get(routine)?.length === MAX_HIDDEN_PARAMETERS;
  for (const [variable, direct] of users) {
    const carriers = carriersOf(variable, direct, isFull);
    if (!carriers) addTo(displayed, variable.owner, variable);
    for (const routine of carriers ?? []) addTo(hiddenParameters, routine, variable);
  }
  return { hiddenParameters, displayed };
}

/** The routines on any chain of calls from the owner to a user, or nothing if one of them has no room. */
function carriersOf(
  { owner }: Variable,
  users: readonly Routine[],
  isFull: (routine: Routine) => boolean,
): Set<Routine> | undefined {
  const carriers = new Set(users);
  for (const routine of carriers) {
    if (isFull(routine)) return undefined;
    for (const caller of routine.callers) if (caller !== owner) carriers.add(caller);
  }
  return carriers;
}

function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key) ?? [];
  list.push(item);
  lists.set(key, list);
}
