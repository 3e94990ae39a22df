/** A small seeded source of choices: one seed always gives one program. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x2c1b_3c6d);
  }

  /** A counter, scrambled. */
  word(): number {
    this.state = (this.state + 0x9e37_79b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x85eb_ca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2_ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  }

  /** Both ends included. */
  between(low: number, high: number): number {
    return low + (this.word() % (high - low + 1));
  }

  chance(percent: number): boolean {
    return this.word() % 100 < percent;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.word() % items.length];
  }

  several<Item>(low: number, high: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: this.between(low, high) }, (_, index) => make(index));
  }

  /** Runs one of the choices, by weight. A choice that gives `undefined` does not apply, and another is tried. */
  choose<Result>(choices: readonly (readonly [weight: number, make: () => Result | undefined])[]): Result {
    const total = choices.reduce((sum, [weight]) => sum + weight, 0);
    for (;;) {
      let left = this.word() % total;
      let index = 0;
      while (left >= choices[index][0]) left -= choices[index++][0];
      const result = choices[index][1]();
      if (result !== undefined) return result;
    }
  }
}
