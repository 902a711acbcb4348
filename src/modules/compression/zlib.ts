/** `zlib`. */
import * as pako from "pako";
import { bytesOf, requireBytes } from "../../objects/buffer/buffer.ts";
import { concatenateBytes, emptyBytes, newBytes } from "../../objects/bytes/builder.ts";
import { isError, newError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type Int, PyObject, type Value } from "../../objects/model/object.ts";
import type { PyBytes } from "../../objects/model/values.ts";
import type { ModuleBuilder, TypeBuilder } from "../../objects/native/declare.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { adler32, combineAdler32, combineCrc32, crc32 } from "./checksums.ts";
import type { Decoding, Input } from "./coders.ts";
import { declareDecompressor, Decompressor, refusePickling } from "./decompressor.ts";
import { copyStream, deflate, Inflater, zlibError, zlibErrorType } from "./deflate.ts";

/** The release of zlib that pako follows. */
const ZLIB_VERSION = "1.3.2";
const DEFLATED = 8;
const DEFAULT_MEMORY_LEVEL = 8;
const PIECE = 1 << 17;

class Compress extends PyObject {
  constructor(readonly stream: pako.ZStream) {
    super();
  }
}
const compressType = defineType("zlib.Compress", Compress);

class Decompress extends PyObject {
  unusedData = emptyBytes;
  unconsumedTail = emptyBytes;

  constructor(readonly inflater: Inflater) {
    super();
  }

  decompress(data: Uint8Array, limit: number): PyBytes {
    const { inflater } = this;
    const wasAtEnd = inflater.isAtEnd;
    const output = wasAtEnd ? emptyBytes.data : inflater.inflate(data, limit);
    const rest = data.subarray(wasAtEnd ? 0 : data.length - inflater.stream.avail_in);
    if (inflater.isAtEnd) this.unusedData = newBytes(concatenateBytes([this.unusedData.data, rest]));
    this.unconsumedTail = inflater.isAtEnd ? emptyBytes : newBytes(rest.slice());
    return newBytes(output);
  }
}
const decompressType = defineType("zlib.Decompress", Decompress);

class ZlibDecompressor extends Decompressor {
  constructor(private readonly inflater: Inflater) {
    super();
  }

  protected *decode(input: Input): Decoding {
    for (;;) {
      const output = this.inflater.inflate(input.data.subarray(input.at), PIECE);
      input.at = input.data.length - this.inflater.stream.avail_in;
      yield output;
      if (this.inflater.isAtEnd) return;
      if (output.length < PIECE && input.available === 0) yield null;
    }
  }
}
const zlibDecompressorType = defineType("zlib._ZlibDecompressor", ZlibDecompressor);

function newDeflater(
  level: number,
  method: number,
  bits: number,
  memory: number,
  strategy: number,
): pako.ZStream | null {
  const stream = new pako.ZStream();
  // With the classic hash, the output is the same as zlib's, byte for byte.
  const status = pako.zlibDeflateInit2(stream, level, method, bits, memory, strategy as pako.Z_Strategy, true);
  return status === pako.Z_OK ? stream : null;
}

function newInflater(windowBits: number, dictionary: Value | undefined): Resumable<Inflater> {
  if (dictionary !== undefined && wait(bytesOf(dictionary)) === undefined) {
    throw typeError("zdict argument must support the buffer protocol");
  }
  const inflater = new Inflater(() => (dictionary === undefined ? undefined : barrier(() => requireBytes(dictionary))));
  if (inflater.start(windowBits) !== pako.Z_OK) throw valueError("Invalid initialization option");
  return inflater;
}

function declareCopying<T>(t: TypeBuilder, copy: (self: T) => Value): void {
  t.value("__new__", null);
  refusePickling(t);
  for (const signature of ["copy(self, /)", "__copy__(self, /)", "__deepcopy__(self, memo, /)"]) {
    t.method(signature, (self: T) => copy(self));
  }
}

declareMembers(compressType, (t) => {
  t.method("compress(self, data: buffer, /)", (self: Compress, data: Uint8Array) =>
    newBytes(deflate(self.stream, data, pako.Z_NO_FLUSH, "while compressing data")),
  );
  t.method("flush(self, mode: int32 = 4, /)", (self: Compress, mode: number) => {
    if (mode === pako.Z_NO_FLUSH) return emptyBytes;
    const output = deflate(self.stream, emptyBytes.data, mode, "while flushing");
    if (mode === pako.Z_FINISH) pako.zlibDeflateEnd(self.stream);
    return newBytes(output);
  });
  declareCopying(t, (self: Compress) => {
    if (!self.stream.state) throw valueError("Cannot copy flushed objects.");
    return new Compress(copyStream(self.stream));
  });
});

