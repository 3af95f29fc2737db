type Task = () => void | Promise<void>;

/** Runs tasks one at a time. A task takes the place of one that still waits under its key. */
export class Queue {
  readonly #waiting = new Map<object, Task>();
  #isRunning = false;

  /** `pause` comes before each task. */
  constructor(readonly pause: () => Promise<void> = () => Promise.resolve()) {}

  /** The task must not fail. */
  add(key: object, task: Task) {
    this.#waiting.set(key, task);
    if (!this.#isRunning) void this.#run();
  }

  cancel(key: object) {
    this.#waiting.delete(key);
  }

  async #run() {
    this.#isRunning = true;
    for (const key of this.#waiting.keys()) {
      await this.pause();
      const task = this.#waiting.get(key);
      this.#waiting.delete(key);
      await task?.();
    }
    this.#isRunning = false;
  }
}
