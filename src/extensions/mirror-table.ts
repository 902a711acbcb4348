import type { Value } from "../objects/model/object.ts";

const MOST_RECENT = 8;

/** A map whose newest few entries are in a list. Most last for one call, and would keep a Map rebuilding itself. */
export class MirrorTable<T> {
  private readonly lasting = new Map<Value, T>();
  private readonly keys: Value[] = new Array<Value>(MOST_RECENT).fill(null);
  private readonly entries = new Array<T | undefined>(MOST_RECENT).fill(undefined);
  private count = 0;

  get(key: Value): T | undefined {
    for (let i = 0; i < this.count; i++) if (this.keys[i] === key) return this.entries[i];
    return this.lasting.get(key);
  }

  /** The key must be absent. */
  add(key: Value, entry: T): void {
    if (this.count === MOST_RECENT) {
      for (let i = 0; i < MOST_RECENT; i++) this.lasting.set(this.keys[i], this.entries[i]!);
      this.keys.fill(null);
      this.entries.fill(undefined);
      this.count = 0;
    }
    this.keys[this.count] = key;
    this.entries[this.count++] = entry;
  }

  /** Does nothing unless the key has this very entry. */
  remove(key: Value, entry: T): void {
    for (let i = 0; i < this.count; i++) {
      if (this.entries[i] !== entry) continue;
      const last = --this.count;
      this.keys[i] = this.keys[last];
      this.entries[i] = this.entries[last];
      this.keys[last] = null;
      this.entries[last] = undefined;
      return;
    }
    if (this.lasting.get(key) === entry) this.lasting.delete(key);
  }
}
