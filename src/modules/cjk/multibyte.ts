/** `_multibytecodec`: the classes that the CJK modules of `encodings` build on. */
import "../../objects/buffer/buffer.ts";
import { newBytes } from "../../objects/bytes/builder.ts";
import { attributeError, lookupErrorType, newError, typeError } from "../../objects/model/errors.ts";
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
import { fromCodePoint, fromJs, pointAt, type Str, strLength, strValue, textValue } from "../../objects/model/text.ts";
import { PyBytes, PyList, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder, TypeBuilder } from "../../objects/native/declare.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { toStr } from "../../objects/protocol/display.ts";
import { forEach } from "../../objects/protocol/each.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { strKind } from "../../objects/str/kind.ts";
import { splitLines } from "../../objects/strings/split.ts";
import { Decoding, Encoding } from "./conversion.ts";
import type { Scheme } from "./scheme.ts";

/** An encoder's state is its shift, and above that its pending code point. */
const SHIFT_LIMIT = 2 ** 24;

class Codec extends PyObject {
  constructor(
    readonly name: string,
    readonly scheme: Scheme,
  ) {
    super();
  }
}

function textOf(input: Value): Resumable<Str> {
  return strValue(input) ?? toStr(input);
}

declareMembers(defineType("_multibytecodec.MultibyteCodec", Codec), (t) => {
  t.method(
    "encode(self, /, input, errors: text | None = None)",
    ({ name, scheme }: Codec, input: Value, errors: string | null) => {
      const text = wait(textOf(input));
      return new PyTuple([
        newBytes(wait(new Encoding(name, scheme).encode(text, errors ?? "strict", true))),
        strLength(text),
      ]);
    },
  );
  t.method(
    "decode(self, /, input: buffer, errors: text | None = None)",
    ({ name, scheme }: Codec, data: Uint8Array, errors: string | null) =>
      new PyTuple([wait(new Decoding(name, scheme).decode(data, errors ?? "strict", true)), data.length]),
  );
});

/** Represents all four classes. Each uses one direction, and the incremental ones have no stream. */
class Converter extends PyObject {
  readonly encoding: Encoding;
  readonly decoding: Decoding;

  constructor(
    { name, scheme }: Codec,
    public errors: string,
    readonly stream: Value,
  ) {
    super();
    this.encoding = new Encoding(name, scheme);
    this.decoding = new Decoding(name, scheme);
  }
}

function converterType(name: string, hasStream: boolean, declare: (t: TypeBuilder) => void): PyType {
  const type = defineType(`_multibytecodec.${name}`, class extends PyObject {}, { subclassable: true });
  const create = (cls: PyType, errors: string, stream: Value): Resumable<Converter> => {
    const codec = wait(getAttr(cls, "codec"));
    if (!(codec instanceof Codec)) throw typeError("codec is unexpected type");
    return withType(new Converter(codec, errors, stream), cls);
  };
  declareMembers(type, (t) => {
    if (hasStream) {
      t.classMethod("__new__(cls, stream, errors: text = 'strict')", (cls: PyType, stream: Value, errors: string) =>
        create(cls, errors, stream),
      );
      t.member("stream", (self: Converter) => self.stream);
    } else {
      t.classMethod("__new__(cls, errors: text = 'strict')", (cls: PyType, errors: string) =>
        create(cls, errors, null),
      );
    }
    t.method("__init__(self, /, *args, **kwargs)", () => null);
    t.property(
      "errors",
      (self: Converter) => fromJs(self.errors),
      (self, value) => {
        if (strValue(value) === undefined) throw typeError("errors must be a string");
        self.errors = textValue(value)!;
      },
      () => {
        throw attributeError("cannot delete attribute");
      },
    );
    declare(t);
  });
  return type;
}

