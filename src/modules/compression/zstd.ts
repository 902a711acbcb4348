/** `_zstd`: Zstandard at any level. The library's build has no dictionaries and no other parameters. */
import { BytesBuilder, concatenateBytes, newBytes } from "../../objects/bytes/builder.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import * as errors from "../../objects/model/errors.ts";
import { notImplementedError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, typeName, type Value } from "../../objects/model/object.ts";
import { fromBigInt, newTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { CorruptData, type Decoding, Input } from "./coders.ts";
import { declareDecompressor, Decompressor, refusePickling } from "./decompressor.ts";
import { decodeZstd, mayStartFrame, readBlocks, readHeader } from "./zstd/frames.ts";
import { LARGEST_BLOCK, loadLibrary, ZstdStream } from "./zstd/library.ts";

const MODES = { CONTINUE: 0, FLUSH_BLOCK: 1, FLUSH_FRAME: 2 };
const [LOWEST_LEVEL, USUAL_LEVEL, HIGHEST_LEVEL] = [-(1 << 17), 3, 22];
const LEVEL_PARAMETER = 100;
/** By the number of the first in each run. */
const PARAMETERS = {
  [LEVEL_PARAMETER]: "compressionLevel windowLog hashLog chainLog searchLog minMatch targetLength strategy",
  160: "enableLongDistanceMatching ldmHashLog ldmMinMatch ldmBucketSizeLog ldmHashRateLog",
  200: "contentSizeFlag checksumFlag dictIDFlag",
  400: "nbWorkers jobSize overlapLog",
};
const STRATEGIES = "fast dfast greedy lazy lazy2 btlazy2 btopt btultra btultra2";

const zstdErrorType = errors.defineException("compression.zstd.ZstdError", errors.exceptionType);

function toZstdError(thrown: unknown, doing: string): unknown {
  return thrown instanceof CorruptData
    ? errors.newError(zstdErrorType, `Unable to ${doing}: ${thrown.reason}`)
    : thrown;
}

function unsupported(what = "dictionaries"): never {
  throw notImplementedError(`Taipan does not support Zstandard ${what}`);
}

class ZstdCompressor extends PyObject {
  lastMode = MODES.FLUSH_FRAME;
  private stream: ZstdStream | undefined = undefined;
  /** The library ends a block at every call, so input waits here until it fills one. */
  private pending = new BytesBuilder();

  constructor(private readonly level: number) {
    super();
  }

  compress(data: Uint8Array, mode: number): Value {
    const stream = (this.stream ??= new ZstdStream(this.level));
    const parts: Uint8Array[] = [];
    const endBlock = (): void => {
      parts.push(stream.pass("compressChunk", this.pending.finish()));
      this.pending = new BytesBuilder();
    };
    try {
      for (let at = 0; at < data.length;) {
        this.pending.add(data.subarray(at, (at += LARGEST_BLOCK - this.pending.length)));
        if (this.pending.length === LARGEST_BLOCK) endBlock();
      }
      if (mode !== MODES.CONTINUE && this.pending.length > 0) endBlock();
      if (mode === MODES.FLUSH_FRAME) {
        parts.push(stream.pass("compressEnd", new Uint8Array(0)));
        stream.free();
        this.stream = undefined;
      }
    } catch (thrown) {
      throw toZstdError(thrown, "compress Zstandard data");
    }
    this.lastMode = mode;
    return newBytes(concatenateBytes(parts));
  }
}
const compressorType = defineType("compression.zstd.ZstdCompressor", ZstdCompressor);

class ZstdDecompressor extends Decompressor {
  override prepareFor(data: Uint8Array): Resumable<void> {
    if (this.input.data.length === 0 && mayStartFrame(data)) wait(loadLibrary());
  }

  protected *decode(input: Input): Decoding {
    try {
      yield* decodeZstd(input);
    } catch (thrown) {
      throw toZstdError(thrown, "decompress Zstandard data");
    }
  }
}
const decompressorType = defineType("compression.zstd.ZstdDecompressor", ZstdDecompressor);
const dictionaryType = defineType("compression.zstd.ZstdDict", class extends PyObject {});

function toOptions(options: Value, dictionary: Value): PyDict {
  if (dictionary !== null) unsupported();
  if (options === null || options instanceof PyDict) return options ?? new PyDict();
  throw typeError(`argument 'options' must be dict, not ${typeName(options)}`);
}

function toLevel(given: Value, options: Value, dictionary: Value): Resumable<number> {
  if (given !== null && options !== null) throw typeError("Only one of level or options should be used.");
  const parameters = toOptions(options, dictionary);
  if (parameters.keys().some((key) => intValue(key) !== LEVEL_PARAMETER))
    unsupported("parameters other than the level");
  const level = wait(toSize(given ?? parameters.get(LEVEL_PARAMETER) ?? USUAL_LEVEL));
  if (level >= LOWEST_LEVEL && level <= HIGHEST_LEVEL) return level;
  throw valueError(`illegal compression level ${level}; the valid range is [${LOWEST_LEVEL}, ${HIGHEST_LEVEL}]`);
}

declareMembers(compressorType, (t) => {
  t.classMethod(
    "__new__(cls, level=None, options=None, zstd_dict=None)",
    (_: Value, given: Value, options: Value, dictionary: Value) => {
      const level = wait(toLevel(given, options, dictionary));
      wait(loadLibrary());
      return new ZstdCompressor(level);
    },
  );
  refusePickling(t);
  for (const [name, mode] of Object.entries(MODES)) t.value(name, mode);
  t.member("last_mode", (self: ZstdCompressor) => self.lastMode);
  t.method(
    "compress(self, /, data: buffer, mode: int32 = 0)",
    (self: ZstdCompressor, data: Uint8Array, mode: number) => {
      if (!Object.values(MODES).includes(mode)) throw valueError("mode must be CONTINUE, FLUSH_BLOCK or FLUSH_FRAME");
      return self.compress(data, mode);
    },
  );
  t.method("flush(self, /, mode: int32 = 2)", (self: ZstdCompressor, mode: number) => {
    if (mode !== MODES.FLUSH_BLOCK && mode !== MODES.FLUSH_FRAME)
      throw valueError("mode must be FLUSH_BLOCK or FLUSH_FRAME");
    return self.compress(new Uint8Array(0), mode);
  });
  t.method("set_pledged_input_size(self, size, /)", () => unsupported("pledged sizes"));
});

declareMembers(decompressorType, (t) => {
  t.classMethod("__new__(cls, zstd_dict=None, options=None)", (_: Value, dictionary: Value, options: Value) => {
    if (toOptions(options, dictionary).size > 0) unsupported("parameters other than the level");
    return new ZstdDecompressor();
  });
  declareDecompressor(t, "Already at the end of a Zstandard frame.");
});

declareMembers(dictionaryType, (t) =>
  t.classMethod("__new__(cls, dict_content, /, *, is_raw=False)", () => unsupported()),
);

/** Reads from data that must hold all that is needed. */
function examine<T>(data: Uint8Array, read: (input: Input) => Decoding<T>): T {
  const input = new Input();
  input.data = data;
  try {
    for (const steps = read(input); ;) {
      const step = steps.next();
      if (step.done) return step.value;
      if (step.value === null) throw new CorruptData("the data ends too soon");
    }
  } catch (thrown) {
    throw toZstdError(thrown, "read a Zstandard frame");
  }
}

function* measureFrame(input: Input): Decoding<number> {
  const header = yield* readHeader(input);
  if (header !== null) yield* readBlocks(input, header);
  return input.position;
}

export default function fill(m: ModuleBuilder): void {
  m.types(compressorType, decompressorType, dictionaryType, zstdErrorType);
  m.values({ zstd_version: "1.5.7", zstd_version_number: 10507, ZSTD_d_windowLogMax: 100 });
  m.values({ ZSTD_CLEVEL_DEFAULT: USUAL_LEVEL, ZSTD_DStreamOutSize: LARGEST_BLOCK });
  for (const [first, names] of Object.entries(PARAMETERS)) {
    names.split(" ").forEach((name, i) => m.value(`ZSTD_c_${name}`, Number(first) + i));
  }
  STRATEGIES.split(" ").forEach((name, i) => m.value(`ZSTD_${name}`, i + 1));
  m.function("get_frame_size(frame_buffer: buffer)", (data: Uint8Array) => examine(data, measureFrame));
  m.function("get_frame_info(frame_buffer: buffer)", (data: Uint8Array) => {
    const { contentSize = 0n, dictionaryId = 0 } = examine(data, readHeader) ?? {};
    return newTuple([contentSize === null ? null : fromBigInt(contentSize), dictionaryId]);
  });
  m.function("get_param_bounds(parameter: int32, is_compress: bool)", (parameter: number, compresses: boolean) =>
    compresses && parameter === LEVEL_PARAMETER
      ? newTuple([LOWEST_LEVEL, HIGHEST_LEVEL])
      : unsupported("parameters other than the level"),
  );
  // CPython needs the types only to tell which kind of parameter it has been given.
  m.function("set_parameter_types(c_parameter_type: type, d_parameter_type: type)", () => null);
  for (const name of ["train_dict", "finalize_dict"]) m.function(`${name}(*args)`, () => unsupported());
}
