import { type Remote, wrap } from "comlink";
import type { WorkerApi } from "../../workers/linalg.js";
import { PolderError } from "../common/errors.js";
import { allocateShared, canShareWork, startThread, type Thread } from "../platform/index.js";
import { SegmentPool } from "./sparse/store.js";
import { simdLevel } from "./wasm/workspace.js";
import { SCRIPT } from "./worker.generated.js";

export type Worker = Remote<WorkerApi>;

/** The workers of an engine, started at their first use, and the memory that they share. */
export class Team {
  /** 1 means that the calling thread does all the work. */
  readonly size: number;
  readonly sharedPool = new SegmentPool(allocateShared);
  readonly localPool = new SegmentPool((bytes) => new ArrayBuffer(bytes));
  private threads: Thread[] = [];
  private workers: Worker[] = [];
  private queue: Promise<unknown> = Promise.resolve();
  private users = 0;
  private closed = false;
  /** Ends the work in hand. */
  private fail: (error: Error) => void = () => {};

  constructor(size: number) {
    this.size = canShareWork() ? size : 1;
  }

  checkOpen(): void {
    if (this.closed) throw new PolderError("the engine is closed");
  }

  /** Lends out the workers, to one caller at a time: their tasks wait on each other, and must not be interleaved. */
  use<T>(work: (workers: Worker[]) => Promise<T>): Promise<T> {
    // When they are free the work starts at once, so that it overlaps with whatever the caller does next.
    const result = this.users++ === 0 ? this.run(work) : this.queue.then(() => this.run(work));
    this.queue = result.catch(() => {}).then(() => this.users--);
    return result;
  }

  async close(): Promise<void> {
    this.closed = true;
    this.fail(new PolderError("the engine was closed while it was at work"));
    this.sharedPool.close();
    this.localPool.close();
    await this.stop();
  }

  private async run<T>(work: (workers: Worker[]) => Promise<T>): Promise<T> {
    this.checkOpen();
    if (this.threads.length === 0) this.start();
    for (const thread of this.threads) thread.hold(true);
    try {
      return await new Promise<T>((resolve, reject) => {
        this.fail = reject;
        work(this.workers).then(resolve, reject);
      });
    } catch (error) {
      // Some may be waiting for a task that will never finish.
      await this.stop();
      throw error;
    } finally {
      this.fail = () => {};
      for (const thread of this.threads) thread.hold(false);
    }
  }

  private start(): void {
    // Settles the runtime's flags while this is still the only thread.
    simdLevel();
    this.threads = Array.from({ length: this.size }, () => startThread(SCRIPT, (error) => this.fail(error)));
    this.workers = this.threads.map((thread) => wrap<WorkerApi>(thread.endpoint));
  }

  private async stop(): Promise<void> {
    await Promise.all(this.threads.splice(0).map((thread) => thread.stop()));
  }
}
