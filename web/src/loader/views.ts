/** Buffer views that a plug-in, or an image of another format, may ask for before they have come. */
export class Views {
  readonly #views = new Map<number, ArrayBuffer>();
  #waiting: (() => void)[] = [];
  #hasEnded = false;

  add(views: { index: number; bytes: Uint8Array<ArrayBuffer> }[], areLast: boolean) {
    for (const { index, bytes } of views) this.#views.set(index, bytes.buffer);
    this.#hasEnded ||= areLast;
    for (const wake of this.#waiting.splice(0)) wake();
  }

  async at(index: number): Promise<ArrayBuffer> {
    while (!this.#views.has(index) && !this.#hasEnded) await this.#next();
    const view = this.#views.get(index);
    if (!view) throw new Error(`The file lacks buffer view ${String(index)}.`);
    return view;
  }

  /** Until all data that is not of meshes or textures has come, or the file has ended. */
  async end() {
    while (!this.#hasEnded) await this.#next();
  }

  #next(): Promise<void> {
    return new Promise((wake) => this.#waiting.push(wake));
  }
}
