/**
 * `memoryMb` for an interpreter that shares its heap. Only a census tells what it holds, and that takes as long as it
 * has objects, so one is taken only when the interpreter may have passed its limit: when the last count, and what the
 * heap has grown by in its turns since, come to more.
 *
 * Two things escape a census, and the heap's growth makes up for both.
 *   - Strings and long ints have no identity. `[text] * 1000` holds one, and a thousand equal results of
 *     `text.upper()` hold a thousand. New ones are believed as far as the heap has grown.
 *   - A closure or the engine may hold something. If the heap has grown far past the limit in this interpreter's turns
 *     while nothing else was at work, and stays so after a collection, that is proof enough.
 */
import type { MemoryVolume } from "../host/memory/memory-volume.ts";
import { bitLength } from "../objects/int/arithmetic.ts";
import { type Tally, takeCensus } from "../objects/lifetime/census.ts";
import type { HeapWatcher } from "../objects/lifetime/heap.ts";
import { declaredSize } from "../objects/lifetime/sizes.ts";
import type { PyObject } from "../objects/model/object.ts";
import { interpreterRoots } from "../vm/roots.ts";
import type { Heap } from "./platform.ts";

const MEGABYTE = 2 ** 20;
/** All of these are shares of the limit. Growth since the last census that is always allowed before the next. */
const STEP = 0.25;
/** The same for an interpreter that has been stopped, and still holds too much: enough for `del rows`. */
const SMALL_STEP = 0.02;
/** Past this, there is no waiting for a checkpoint. */
const URGENT = 1.5;
/** An interpreter that holds this much after a stop is not allowed even the small step. */
const CEILING = 1.9;
/** Garbage is taken off the growth when the engine collects it, which can be mistaken. So this much in all is counted. */
const MOST_UNCOUNTED = 8;

const SAMPLE_MS = 0.2;
/** A change in the heap between two turns that is smaller than this is nobody's work. */
const QUIET_BYTES = 128 * 1024;
/** The engine's young generation, whose garbage looks like growth until it is collected. */
const NURSERY_BYTES = 24 * MEGABYTE;
const REST_FACTOR = 3;
/** Where the heap cannot be seen, it is taken to grow about as fast as any program can make it. */
const BYTES_A_MS = 500_000;
const PIECES_A_LOOK = 16_384;
const LONG_TEXT = 4096;

class Count implements Tally {
  certain = 0;
  /** Of scalars that may be one another. */
  doubtful = 0;
  private readonly lengths = new Set<number>();

  constructor(private readonly most: number) {}

  object(object: PyObject | null, storage: number): boolean {
    return (this.certain += Math.max(storage, (object && declaredSize(object)) ?? 0)) > this.most;
  }

  scalar(value: string | number | bigint): void {
    if (typeof value === "number") return void (this.doubtful += (value | 0) === value ? 0 : 16);
    const bytes = 24 + (typeof value === "string" ? value.length : bitLength(value) >> 3);
    if (bytes < LONG_TEXT || this.lengths.has(bytes)) this.doubtful += bytes;
    else {
      this.lengths.add(bytes);
      this.certain += bytes;
    }
  }
}

export class MemoryMeter implements HeapWatcher {
  /** In bytes. */
  limit = Infinity;
  private held = 0;
  private certain = 0;
  private doubtful = 0;
  /** What it may hold past the limit, since a stop left it with that much. */
  private tolerated = 0;
  private wasStopped = false;
  /** `growth` at the last count that was made in a hurry. */
  private counted = 0;
  private sizeChecks = 0;
  /** The part of `doubtful` that is taken to be real. */
  private believed = 0;
  /** Since the last census: the heap's growth less its garbage, the same with it, and what the next collection may free. */
  private growth = 0;
  private allocated = 0;
  private young = 0;
  /** The least that the heap has grown by on this interpreter's account, and this turn's part of that. */
  private proven = 0;
  private provenThisTurn = 0;
  private collectionDue = 0;
  private heapBytes: number;
  /** The least that the rest of the heap has been seen to take. */
  private othersBytes = Infinity;
  private sampledAt = performance.now();
  private place: "python" | "host" | "outside" = "outside";

  constructor(
    private readonly heap: Heap | undefined,
    private readonly volume: MemoryVolume,
    private readonly outside: object[],
    /** `held` says nothing yet. */
    private isStale: boolean,
    private readonly exceed: () => never,
  ) {
    this.heapBytes = heap?.usedBytes() ?? 0;
  }

  /** What a function of the host's makes may be for Python to keep, but is no proof of that. */
  moveTo(place: MemoryMeter["place"]): void {
    if (place === this.place) return;
    this.sample(performance.now());
    this.place = place;
  }

