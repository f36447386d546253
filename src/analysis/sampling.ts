/**
 * Up to `count` indices below `length`, both ends included. Golden-ratio steps spread them evenly over a list, and over
 * a grid stored row by row whatever its width.
 */
export function spread(length: number, count: number): number[] {
  if (length <= count) return Array.from({ length }, (_, i) => i);
  const inner = Array.from({ length: count - 2 }, (_, i) => Math.floor((((i + 1) * 0.618033988749895) % 1) * length));
  return [...new Set([0, length - 1, ...inner])].sort((a, b) => a - b);
}
