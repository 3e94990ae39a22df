/** "Did you mean": the known name that the fewest slips of the hand turn into an unknown one. */

/** Beyond this a name is not typed by hand, and comparing would only cost time. */
const MAX_NAME_LENGTH = 64;

/** The candidate nearest to `name`, if any is near enough to be worth saying. The first of equals wins. */
export function closestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  const wanted = name.toLowerCase();
  // One slip in three letters; any two names of one or two letters are that near, so they must match but for case.
  let limit = Math.min(Math.floor(name.length / 3), 3);
  let best: string | undefined;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > limit) continue;
    const distance = editDistance(wanted, candidate.toLowerCase());
    if (distance === 0) return candidate;
    if (distance > limit) continue;
    best = candidate;
    limit = distance - 1;
  }
  return best;
}

/** Counts a letter added, dropped or changed, or two neighbours swapped, as one slip each. */
function editDistance(from: string, to: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 1; row <= from.length; row++) {
    const current = [row];
    for (let column = 1; column <= to.length; column++) {
      const changed = previous[column - 1] + (from[row - 1] === to[column - 1] ? 0 : 1);
      let cost = Math.min(changed, previous[column] + 1, current[column - 1] + 1);
      if (row > 1 && column > 1 && from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1]) {
        cost = Math.min(cost, twoBack[column - 2] + 1);
      }
      current.push(cost);
    }
    twoBack = previous;
    previous = current;
  }
  return previous[to.length];
}
