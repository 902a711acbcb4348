/** The latest bytes of a stream, which matches refer back to. It grows only as the stream does. */
export class Window {
  data = new Uint8Array(0);
  end = 0;
  /** How many bytes of the stream come before `data`. */
  dropped = 0;

  constructor(readonly reach: number) {}

  /** Makes room for `count` more bytes, keeping `reach` bytes before the last `unread` ones. */
  reserve(count: number, unread = 0): void {
    if (this.end + count <= this.data.length) return;
    const kept = Math.min(this.end, this.reach + unread);
    const wanted = kept + count + (kept < this.reach ? kept : kept >>> 1);
    if (kept + count + (kept >>> 2) <= this.data.length) this.data.copyWithin(0, this.end - kept, this.end);
    else {
      const grown = new Uint8Array(wanted);
      grown.set(this.data.subarray(this.end - kept, this.end));
      this.data = grown;
    }
    this.dropped += this.end - kept;
    this.end = kept;
  }

  append(bytes: Uint8Array, unread = 0): void {
    this.reserve(bytes.length, unread);
    this.data.set(bytes, this.end);
    this.end += bytes.length;
  }
}