  wantsCensus(now: number): boolean {
    if (now >= this.sampledAt + SAMPLE_MS) this.sample(now);
    if (this.proven > Math.max(URGENT * this.limit, this.limit + NURSERY_BYTES) && now >= this.collectionDue)
      this.collect(now);
    return this.isStale || this.growth > this.headroom() || this.allocated > MOST_UNCOUNTED * this.limit;
  }

  beforeAllocation(bytes: number): void {
    this.checkSize(bytes);
    const now = performance.now();
    // Within one native there is little garbage, and no later chance.
    if (this.provenThisTurn > CEILING * this.limit) this.collectionDue = 0;
    this.wantsCensus(bytes >= MEGABYTE ? Math.max(now, this.sampledAt + SAMPLE_MS) : now);
    const isUrgent =
      this.held + this.growth + bytes > URGENT * this.limit && this.growth + bytes > this.counted + STEP * this.limit;
    if (isUrgent) {
      // This count misses the variables of the running code, so the growth is not written off.
      this.counted = this.growth;
      if (this.count().certain + this.believed + bytes > this.limit) this.stop();
    }
    if (this.heap === undefined) this.growth += bytes;
  }

  checkSize(bytes: number): void {
    if (bytes > this.limit) this.stop();
    // A text that is joined from many pieces takes far more than its length.
    if (++this.sizeChecks % PIECES_A_LOOK === 0) this.beforeAllocation(0);
  }

  takeCensus(): void {
    this.sample(performance.now());
    const { certain, doubtful } = this.count();
    const added = doubtful - this.doubtful;
    const unexplained = Math.max(0, this.growth - Math.max(0, certain - this.certain));
    // Far more of them than was allocated shows that they are shared.
    const news = added > 0 && added < 2 * this.allocated ? Math.min(added, unexplained) : 0;
    let believed = Math.min(doubtful, this.believed + news);
    if (certain <= this.limit && certain + believed > Math.max(this.limit, this.tolerated) && this.heap !== undefined) {
      // The growth may have been garbage.
      this.heap.collect();
      this.sample(performance.now());
      believed = Math.max(0, Math.min(believed, this.heapBytes - this.othersBytes - certain));
    }
    Object.assign(this, {
      certain,
      doubtful,
      believed,
      held: certain + believed,
      growth: 0,
      counted: 0,
      allocated: 0,
      young: 0,
    });
    const { held, limit } = this;
    if (held <= limit) this.tolerated = 0;
    else if (this.wasStopped) this.tolerated = Math.min(held + SMALL_STEP * limit, CEILING * limit);
    this.isStale = this.wasStopped = false;
    if (held > Math.max(limit, this.tolerated)) this.stop();
  }

  private stop(): never {
    this.isStale = this.wasStopped = true;
    return this.exceed();
  }

  private headroom(): number {
    const { held, limit } = this;
    return held > limit ? SMALL_STEP * limit : Math.max(limit - held, STEP * limit);
  }

  private count(): Count {
    const { place } = this;
    const count = new Count(2 * this.limit);
    // The census makes garbage of its own.
    this.moveTo("outside");
    takeCensus(interpreterRoots([this.volume, ...this.outside]), count);
    count.certain += this.volume.usedBytes - this.volume.hostBytes;
    this.heapBytes = this.heap?.usedBytes() ?? 0;
    this.sampledAt = performance.now();
    this.place = place;
    return count;
  }

  private collect(now: number): void {
    this.heap!.collect();
    const end = performance.now();
    this.sample(end);
    this.provenThisTurn = Math.min(this.provenThisTurn, this.proven);
    this.collectionDue = end + REST_FACTOR * (end - now);
    if (this.proven <= (1 + STEP) * this.limit) return;
    // What the stopped code held is garbage now.
    this.proven = this.limit;
    this.provenThisTurn = 0;
    this.stop();
  }

  private sample(now: number): void {
    const used = this.heap?.usedBytes() ?? this.heapBytes + (now - this.sampledAt) * BYTES_A_MS;
    const change = used - this.heapBytes;
    this.heapBytes = used;
    this.othersBytes = Math.min(this.othersBytes, used - this.held);
    this.sampledAt = now;
    if (this.place === "python") {
      this.provenThisTurn += change;
      if (this.heap !== undefined) this.proven = Math.max(0, this.proven + change);
    } else {
      // Somebody else's growth may hide that this turn's was garbage.
      const doubt = Math.abs(change) < QUIET_BYTES ? 0 : Math.max(0, this.provenThisTurn);
      this.proven = Math.max(0, this.proven - Math.max(doubt, -change));
      this.provenThisTurn = 0;
    }
    if (this.place === "outside") {
      if (change < 0) this.young = 0;
    } else if (change >= 0) {
      this.growth += change;
      this.allocated += change;
      this.young += change;
    } else {
      this.growth -= Math.min(-change, this.young, NURSERY_BYTES, this.limit / 2);
      this.young = 0;
    }
  }
}
