/**
 * A saved session, format 1. It is users' stored data: a later release may add fields and kinds of entry under a higher
 * number, but must go on reading this one. docs/sessions.md describes it, and tests/embed/saved has a sample.
 *
 *     8 bytes   89 "TAIPAN" 0A
 *     4 bytes   the format's number            (little-endian, as below)
 *     4 bytes   the length of the JSON
 *     JSON      a Saved, in UTF-8
 *     blobs     the bytes that the JSON refers to
 *     4 bytes   CRC-32 of all that
 *
 * What JSON lacks is written as an object with a "$": {"$": "bytes", "at": 0, "length": 3}.
 */
import { crc32 } from "../../modules/compression/checksums.ts";
import type { Conversions, Limits } from "../api.ts";
import { type LimitError, ResumeError } from "../errors.ts";
import type { ErrorDetails } from "../remote/error-details.ts";
import type { Operation } from "../remote/stand-ins.ts";
import type { Wire } from "../remote/wire.ts";
import type { RequestName } from "../requests.ts";

const MAGIC = [0x89, 0x54, 0x41, 0x49, 0x50, 0x41, 0x4e, 0x0a];
const FORMAT = 1;
const HEADER_BYTES = 16;

/** An object of the host's: a number if it crossed as a value, or a name if the options gave it. */
export type Target = number | string;

/** What the host answered. `thrown` is for a primitive, or for an error that came from Python. */
export type Outcome = { value: Wire } | { thrown: Wire } | { error: ErrorDetails };

/** What came from Python is not kept, only enough to know it again, and the numbers that its proxies were given. */
export interface Summary {
  digest: number;
  ids?: number[];
}

export type ClockName = "wall" | "monotonic" | "processor" | "files";

/** What Python did between two entries, without the host's having any say. The order of these does not matter. */
export interface Readings {
  /** Pairs: the step from the clock's previous value, and how many times the new one was read. */
  clocks?: Partial<Record<ClockName, number[]>>;
  random?: Uint8Array[];
  members?: [target: Target, operation: Operation, key: string | number | undefined, outcome: Outcome][];
  stdout?: [length: number, digest: number];
  stderr?: number;
}

/** When something came from outside while a thread could still run. Without one, every thread was waiting. */
export interface Position {
  /** How many turns of threads had begun since the previous entry. */
  turns: number;
  /** Only if it cut a turn short: how long Python had run since it last did anything that the journal knows of. */
  ms?: number;
}

export interface Request {
  kind: "request";
  id: number;
  name: RequestName | "addWheel";
  args: Wire;
  isAsync?: boolean;
  limits?: Limits;
  live?: boolean;
}

/** Something that the host did to a proxy. */
export interface Use {
  kind: "use";
  id: number;
  target: number;
  operation: Operation | "await";
  args: Wire;
}

export interface Settlement {
  kind: "settle";
  promise: number;
  outcome: Outcome;
}

export interface Stop {
  kind: "stop";
  /** Absent for a signal. */
  limit?: LimitError["limit"];
  /** Each variable of `__main__`, with its value in `marshal`'s format if that is plain data. */
  variables?: [name: string, value?: Uint8Array][];
}

export interface HostCall {
  kind: "call";
  target: Target;
  operation: Operation;
  args: Summary;
}

/** Between a call and its answer stands whatever the host asked of Python meanwhile. */
type Event =
  | Request
  | Use
  | Settlement
  | Stop
  | HostCall
  | { kind: "answer"; outcome: Outcome }
  /** `wait` is its place among the waits that have a deadline, oldest first. */
  | { kind: "timeout"; wait: number }
  | { kind: "switch" };

export type Entry = Event & { before?: Readings; at?: Position };

/** The options that a replay depends on. */
export interface Setup {
  files: [path: string, content: Uint8Array][];
  path: string[];
  env: [name: string, value: string][];
  convert: Conversions;
  limits: Limits;
  hashSeed: number;
}