declareMembers(decompressType, (t) => {
  t.method(
    "decompress(self, data: buffer, /, max_length: size = 0)",
    (self: Decompress, data: Uint8Array, limit: number) => {
      if (limit < 0) throw valueError("max_length must be non-negative");
      return self.decompress(data, limit || Infinity);
    },
  );
  t.method("flush(self, length: size = 16384, /)", (self: Decompress, length: number) => {
    if (length <= 0) throw valueError("length must be greater than zero");
    try {
      const output = self.decompress(self.unconsumedTail.data, Infinity);
      if (self.inflater.isAtEnd) pako.zlibInflateEnd(self.inflater.stream);
      return output;
    } catch (error) {
      // As in CPython, only `decompress` reports a damaged stream.
      if (isError(error, zlibErrorType)) return emptyBytes;
      throw error;
    }
  });
  declareCopying(t, ({ inflater, unusedData, unconsumedTail }: Decompress) => {
    if (!inflater.stream.state) throw valueError("Inconsistent stream state");
    return Object.assign(new Decompress(copyStream(inflater)), { unusedData, unconsumedTail });
  });
  t.member("eof", (self: Decompress) => self.inflater.isAtEnd);
  t.member("unused_data", (self: Decompress) => self.unusedData);
  t.member("unconsumed_tail", (self: Decompress) => self.unconsumedTail);
});

declareMembers(zlibDecompressorType, (t) => {
  t.classMethod(
    "__new__(cls, wbits: int32 = 15, zdict=?)",
    (_: Value, bits: number, dictionary?: Value) => new ZlibDecompressor(wait(newInflater(bits, dictionary))),
  );
  declareDecompressor(t);
});

function declareChecksums(m: ModuleBuilder): void {
  const low = (value: Int): number => (typeof value === "number" ? value >>> 0 : Number(BigInt.asUintN(32, value)));
  m.function("crc32(data: buffer, value: int = 0, /)", (data: Uint8Array, start: Int) => crc32(data, low(start)));
  m.function("adler32(data: buffer, value: int = 1, /)", (data: Uint8Array, start: Int) => adler32(data, low(start)));
  m.function("crc32_combine(crc1: int, crc2: int, len2: size, /)", (first: Int, second: Int, length: number) =>
    combineCrc32(low(first), low(second), length),
  );
  m.function("adler32_combine(adler1: int, adler2: int, len2: size, /)", (first: Int, second: Int, length: number) =>
    length < 0 ? 0xffffffff : combineAdler32(low(first), low(second), length),
  );
}

export default function fill(m: ModuleBuilder): void {
  m.doc("Compression in the zlib, gzip and raw deflate formats.");
  m.types(zlibErrorType, zlibDecompressorType);
  m.values({ ZLIB_VERSION, ZLIB_RUNTIME_VERSION: ZLIB_VERSION, DEFLATED, MAX_WBITS: 15 });
  m.values({ DEF_BUF_SIZE: 16384, DEF_MEM_LEVEL: DEFAULT_MEMORY_LEVEL });
  m.values({ Z_NO_COMPRESSION: 0, Z_BEST_SPEED: 1, Z_BEST_COMPRESSION: 9, Z_DEFAULT_COMPRESSION: -1 });
  ["DEFAULT_STRATEGY", "FILTERED", "HUFFMAN_ONLY", "RLE", "FIXED"].forEach((name, i) => m.value(`Z_${name}`, i));
  ["NO_FLUSH", "PARTIAL_FLUSH", "SYNC_FLUSH", "FULL_FLUSH", "FINISH", "BLOCK", "TREES"].forEach((name, i) =>
    m.value(`Z_${name}`, i),
  );
  declareChecksums(m);
  m.function(
    "compress(data: buffer, /, level: int32 = -1, wbits: int32 = 15)",
    (data: Uint8Array, level: number, bits: number) => {
      const stream = newDeflater(level, DEFLATED, bits, DEFAULT_MEMORY_LEVEL, pako.Z_DEFAULT_STRATEGY);
      if (stream === null) throw newError(zlibErrorType, "Bad compression level");
      return newBytes(deflate(stream, data, pako.Z_FINISH, "while compressing data"));
    },
  );
  m.function(
    "decompress(data: buffer, /, wbits: int32 = 15, bufsize: size = 16384)",
    (data: Uint8Array, bits: number, size: number) => {
      if (size < 0) throw valueError("bufsize must be non-negative");
      const inflater = new Inflater(() => undefined);
      const status = inflater.start(bits);
      if (status !== pako.Z_OK) throw zlibError(inflater.stream, status, "while preparing to decompress data");
      const output = inflater.inflate(data, Infinity);
      if (!inflater.isAtEnd) throw zlibError(inflater.stream, pako.Z_BUF_ERROR, "while decompressing data");
      return newBytes(output);
    },
  );
  m.function(
    "compressobj(level: int32 = -1, method: int32 = 8, wbits: int32 = 15, memLevel: int32 = 8, strategy: int32 = 0, zdict: buffer = ?)",
    (level: number, method: number, bits: number, memory: number, strategy: number, dictionary?: Uint8Array) => {
      const stream = newDeflater(level, method, bits, memory, strategy);
      if (stream === null) throw valueError("Invalid initialization option");
      if (dictionary && pako.zlibDeflateSetDictionary(stream, dictionary) !== pako.Z_OK) {
        throw valueError("Invalid dictionary");
      }
      return new Compress(stream);
    },
  );
  m.function(
    "decompressobj(wbits: int32 = 15, zdict=?)",
    (bits: number, dictionary?: Value) => new Decompress(wait(newInflater(bits, dictionary))),
  );
}
