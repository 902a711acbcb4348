/** Driving pako, which is zlib's own interface in JavaScript. */
import * as pako from "pako";
import { noteAllocation } from "../../objects/lifetime/heap.ts";
import { concatenateBytes } from "../../objects/bytes/builder.ts";
import { defineException, exceptionType, newError, type PyException } from "../../objects/model/errors.ts";

export const zlibErrorType = defineException("zlib.error", exceptionType);

const NOTHING = new Uint8Array(0);
/** Output lands here first, since most calls make little or none. */
const scratch = new Uint8Array(1 << 18);

const USUAL_MESSAGES: Record<number, string> = {
  [pako.Z_BUF_ERROR]: "incomplete or truncated stream",
  [pako.Z_STREAM_ERROR]: "inconsistent stream state",
  [pako.Z_DATA_ERROR]: "invalid input data",
};

export function zlibError(stream: pako.ZStream, status: number, when: string): PyException {
  const reason = (status === pako.Z_DATA_ERROR && stream.msg) || USUAL_MESSAGES[status];
  return newError(zlibErrorType, `Error ${status} ${when}${reason ? `: ${reason}` : ""}`);
}

function run(
  stream: pako.ZStream,
  data: Uint8Array,
  limit: number,
  step: () => number,
): { output: Uint8Array; status: number } {
  const parts: Uint8Array[] = [];
  let status: number;
  stream.input = data;
  stream.next_in = 0;
  stream.avail_in = data.length;
  stream.output = scratch;
  do {
    stream.next_out = 0;
    stream.avail_out = Math.min(limit, scratch.length);
    status = step();
    noteAllocation(stream.next_out);
    parts.push(scratch.slice(0, stream.next_out));
    limit -= stream.next_out;
  } while (stream.avail_out === 0 && limit > 0 && (status === pako.Z_OK || status === pako.Z_BUF_ERROR));
  stream.input = stream.output = NOTHING;
  return { output: parts.length === 1 ? parts[0] : concatenateBytes(parts), status };
}

export function deflate(stream: pako.ZStream, data: Uint8Array, flush: number, when: string): Uint8Array {
  const { output, status } = run(stream, data, Infinity, () => pako.zlibDeflate(stream, flush as pako.Z_FlushMode));
  if (status === pako.Z_STREAM_ERROR) throw zlibError(stream, status, when);
  return output;
}

export class Inflater {
  stream = new pako.ZStream();
  isAtEnd = false;

  constructor(readonly dictionary: () => Uint8Array | undefined) {}

  /** Gives zlib's status. */
  start(windowBits: number): number {
    const status = pako.zlibInflateInit2(this.stream, windowBits);
    if (status === pako.Z_OK && windowBits < 0) this.useDictionary();
    return status;
  }

  /** Leaves `stream.avail_in` bytes of `data` unread. */
  inflate(data: Uint8Array, limit: number, when = "while decompressing data"): Uint8Array {
    const { stream } = this;
    const { output, status } = run(stream, data, limit, () => {
      const first = pako.zlibInflate(stream, pako.Z_SYNC_FLUSH);
      return first === pako.Z_NEED_DICT && this.useDictionary() ? pako.zlibInflate(stream, pako.Z_SYNC_FLUSH) : first;
    });
    if (status === pako.Z_STREAM_END) this.isAtEnd = true;
    else if (status !== pako.Z_OK && status !== pako.Z_BUF_ERROR) throw zlibError(stream, status, when);
    return output;
  }

  private useDictionary(): boolean {
    const dictionary = this.dictionary();
    if (dictionary === undefined) return false;
    const status = pako.zlibInflateSetDictionary(this.stream, dictionary);
    if (status !== pako.Z_OK) throw zlibError(this.stream, status, "while setting zdict");
    return true;
  }
}

/** pako has no `deflateCopy` or `inflateCopy`, but its state is plain data. */
export function copyStream<T>(original: T, copies = new Map<unknown, unknown>()): T {
  if (typeof original !== "object" || original === null || original === (NOTHING as unknown)) return original;
  if (copies.has(original)) return copies.get(original) as T;
  const isArray = ArrayBuffer.isView(original) || Array.isArray(original);
  const copy = isArray ? (original as unknown as Uint8Array).slice() : Object.create(Object.getPrototypeOf(original));
  copies.set(original, copy);
  if (!isArray) for (const [key, value] of Object.entries(original)) copy[key] = copyStream(value, copies);
  return copy as T;
}
