/** `_bz2`. */
import { newError, osErrorType, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { decodeBzip2 } from "./bzip2/decode.ts";
import { Bzip2Encoder } from "./bzip2/encode.ts";
import { CorruptData, type Decoding, type Input } from "./coders.ts";
import { Compressor, declareCompressor } from "./compressor.ts";
import { declareDecompressor, Decompressor } from "./decompressor.ts";

class BZ2Compressor extends Compressor {}
const compressorType = defineType("_bz2.BZ2Compressor", BZ2Compressor);

class BZ2Decompressor extends Decompressor {
  protected override afterFailure(): unknown {
    return valueError("Decompressor is unusable after a previous error");
  }

  protected *decode(input: Input): Decoding {
    try {
      yield* decodeBzip2(input);
    } catch (error) {
      throw error instanceof CorruptData ? newError(osErrorType, "Invalid data stream") : error;
    }
  }
}
const decompressorType = defineType("_bz2.BZ2Decompressor", BZ2Decompressor);

declareMembers(compressorType, (t) => {
  t.classMethod("__new__(cls, compresslevel: int32 = 9, /)", (_: Value, level: number) => {
    if (level < 1 || level > 9) throw valueError("compresslevel must be between 1 and 9");
    return new BZ2Compressor((sink) => new Bzip2Encoder(level, sink));
  });
  declareCompressor(t);
});

declareMembers(decompressorType, (t) => {
  t.classMethod("__new__(cls, /)", () => new BZ2Decompressor());
  declareDecompressor(t);
});

export default function fill(m: ModuleBuilder): void {
  m.types(compressorType, decompressorType);
}
