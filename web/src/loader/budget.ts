export interface Claimant {
  readonly memoryWanted: number;
  /** It has stopped, and so cannot give up any of that. */
  readonly isFixed: boolean;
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
    const wants: number[] = [];
    let left = this.bytes;
    for (const { memoryWanted, isFixed } of this.#claimants) {
      if (isFixed) left = Math.max(0, left - memoryWanted);
      else wants.push(memoryWanted);
    }
    wants.sort((a, b) => a - b);
    let limit = left;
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
