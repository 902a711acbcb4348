/**
 * What every compression format provides. Nothing here knows a Python object.
 *
 * A decoder is a generator that reads from an `Input`. It yields each piece of output, yields null when it can go no
 * further without more input, and returns at the end of the stream, leaving whatever follows unread.
 */

export type Decoding<T = void> = Generator<Uint8Array | null, T, void>;

export interface Encoder {
  write(data: Uint8Array): void;
  finish(): void;
}

/** Takes a piece of output, which it may keep. */
export type Sink = (data: Uint8Array) => void;

export class Input {
  data: Uint8Array = new Uint8Array(0);
  at = 0;
  /** How many bytes came before `data`. */
  private dropped = 0;

  get available(): number {
    return this.data.length - this.at;
  }

  get position(): number {
    return this.dropped + this.at;
  }

  add(more: Uint8Array): void {
    if (more.length === 0) return;
    const joined = new Uint8Array(this.available + more.length);
    joined.set(this.data.subarray(this.at));
    joined.set(more, this.available);
    this.dropped += this.at;
    this.data = joined;
    this.at = 0;
  }

  *peek(count: number): Decoding<Uint8Array> {
    while (this.available < count) yield null;
    return this.data.subarray(this.at, this.at + count);
  }

  *take(count: number): Decoding<Uint8Array> {
    const bytes = yield* this.peek(count);
    this.at += count;
    return bytes;
  }
}

export function viewOf(data: Uint8Array): DataView {
  return new DataView(data.buffer, data.byteOffset, data.length);
}

/** What a decoder throws when its input is not a sound stream. */
export class CorruptData {
  constructor(readonly reason = "Corrupt input data") {}
}