export interface Saved {
  setup: Setup;
  entries: Entry[];
  /** What Python did after the last entry. */
  tail?: Readings;
  /** All threads were waiting, or some could run, or the host had not returned from this call. */
  end: "idle" | "busy" | HostCall;
  /** What had come from outside, and was waiting for its turn. */
  queue: (Request | Settlement)[];
  /** Of requests, uses and Python's promises, by their ids. */
  results: [id: number, summary: Summary][];
  /** The limits that each resumption gave, and how many entries there were by then. */
  limits: [entries: number, limits: Limits][];
  /** The names of the modules that the host gave. */
  modules: string[];
  /** Each mounted file that Python opened. */
  mounted: [path: string, digest: number][];
  lastId: number;
  /** How long Python has run in all. */
  ranMs: number;
}

type Tagged = { $: "bytes"; at: number; length: number } | { $: "bigint" | "number" | "undefined"; text: string };

export function writeSaved(saved: Saved): Uint8Array {
  const blobs: Uint8Array[] = [];
  let blobBytes = 0;
  function tagged(this: unknown, _key: string, value: unknown): unknown {
    if (value instanceof Uint8Array) {
      blobs.push(value);
      blobBytes += value.length;
      return { $: "bytes", at: blobBytes - value.length, length: value.length };
    }
    if (typeof value === "bigint") return { $: "bigint", text: String(value) };
    if (Object.is(value, -0)) return { $: "number", text: "-0" };
    if (typeof value === "number" && !Number.isFinite(value)) return { $: "number", text: String(value) };
    return value === undefined && Array.isArray(this) ? { $: "undefined" } : value;
  }
  const json = new TextEncoder().encode(JSON.stringify(saved, tagged));
  const bytes = new Uint8Array(HEADER_BYTES + json.length + blobBytes + 4);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(8, FORMAT, true);
  view.setUint32(12, json.length, true);
  let at = HEADER_BYTES;
  for (const part of [json, ...blobs]) {
    bytes.set(part, at);
    at += part.length;
  }
  view.setUint32(at, crc32(bytes.subarray(0, at)) >>> 0, true);
  return bytes;
}

export function readSaved(bytes: Uint8Array): Saved {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const end = bytes.length - 4;
  if (MAGIC.some((byte, i) => i < bytes.length && bytes[i] !== byte))
    throw new ResumeError("damaged", "these bytes are not a saved session");
  if (end < HEADER_BYTES || view.getUint32(end, true) !== crc32(bytes.subarray(0, end)) >>> 0)
    throw new ResumeError("damaged", "the saved session is damaged or cut short: its checksum is wrong");
  const format = view.getUint32(8, true);
  if (format !== FORMAT)
    throw new ResumeError("newer", `the saved session has format ${format}, and this Taipan reads up to ${FORMAT}`);
  const blobsAt = HEADER_BYTES + view.getUint32(12, true);
  const untagged = (_key: string, value: unknown): unknown => {
    if (typeof value !== "object" || value === null || !("$" in value)) return value;
    const tag = value as Tagged;
    if (tag.$ === "bytes") return new Uint8Array(bytes.subarray(blobsAt + tag.at, blobsAt + tag.at + tag.length));
    return tag.$ === "bigint" ? BigInt(tag.text) : tag.$ === "number" ? Number(tag.text) : undefined;
  };
  try {
    const saved = JSON.parse(new TextDecoder().decode(bytes.subarray(HEADER_BYTES, blobsAt)), untagged) as Saved;
    const { setup, entries, queue, results, limits, modules, mounted } = saved;
    if ([setup.files, setup.path, setup.env, entries, queue, results, limits, modules, mounted].every(Array.isArray))
      return saved;
  } catch {
    // It is reported below.
  }
  throw new ResumeError("damaged", "the saved session is damaged: it holds no journal");
}
