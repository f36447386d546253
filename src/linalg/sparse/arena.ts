/** Hands out ranges of an address space, lowest fit first. */
export class Arena {
  /** The highest address ever in use. */
  peak = 0;
  /** Ascending. */
  private readonly ranges: { start: number; end: number }[] = [];

  allocate(size: number): number {
    let start = 0;
    let index = 0;
    while (index < this.ranges.length && this.ranges[index].start - start < size) start = this.ranges[index++].end;
    if (size > 0) this.ranges.splice(index, 0, { start, end: start + size });
    this.peak = Math.max(this.peak, start + size);
    return start;
  }

  free(start: number): void {
    this.ranges.splice(
      this.ranges.findIndex((range) => range.start === start),
      1,
    );
  }
}
