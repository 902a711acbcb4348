/** The behaviour that `BZ2Compressor` and `LZMACompressor` share. */
import { concatenateBytes, newBytes } from "../../objects/bytes/builder.ts";
import { valueError } from "../../objects/model/errors.ts";
import { PyObject } from "../../objects/model/object.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { barrier, type Resumable } from "../../objects/protocol/suspension.ts";
import type { Encoder, Sink } from "./coders.ts";
import { refusePickling } from "./decompressor.ts";

export abstract class Compressor extends PyObject {
  readonly output: Uint8Array[] = [];
  /** Null once it has been flushed. */
  encoder: Encoder | null;

  constructor(createEncoder: (sink: Sink) => Resumable<Encoder>) {
    super();
    this.encoder = barrier(() => createEncoder((data) => this.output.push(data)));
  }
}

export function declareCompressor(t: TypeBuilder): void {
  refusePickling(t);
  t.method(
    "compress(self, data: buffer, /)",
    (self: Compressor, data: Uint8Array) => {
      if (self.encoder === null) throw valueError("Compressor has been flushed");
      self.encoder.write(data);
      return newBytes(concatenateBytes(self.output.splice(0)));
    },
    "Take data, and return whatever compressed data is ready.",
  );
  t.method(
    "flush(self, /)",
    (self: Compressor) => {
      if (self.encoder === null) throw valueError("Repeated call to flush()");
      self.encoder.finish();
      self.encoder = null;
      return newBytes(concatenateBytes(self.output.splice(0)));
    },
    "End the stream, and return the rest of the compressed data.",
  );
}