const encoderType = converterType("MultibyteIncrementalEncoder", false, (t) => {
  t.method("encode(self, /, input, final: bool = False)", (self: Converter, input: Value, isFinal: boolean) =>
    newBytes(wait(self.encoding.encode(wait(textOf(input)), self.errors, isFinal))),
  );
  t.method("reset(self, /)", ({ encoding }: Converter) => void wait(encoding.encode("", "ignore", true)));
  t.method(
    "getstate(self, /)",
    ({ encoding: { state, pending } }: Converter) => state + (pending === "" ? 0 : pointAt(pending, 0) * SHIFT_LIMIT),
  );
  t.method("setstate(self, state: int, /)", ({ encoding }: Converter, state: Int) => {
    const point = Math.floor(wait(toSize(state)) / SHIFT_LIMIT);
    encoding.state = wait(toSize(state)) & (SHIFT_LIMIT - 1);
    encoding.pending = point > 0 && point <= 0x10ffff ? fromCodePoint(point) : "";
  });
});

const decoderType = converterType("MultibyteIncrementalDecoder", false, (t) => {
  t.method(
    "decode(self, /, input: buffer, final: bool = False)",
    (self: Converter, data: Uint8Array, isFinal: boolean) => self.decoding.decode(data, self.errors, isFinal),
  );
  t.method("reset(self, /)", (self: Converter) => self.decoding.reset());
  t.method("getstate(self, /)", ({ decoding }: Converter) => new PyTuple([newBytes(decoding.pending), decoding.state]));
  t.method("setstate(self, state: tuple, /)", ({ decoding }: Converter, { items }: PyTuple) => {
    const [pending, state] = items;
    if (items.length !== 2 || !(pending instanceof PyBytes) || intValue(state) === undefined) {
      throw typeError("setstate(): illegal state argument");
    }
    decoding.pending = pending.data;
    decoding.state = wait(toSize(state)) & (SHIFT_LIMIT - 1);
  });
});

function read(self: Converter, method: string, limit: Value): Resumable<Str> {
  if (limit !== null && intValue(limit) === undefined) throw typeError("arg 1 must be an integer");
  for (let size = limit === null ? -1 : wait(toSize(limit)); size !== 0; size = 1) {
    const chunk = wait(callMethod(self.stream, method, size < 0 ? [] : [size]));
    if (!(chunk instanceof PyBytes))
      throw typeError(`stream function returned a non-bytes object (${typeName(chunk)})`);
    const isFinal = size < 0 || chunk.data.length === 0;
    const text = wait(self.decoding.decode(chunk.data, self.errors, isFinal));
    if (isFinal || text !== "") return text;
  }
  return "";
}

const readerType = converterType("MultibyteStreamReader", true, (t) => {
  for (const method of ["read", "readline"]) {
    t.method(`${method}(self, sizeobj=None, /)`, (self: Converter, size: Value) => read(self, method, size));
  }
  t.method(
    "readlines(self, sizehintobj=None, /)",
    (self: Converter, size: Value) => new PyList(splitLines(strKind, wait(read(self, "read", size)), true)),
  );
  t.method("reset(self, /)", (self: Converter) => self.decoding.reset());
});

function write(self: Converter, input: Value, isFinal = false): Resumable<void> {
  wait(
    callMethod(self.stream, "write", [newBytes(wait(self.encoding.encode(wait(textOf(input)), self.errors, isFinal)))]),
  );
}

const writerType = converterType("MultibyteStreamWriter", true, (t) => {
  t.method("write(self, strobj, /)", (self: Converter, input: Value) => write(self, input));
  t.method("writelines(self, lines, /)", (self: Converter, lines: Value) =>
    forEach(wait(toArray(lines)), (line) => write(self, line)),
  );
  t.method("reset(self, /)", (self: Converter) => (self.encoding.pending === "" ? null : write(self, "", true)));
});

/** Gives a module such as `_codecs_jp` its one function. */
export function declareSchemes(m: ModuleBuilder, schemes: Record<string, Scheme>): void {
  m.function("getcodec(name: text, /)", (name: string) => {
    if (!Object.hasOwn(schemes, name)) throw newError(lookupErrorType, `the ${name} encoding is not supported`);
    return new Codec(name, schemes[name]);
  });
}

export default function fill(m: ModuleBuilder): void {
  m.types(encoderType, decoderType, readerType, writerType);
}
