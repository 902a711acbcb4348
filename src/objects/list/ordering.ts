/**
 * A stable natural merge sort of positions, which asks only whether one key is less than another.
 *
 * Stretches that already rise or fall are taken as runs, and short ones are lengthened by binary insertion.
 * Runs wait on a stack, each more than twice as long as the next, so merges stay balanced. A merge in which one
 * side keeps winning searches ahead instead of stepping, so nearly sorted input takes nearly linear time.
 */
import { type Resumable, wait } from "../protocol/suspension.ts";

const LONGEST_INSERTION = 64;
/** Wins in a row after which a merge searches ahead. */
const STREAK = 7;

export abstract class Ordering<Key> {
  private readonly spare: number[] = [];

  constructor(
    protected readonly keys: readonly Key[],
    /** Positions in `keys`. */
    private readonly order: number[],
  ) {}

  /** Compares the keys at two positions. */
  protected abstract less(a: number, b: number): Resumable<boolean>;

  /** Sorts `order` from `first` up to `count`. */
  sort(first: number, count: number): Resumable<void> {
    let shortest = count - first;
    while (shortest >= LONGEST_INSERTION) shortest = (shortest + 1) >> 1;
    const starts: number[] = [];
    for (let start = first, end = first; start < count; start = end) {
      const sorted = wait(this.takeRun(start, count));
      end = Math.max(sorted, Math.min(start + shortest, count));
      wait(this.insert(start, sorted, end));
      while (starts.length > 0 && (end === count || start - starts[starts.length - 1] <= 2 * (end - start) - 2)) {
        const previous = starts.pop()!;
        wait(this.merge(previous, start, end));
        start = previous;
      }
      if (end < count) starts.push(start);
    }
  }

  /** Where the run from `start` ends. A falling one is turned round, and may then go on rising. */
  private takeRun(start: number, count: number): Resumable<number> {
    const { order } = this;
    let end = wait(this.riseFrom(start + 1, count));
    if (end === count || (end - start > 1 && wait(this.less(order[start], order[end - 1])))) return end;
    // Each group of equal keys is turned twice, and so keeps its order.
    let group = start;
    for (let isLower = true; end < count; isLower = ++end < count && wait(this.less(order[end], order[end - 1]))) {
      if (isLower) {
        this.turn(group, end);
        group = end;
      } else if (wait(this.less(order[end - 1], order[end]))) break;
    }
    this.turn(group, end);
    this.turn(start, end);
    return this.riseFrom(end, count);
  }

  private riseFrom(end: number, count: number): Resumable<number> {
    const { order } = this;
    while (end < count && !wait(this.less(order[end], order[end - 1]))) end++;
    return end;
  }

  private turn(start: number, end: number): void {
    const { order } = this;
    for (end--; start < end; start++, end--) {
      const first = order[start];
      order[start] = order[end];
      order[end] = first;
    }
  }

  private insert(start: number, sorted: number, end: number): Resumable<void> {
    const { order } = this;
    for (; sorted < end; sorted++) {
      const item = order[sorted];
      let low = start;
      for (let high = sorted; low < high;) {
        const middle = (low + high) >> 1;
        if (wait(this.less(item, order[middle]))) high = middle;
        else low = middle + 1;
      }
      for (let at = sorted; at > low; at--) order[at] = order[at - 1];
      order[low] = item;
    }
  }

  /** The end of the leading stretch of `run` that belongs before `item`, found in steps that double. */
  private searchAhead(run: number[], low: number, high: number, item: number, runWinsTies: boolean): Resumable<number> {
    for (let step = 1; low < high;) {
      const probe = step > 0 ? Math.min(low + step, high) - 1 : (low + high) >> 1;
      if (runWinsTies ? !wait(this.less(item, run[probe])) : wait(this.less(run[probe], item))) {
        low = probe + 1;
        step *= 2;
      } else {
        high = probe;
        step = 0;
      }
    }
    return low;
  }

  private merge(start: number, middle: number, end: number): Resumable<void> {
    const { order, spare } = this;
    let to = wait(this.searchAhead(order, start, middle, order[middle], true));
    const leftEnd = middle - to;
    for (let i = 0; i < leftEnd; i++) spare[i] = order[to + i];
    let left = 0;
    let right = middle;
    // `streak` counts up for the right side's wins, and down for the left's.
    for (let streak = 0; left < leftEnd && right < end;) {
      if (streak >= STREAK) {
        const stop = wait(this.searchAhead(order, right, end, spare[left], false));
        while (right < stop) order[to++] = order[right++];
        order[to++] = spare[left++];
        streak = 0;
      } else if (streak <= -STREAK) {
        const stop = wait(this.searchAhead(spare, left, leftEnd, order[right], true));
        while (left < stop) order[to++] = spare[left++];
        order[to++] = order[right++];
        streak = 0;
      } else if (wait(this.less(order[right], spare[left]))) {
        order[to++] = order[right++];
        streak = streak > 0 ? streak + 1 : 1;
      } else {
        order[to++] = spare[left++];
        streak = streak < 0 ? streak - 1 : -1;
      }
    }
    while (left < leftEnd) order[to++] = spare[left++];
  }
}
