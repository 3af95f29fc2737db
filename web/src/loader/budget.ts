export interface Claimant {
  readonly memoryWanted: number;
  allow(bytes: number): void;
}

/** Shares texture memory among assets: each gets what it wants, up to one limit for all. */
export class Budget {
  readonly #claimants = new Set<Claimant>();

  constructor(public bytes: number) {}

  add(claimant: Claimant) {
    this.#claimants.add(claimant);
    this.share();
  }

  remove(claimant: Claimant) {
    this.#claimants.delete(claimant);
    this.share();
  }

  share() {
    const wants = [...this.#claimants]
      .map(({ memoryWanted }) => memoryWanted)
      .sort((a, b) => a - b);
    let left = this.bytes;
    let limit = this.bytes;
    for (const [i, wanted] of wants.entries()) {
      const even = Math.floor(left / (wants.length - i));
      if (wanted > even) {
        limit = even;
        break;
      }
      left -= wanted;
    }
    for (const claimant of this.#claimants) claimant.allow(limit);
  }
}
