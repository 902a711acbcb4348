/** The behaviour that `BZ2Decompressor`, `LZMADecompressor` and zlib's `_ZlibDecompressor` share. */
import { noteAllocation } from "../../objects/lifetime/heap.ts";
import { concatenateBytes, newBytes } from "../../objects/bytes/builder.ts";
import { eofErrorType, newError, typeError } from "../../objects/model/errors.ts";
import { PyObject, typeName, type Value } from "../../objects/model/object.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import "../../objects/buffer/buffer.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type Decoding, Input } from "./coders.ts";

const NOTHING: Uint8Array = new Uint8Array(0);

export abstract class Decompressor extends PyObject {
  readonly input = new Input();
  isAtEnd = false;
  needsInput = true;
  private decoding: Decoding | undefined = undefined;
  /** Output beyond what the last call asked for. */
  private surplus = NOTHING;
  private failure: unknown = undefined;

  protected abstract decode(input: Input): Decoding;

  /** What to raise when it is used again after an error. */
  protected afterFailure(error: unknown): unknown {
    return error;
  }

  /** Lets a format fetch what it needs for `data` first. */
  prepareFor(_data: Uint8Array): Resumable<void> {}

  decompress(data: Uint8Array, limit: number): Uint8Array {
    if (this.failure !== undefined) throw this.afterFailure(this.failure);
    this.input.add(data);
    const parts: Uint8Array[] = [];
    this.needsInput = false;
    for (let room = limit; !this.isAtEnd && !this.needsInput;) {
      const part = this.surplus.subarray(0, room);
      noteAllocation(part.length);
      parts.push(part);
      room -= part.length;
      this.surplus = this.surplus.subarray(part.length);
      if (this.surplus.length > 0) break;
      this.step();
    }
    return concatenateBytes(parts);
  }

  private step(): void {
    try {
      const step = (this.decoding ??= this.decode(this.input)).next();
      if (step.done) this.isAtEnd = true;
      else if (step.value === null) this.needsInput = true;
      else this.surplus = step.value;
    } catch (error) {
      throw (this.failure = error);
    }
  }
}

export function refusePickling(t: TypeBuilder): void {
  t.method("__reduce__(self, /)", (self: Value) => {
    throw typeError(`cannot pickle '${typeName(self)}' object`);
  });
}

export function declareDecompressor(t: TypeBuilder, endMessage = "End of stream already reached"): void {
  refusePickling(t);
  t.method(
    "decompress(self, /, data: buffer, max_length: size = -1)",
    (self: Decompressor, data: Uint8Array, limit: number) => {
      if (self.isAtEnd) throw newError(eofErrorType, endMessage);
      wait(self.prepareFor(data));
      return newBytes(self.decompress(data, limit < 0 ? Infinity : limit));
    },
    "Return the data that can be decompressed so far, up to max_length bytes if that is not negative.",
  );
  t.member("eof", (self: Decompressor) => self.isAtEnd);
  t.member("needs_input", (self: Decompressor) => self.needsInput);
  t.member("unused_data", ({ isAtEnd, input }: Decompressor) =>
    newBytes(isAtEnd ? input.data.slice(input.at) : NOTHING),
  );
}
