import { Arena } from "./arena.js";
import type { Task } from "./eliminate.js";
import type { Job } from "./plan.js";

export interface Assignment {
  job: number;
  task: Task;
}

/**
 * Deals out the tasks of a factorisation, earliest job first, which keeps few contributions alive at a time. The slices
 * of a front go out in order, so a slice that waits for a panel waits for a task that is already running.
 */
export class Schedule {
  /** Room for the contributions. */
  readonly arena = new Arena();
  private readonly jobs: Job[];
  private readonly bytesPerEntry: number;
  private readonly flops: number;
  private readonly states: {
    children: number[];
    waitingFor: number;
    started: number;
    finished: number;
    output: number;
  }[];
  private firstOpen = 0;
  private flopsDone = 0;
  private jobsDone = 0;

  constructor(jobs: Job[], bytesPerEntry: number) {
    this.jobs = jobs;
    this.bytesPerEntry = bytesPerEntry;
    this.flops = jobs.reduce((sum, job) => sum + job.flops, 0);
    this.states = jobs.map(() => ({ children: [], waitingFor: 0, started: 0, finished: 0, output: 0 }));
    jobs.forEach(({ parent }, job) => {
      if (parent >= 0) this.states[parent].waitingFor = this.states[parent].children.push(job);
    });
  }

  /** Share of the arithmetic that is done. */
  get progress(): number {
    return this.jobsDone === this.jobs.length ? 1 : this.flopsDone / this.flops;
  }

  /** Nothing, if every task left needs one that has not finished. */
  next(): Assignment | undefined {
    for (let job = this.firstOpen; job < this.jobs.length; job++) {
      const state = this.states[job];
      if (state.started === this.taskCount(job)) {
        if (job === this.firstOpen) this.firstOpen++;
        continue;
      }
      if (state.waitingFor > 0) continue;
      const { first, front, slices, contribution } = this.jobs[job];
      const s = state.started++;
      if (s === 0) state.output = this.arena.allocate(contribution * this.bytesPerEntry);
      const inputs = state.children.map((child) => this.states[child].output);
      return { job, task: { first, front, slice: slices && [slices[s], slices[s + 1]], inputs, output: state.output } };
    }
    return undefined;
  }

  finish({ job, task }: Assignment): void {
    const { flops, parent } = this.jobs[job];
    this.flopsDone += flops / this.taskCount(job);
    if (++this.states[job].finished < this.taskCount(job)) return;
    this.jobsDone++;
    for (const input of task.inputs) this.arena.free(input);
    if (parent >= 0) this.states[parent].waitingFor--;
  }

  private taskCount(job: number): number {
    return (this.jobs[job].slices?.length ?? 2) - 1;
  }
}
