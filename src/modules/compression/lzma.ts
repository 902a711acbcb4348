/** `_lzma`. */
import { newBytes } from "../../objects/bytes/builder.ts";
import { defineException, exceptionType, newError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { CorruptData, type Decoding, type Encoder, type Input, type Sink } from "./coders.ts";
import { Compressor, declareCompressor } from "./compressor.ts";
import { declareDecompressor, Decompressor } from "./decompressor.ts";
import { aloneEncoder, decodeAlone, decodeXz, XZ_SIGNATURE, XzEncoder } from "./lzma/containers.ts";
import * as specs from "./lzma/filter-specs.ts";
import * as chain from "./lzma/filters.ts";
import type { Filter } from "./lzma/filters.ts";
import { CHECKS, isCheckSupported } from "./lzma/integrity.ts";

const FORMATS = { AUTO: 0, XZ: 1, ALONE: 2, RAW: 3 };
const CHECK_UNKNOWN = 16;

const lzmaErrorType = defineException("_lzma.LZMAError", exceptionType);

function toLzmaError(thrown: unknown): unknown {
  return thrown instanceof CorruptData ? newError(lzmaErrorType, thrown.reason) : thrown;
}

function reporting<T>(action: () => Resumable<T>): Resumable<T> {
  try {
    return wait(action());
  } catch (thrown) {
    throw toLzmaError(thrown);
  }
}

class LZMACompressor extends Compressor {}
const compressorType = defineType("_lzma.LZMACompressor", LZMACompressor);

class LZMADecompressor extends Decompressor {
  check: number;

  constructor(
    private readonly format: number,
    private readonly memoryLimit: number,
    private readonly filters: Filter[],
  ) {
    super();
    this.check = format === FORMATS.AUTO || format === FORMATS.XZ ? CHECK_UNKNOWN : CHECKS.NONE;
  }

  protected *decode(input: Input): Decoding {
    const { format, memoryLimit } = this;
    const isGuessed = format === FORMATS.AUTO;
    try {
      if (format === FORMATS.RAW) return yield* chain.decodeChain(input, this.filters, memoryLimit);
      if (isGuessed ? (yield* input.peek(1))[0] === XZ_SIGNATURE[0] : format === FORMATS.XZ) {
        return yield* decodeXz(input, memoryLimit, (check) => (this.check = check));
      }
      this.check = CHECKS.NONE;
      yield* decodeAlone(input, memoryLimit, isGuessed);
    } catch (thrown) {
      throw toLzmaError(thrown);
    }
  }
}
const decompressorType = defineType("_lzma.LZMADecompressor", LZMADecompressor);

function presetChain(given: Value, format: number): Resumable<Filter[]> {
  const preset = given === null ? specs.DEFAULT_PRESET : (wait(specs.toUnsigned(given, 32)) as number);
  const options = chain.presetOptions(preset);
  if (options !== undefined) return [{ kind: format === FORMATS.ALONE ? "lzma1" : "lzma2", ...options }];
  throw new CorruptData(format === FORMATS.ALONE ? `Invalid compression preset: ${preset}` : chain.UNSUPPORTED_OPTIONS);
}

function newEncoder(format: number, check: number, preset: Value, given: Value, sink: Sink): Resumable<Encoder> {
  if (format !== FORMATS.XZ && check !== -1 && check !== CHECKS.NONE) {
    throw new CorruptData("Integrity checks are only supported by FORMAT_XZ");
  }
  if (preset !== null && given !== null) throw valueError("Cannot specify both preset and filter chain");
  if (format < FORMATS.XZ || format > FORMATS.RAW) throw valueError(`Invalid container format: ${format}`);
  if (format === FORMATS.RAW && given === null) throw valueError("Must specify filters for FORMAT_RAW");
  const filters = given === null ? wait(presetChain(preset, format)) : wait(specs.toChain(given));
  if (format === FORMATS.XZ) return new XzEncoder(filters, check === -1 ? CHECKS.CRC64 : check, sink);
  if (format === FORMATS.RAW) return chain.chainEncoder(filters, sink);
  if (filters[0].kind === "lzma1") return aloneEncoder(filters[0], sink);
  throw valueError("Invalid filter chain for FORMAT_ALONE - must be a single LZMA1 filter");
}

declareMembers(compressorType, (t) => {
  t.classMethod(
    "__new__(cls, format: int32 = 1, check: int32 = -1, preset=None, filters=None)",
    (_: Value, format: number, check: number, preset: Value, filters: Value) =>
      reporting(() => new LZMACompressor((sink) => newEncoder(format, check, preset, filters, sink))),
  );
  declareCompressor(t);
});

declareMembers(decompressorType, (t) => {
  t.classMethod(
    "__new__(cls, format: int32 = 0, memlimit=None, filters=None)",
    (_: Value, format: number, limit: Value, filters: Value) => {
      const isRaw = format === FORMATS.RAW;
      if (isRaw && limit !== null) throw valueError("Cannot specify memory limit with FORMAT_RAW");
      const memoryLimit = limit === null ? Infinity : Number(wait(specs.toUnsigned(limit, 64)));
      if (isRaw && filters === null) throw valueError("Must specify filters for FORMAT_RAW");
      if (!isRaw && filters !== null) throw valueError("Cannot specify filters except with FORMAT_RAW");
      if (format < FORMATS.AUTO || format > FORMATS.RAW) throw valueError(`Invalid container format: ${format}`);
      return new LZMADecompressor(format, memoryLimit, isRaw ? wait(reporting(() => specs.toChain(filters))) : []);
    },
  );
  declareDecompressor(t, "Already at end of stream");
  t.member("check", (self: LZMADecompressor) => self.check);
});

export default function fill(m: ModuleBuilder): void {
  const constants: Record<string, Record<string, Value>> = {
    FORMAT: FORMATS,
    CHECK: { ...CHECKS, ID_MAX: CHECK_UNKNOWN - 1, UNKNOWN: CHECK_UNKNOWN },
    FILTER: { DELTA: chain.DELTA_ID, X86: 4, POWERPC: 5, IA64: 6, ARM: 7, ARMTHUMB: 8, SPARC: 9 },
    MF: specs.MATCH_FINDERS,
    MODE: specs.MODES,
    PRESET: { DEFAULT: specs.DEFAULT_PRESET, EXTREME: chain.PRESET_EXTREME },
  };
  for (const prefix in constants)
    for (const name in constants[prefix]) m.value(`${prefix}_${name}`, constants[prefix][name]);
  m.values({ FILTER_LZMA1: chain.LZMA1_ID, FILTER_LZMA2: chain.LZMA2_ID });
  m.types(compressorType, decompressorType, lzmaErrorType);
  m.function("is_check_supported(check_id: int32, /)", isCheckSupported);
  m.function("_encode_filter_properties(filter, /)", (spec: Value) =>
    reporting(() => newBytes(Uint8Array.from(chain.encodeProperties(wait(specs.toFilter(spec)))))),
  );
  m.function("_decode_filter_properties(filter_id, encoded_props: buffer, /)", (given: Value, data: Uint8Array) => {
    const id = wait(specs.toUnsigned(given, 64));
    return reporting(() => specs.fromFilter(id, chain.decodeProperties(id, data)));
  });
}
