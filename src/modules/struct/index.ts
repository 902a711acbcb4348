/** `_struct`. */
import { requireBytes, whilePinned, writableBytesOf } from "../../objects/buffer/buffer.ts";
import { latin1Text, newBytes } from "../../objects/bytes/builder.ts";
import type { PyDict } from "../../objects/dict/dict.ts";
import { defineConverter } from "../../objects/model/converter-table.ts";
import {
  deprecationWarningType,
  futureWarningType,
  overflowError,
  PyException,
  runtimeError,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  type Int,
  PyObject,
  type PyType,
  typeName,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { textValue } from "../../objects/model/text.ts";
import { fromBigInt, newTuple, PyBytes, PyIterator } from "../../objects/model/values.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { repr, str } from "../../objects/protocol/display.ts";
import { inherits } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { structError, structErrorType } from "./codes.ts";
import { Layout } from "./layout.ts";

const MOST_CACHED = 256;
const layouts = new Map<string, Layout>();

function layoutOf(format: Value): Layout {
  const text = format instanceof PyBytes ? latin1Text(format.data) : textValue(format);
  if (text === undefined) throw typeError(`Struct() argument 1 must be a str or bytes object, not ${typeName(format)}`);
  let layout = layouts.get(text);
  if (layout === undefined) {
    if (/[\x80-\uffff]/.test(text)) throw valueError("non-ASCII character in struct format");
    if (layouts.size >= MOST_CACHED) layouts.clear();
    layouts.set(text, (layout = new Layout(text)));
  }
  return layout;
}

class Struct extends PyObject {
  layout: Layout | null = null;
  /** `__init__` has run. */
  isInitialized = false;
}
const structType = defineType("_struct.Struct", Struct, { subclassable: true, hasWeakref: true });

function ownLayout(self: Value): Layout {
  const { layout } = self as Struct;
  if (layout === null) throw runtimeError("Struct object is not initialized");
  return layout;
}
defineConverter("struct_format", layoutOf);
defineConverter("struct", ownLayout);

function pack(layout: Layout, values: Value[]): Resumable {
  layout.checkCount(values, "pack");
  return newBytes(wait(layout.pack(values)));
}

/** Where a record at `offset`, which may count from the end, starts in a buffer of `length` bytes. */
function recordStart({ size }: Layout, length: number, offset: Int, verb: "pack" | "unpack"): number {
  if (typeof offset === "bigint" && BigInt.asIntN(64, offset) !== offset) {
    throw overflowError("Python int too large to convert to C ssize_t");
  }
  const start = offset < 0 ? Number(offset) + length : Number(offset);
  if (offset < 0 && start + size > length) {
    throw structError(
      `${verb === "pack" ? "no space" : "not enough data"} to ${verb} ${size} bytes at offset ${offset}`,
    );
  }
  if (start < 0) throw structError(`offset ${offset} out of range for ${length}-byte buffer`);
  if (start + size <= length) return start;
  throw structError(
    `${verb === "pack" ? "pack_into" : "unpack_from"} requires a buffer of at least ${BigInt(offset) + BigInt(size)} ` +
      `bytes for ${verb}ing ${size} bytes at offset ${offset} (actual buffer size is ${length})`,
  );
}

function packInto(layout: Layout, buffer: Value, offset: Int, values: Value[]): Resumable<void> {
  const data = wait(writableBytesOf(buffer));
  if (data === undefined) throw wrongArgument("pack_into() argument 2", "read-write bytes-like object", buffer);
  layout.checkCount(values, "pack_into");
  const start = recordStart(layout, data.length, offset, "pack");
  data.set(wait(whilePinned(buffer, () => layout.pack(values))), start);
}

function unpack(layout: Layout, data: Uint8Array): Value {
  if (data.length !== layout.size) throw structError(`unpack requires a buffer of ${layout.exactSize} bytes`);
  return newTuple(layout.unpack(data, 0));
}

function unpackFrom(layout: Layout, data: Uint8Array, offset: Int): Value {
  return newTuple(layout.unpack(data, recordStart(layout, data.length, offset, "unpack")));
}

class UnpackIterator extends PyIterator {
  private at = 0;

  constructor(
    private readonly layout: Layout,
    private readonly data: Uint8Array,
  ) {
    super();
  }

  get remaining(): number {
    return (this.data.length - this.at) / this.layout.size;
  }

  next(): Value | undefined {
    if (this.at >= this.data.length) return undefined;
    const record = this.layout.unpack(this.data, this.at);
    this.at += this.layout.size;
    return newTuple(record);
  }
}

declareMembers(defineType("_struct.unpack_iterator", UnpackIterator), (t) => {
  t.iterator();
  t.method("__length_hint__(self, /)", (self: UnpackIterator) => self.remaining);
});

function iterUnpack(layout: Layout, buffer: Value): Resumable {
  if (layout.size === 0) throw structError("cannot iteratively unpack with a struct of length 0");
  const data = wait(requireBytes(buffer));
  if (data.length % layout.size === 0) return new UnpackIterator(layout, data);
  throw structError(`iterative unpacking requires a buffer of a multiple of ${layout.size} bytes`);
}

/** A subclass that passes its format to `__init__` alone still works, with a warning. */
function create(cls: PyType, args: Value[], keywords: PyDict | null): Resumable<Struct> {
  const self = withType(new Struct(), cls);
  const count = args.length + (keywords?.size ?? 0);
  const format = args.length > 0 ? args[0] : keywords?.get("format");
  const isLenient = !inherits(cls, structType, "__init__");
  if (count > 1 || format === undefined) {
    const complaint =
      count > 1 ? `takes at most 1 argument (${count} given)` : "missing required argument 'format' (pos 1)";
    if (isLenient) wait(current.interpreter.warn(deprecationWarningType, `Struct() ${complaint}`));
    return self;
  }
  try {
    self.layout = layoutOf(format);
  } catch (error) {
    if (!isLenient || !(error instanceof PyException)) throw error;
    wait(
      current.interpreter.warn(
        deprecationWarningType,
        `Invalid 'format' argument for Struct.__new__(): ${wait(str(error))}`,
      ),
    );
  }
  return self;
}

function initialize(self: Struct, args: Value[], keywords: PyDict | null): Resumable<void> {
  const isFirst = !self.isInitialized;
  self.isInitialized = true;
  // A subclass's `__new__` chose the format, and its own arguments mean something else.
  if (isFirst && self.layout !== null && inherits(self.shape.type, structType, "__init__")) return;
  const count = args.length + (keywords?.size ?? 0);
  const format = args.length > 0 ? args[0] : keywords?.get("format");
  if (count > 1) throw typeError(`Struct() takes at most 1 argument (${count} given)`);
  if (format === undefined) throw typeError("Struct() missing required argument 'format' (pos 1)");
  const layout = layoutOf(format);
  if (self.layout !== null && self.layout.format !== layout.format) {
    const complaint = isFirst
      ? "Different format arguments for __new__() and __init__() methods of Struct"
      : "Re-initialization of Struct by calling the __init__() method will not work in future Python versions";
    wait(current.interpreter.warn(futureWarningType, complaint));
  }
  self.layout = layout;
}

/** Each is both a method and a function that takes the format first. */
const OPERATIONS = [
  ["pack", "/, *values", pack, "The values as bytes."],
  ["pack_into", "buffer, offset: int, /, *values", packInto, "Writes the values into the buffer at the offset."],
  ["unpack", "buffer: buffer, /", unpack, "The values that the whole buffer holds."],
  ["unpack_from", "/, buffer: buffer, offset: int = 0", unpackFrom, "The values that the buffer holds at the offset."],
  ["iter_unpack", "buffer, /", iterUnpack, "Iterates over the records that fill the buffer."],
] as const;

declareMembers(structType, (t) => {
  t.doc("Struct(format)\n\nA compiled format, which packs values into bytes and unpacks them.");
  t.classMethod("__new__(cls, *args, **kwargs)", create);
  t.method("__init__(self, /, *args, **kwargs)", initialize);
  for (const [name, parameters, body, doc] of OPERATIONS) t.method(`${name}(self: struct, ${parameters})`, body, doc);
  t.method(
    "__repr__(self, /) -> str",
    (self: Struct) => `${self.shape.type.name}(${wait(repr(ownLayout(self).format))})`,
  );
  t.method("__sizeof__(self: struct, /)", (layout: Layout) => 56 + 32 * layout.format.length);
  t.property("format", (self: Struct) => self.layout?.format);
  t.property("size", (self: Struct) => fromBigInt(self.layout?.exactSize ?? -1n));
});

export default function fill(m: ModuleBuilder): void {
  m.doc("Converts between Python values and the bytes of C structures, as a format string describes them.");
  m.types(structType, structErrorType);
  for (const [name, parameters, body, doc] of OPERATIONS)
    m.function(`${name}(format: struct_format, ${parameters})`, body, doc);
  m.function(
    "calcsize(format: struct_format, /)",
    (layout: Layout) => fromBigInt(layout.exactSize),
    "A record's size in bytes.",
  );
  m.function("_clearcache()", () => layouts.clear());
}
