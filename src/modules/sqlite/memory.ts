/** The memory of SQLite's WebAssembly build. Views of it go stale whenever it grows, so none is kept. */
const PAGE = 1 << 16;
const [FIRST_PAGES, MOST_PAGES] = [128, 1 << 15];

export class Memory {
  readonly memory = new WebAssembly.Memory({ initial: FIRST_PAGES, maximum: MOST_PAGES });
  private all = new Uint8Array(this.memory.buffer);
  view = new DataView(this.memory.buffer);

  bytes(address: number, length: number): Uint8Array {
    return this.all.subarray(address, address + length);
  }

  /** The bytes of a C string. */
  terminated(address: number): Uint8Array {
    return this.all.subarray(address, this.all.indexOf(0, address));
  }

  word(address: number): number {
    return this.view.getInt32(address, true);
  }

  setWord(address: number, value: number): void {
    this.view.setInt32(address, value, true);
  }

  /** False if there is no room. */
  growTo(size: number): boolean {
    const pages = Math.min(MOST_PAGES, Math.ceil(Math.max(size, 1.25 * this.all.length) / PAGE));
    if (pages * PAGE < size) return false;
    try {
      this.memory.grow(pages - this.all.length / PAGE);
    } catch {
      return false;
    }
    this.all = new Uint8Array(this.memory.buffer);
    this.view = new DataView(this.memory.buffer);
    return true;
  }
}
