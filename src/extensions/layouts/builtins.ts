/** The layouts of the other built-in values and containers. */
import { capsuleType } from "../../modules/types.ts";
import { memoryViewType, type PyMemoryView, viewOf } from "../../objects/buffer/view.ts";
import { byteArrayType, type PyByteArray } from "../../objects/bytes/bytearray.ts";
import { dictType, type PyDict } from "../../objects/dict/dict.ts";
import { frozenDictType, type PyFrozenDict } from "../../objects/dict/frozen-dict.ts";
import {
  baseExceptionType,
  type PyException,
  type PyTraceback,
  stopIterationType,
  tracebackType,
} from "../../objects/model/errors.ts";
import {
  hasType,
  intType,
  nativeType,
  type PyObject,
  PyIntObject,
  type PyType,
  type SizeObserver,
  strType,
  withType,
} from "../../objects/model/object.ts";
import { PyStrObject } from "../../objects/model/text.ts";
import * as values from "../../objects/model/values.ts";
import { propertyType } from "../../objects/native/descriptors.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { call, getAttr } from "../../objects/protocol/plain.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { frozenSetType, type PySet, setType } from "../../objects/set/set.ts";
import { describeView, View } from "../buffers.ts";
import { known, sizeFieldOf, typeFieldOf } from "../heap.ts";
import { Link, valueAt } from "../links.ts";
import { bytesAt, readReal, readWord, WORD, writeInt, writeReal, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { addressOf } from "../pinned.ts";
import { defineLayout } from "./layout.ts";
import { DIGIT_SIZE, DIGITS, digitsOf, readFloat, readLong, writeFloat, writeLong } from "./numbers.ts";
import { readCharacters, Text, writeSeparateText } from "./text.ts";

/** Where the first field is, after the header. */
export const BODY = 16;
export const BYTES_DATA = 32;
const MEMORY_VIEW = 56;

defineLayout<PyIntObject>(intType, {
  size: DIGITS,
  itemSize: DIGIT_SIZE,
  count: ({ value }) => digitsOf(value).length,
  write: ({ value }, address) => writeLong(address, value),
  read: (address, type) => withType(new PyIntObject(readLong(address)), type),
});

defineLayout<values.PyFloat>(values.floatType, {
  size: 24,
  write: ({ value }, address) => writeFloat(address, value),
  read: (address, type) => withType(new values.PyFloat(readFloat(address)), type),
});

defineLayout<values.PyComplex>(values.complexType, {
  size: 32,
  write({ real, imag }, address) {
    writeReal(address + BODY, real);
    writeReal(address + BODY + 8, imag);
  },
  read: (address, type) => withType(new values.PyComplex(readReal(address + BODY), readReal(address + BODY + 8)), type),
});

defineLayout<PyStrObject>(strType, {
  size: Text.End,
  destructor: "unicodeDealloc",
  write: ({ value }, address) => writeSeparateText(address, value),
  read: (address, type) => withType(new PyStrObject(readCharacters(address)), type),
});

defineLayout<values.PyBytes>(values.bytesType, {
  size: BYTES_DATA + 1,
  itemSize: 1,
  count: ({ data }) => data.length,
  write({ data }, address) {
    writeWord(address + BODY, data.length);
    writeWord(address + BODY + WORD, -1);
    bytesAt(address + BYTES_DATA, data.length).set(data);
  },
  read: (address, type) =>
    withType(new values.PyBytes(bytesAt(address + BYTES_DATA, sizeFieldOf(address)).slice()), type),
  isUnfinished: (address) =>
    typeFieldOf(address) === known.bytes && bytesAt(address + BYTES_DATA + sizeFieldOf(address) + 1, 1)[0] !== 0,
  reread: ({ data }, address) => data.set(bytesAt(address + BYTES_DATA, data.length)),
});

defineLayout<values.PySlice>(values.sliceType, {
  size: 40,
  write: ({ start, stop, step }, address, link) =>
    [start, stop, step].forEach((part, i) => writeWord(address + BODY + i * WORD, link.keep(part))),
});

/** The link of a container whose size C reads from memory. */
abstract class SizedLink<T extends { observer: SizeObserver | null }> extends Link implements SizeObserver {
  protected abstract writeSize(container: T): void;

  follow(container: T): void {
    container.observer = this;
    this.writeSize(container);
  }

  resized(): void {
    const container = this.value ?? (this.number === 0 ? undefined : this.watched());
    if (container !== undefined) this.writeSize(container as unknown as T);
  }

  override retire(): void {
    if (this.value !== undefined) (this.value as unknown as T).observer = null;
  }
}

export class DictLink extends SizedLink<PyDict> {
  /** The type of C's whose namespace it is. */
  namespaceOf: PyType | null = null;

  protected writeSize({ size }: PyDict): void {
    writeWord(this.address + BODY, size);
  }
}

class SetLink extends SizedLink<PySet> {
  protected writeSize({ size }: PySet): void {
    writeWord(this.address + BODY, size);
    writeWord(this.address + BODY + WORD, size);
  }
}

/** C uses the engine's own memory. */
class ByteArrayLink extends SizedLink<PyByteArray> {
  protected writeSize({ length, store }: PyByteArray): void {
    const start = addressOf(store);
    if (store.length > length) store[length] = 0;
    [length, store.length, start, start].forEach((field, i) => writeWord(this.address + BODY + i * WORD, field));
  }
}

const follow = (container: PyDict | PySet | PyByteArray, _address: Address, link: Link): void =>
  (link as SizedLink<typeof container>).follow(container);

defineLayout(dictType, { size: 48, Link: DictLink, write: follow });
defineLayout(setType, { size: 200, Link: SetLink, write: follow });
defineLayout(frozenSetType, { size: 200, Link: SetLink, write: follow });
defineLayout(byteArrayType, { size: 64, Link: ByteArrayLink, write: follow });
defineLayout<PyFrozenDict>(frozenDictType, {
  size: 56,
  write: ({ contents }, address) => writeWord(address + BODY, contents.size),
});

defineLayout<PyMemoryView>(memoryViewType, {
  size: 144,
  destructor: "memoryViewDealloc",
  read: (address) => barrier(() => viewOf(valueAt(readWord(address + MEMORY_VIEW + View.Owner)))),
  itemSize: WORD,
  count: ({ extents }) => 2 * extents.length,
  write(view, address, link) {
    if (view.isReleased) return;
    describeView(view, address + MEMORY_VIEW, address + 144);
    writeWord(address + MEMORY_VIEW + View.Owner, link.keep(view.source.owner ?? undefined));
  },
});

/** Of an exception's fields, extensions read only the value of a StopIteration. The size suits any built-in one. */
defineLayout<PyException>(baseExceptionType, {
  size: 72,
  write(error, address, link) {
    if (hasType(error, stopIterationType)) writeWord(address + 72, link.keep(error.fields?.value ?? null));
  },
});

export const EXCEPTION_SIZES: Record<string, number | undefined> = {
  StopIteration: 80,
  SystemExit: 80,
  NameError: 80,
  AttributeError: 88,
  BaseExceptionGroup: 96,
  ImportError: 104,
  OSError: 112,
  UnicodeError: 112,
  SyntaxError: 144,
};

defineLayout<PyTraceback>(tracebackType, {
  size: 40,
  write(traceback, address, link) {
    writeWord(address + BODY, link.keep(traceback.next ?? undefined));
    writeWord(address + BODY + WORD, link.keep(traceback.frame));
    writeInt(address + 32, traceback.lasti);
    writeInt(address + 36, (getAttr(traceback, "tb_lineno") ?? -1) as number);
  },
});

// Code that mypyc compiled makes these itself.
for (const name of ["keys", "values", "items"])
  defineLayout(nativeType(`dict_${name}`), {
    size: 24,
    destructor: "viewDealloc",
    read: (address) => call(lookup(dictType, name)!, [valueAt(readWord(address + BODY))]) as PyObject,
  });

defineLayout(propertyType, { size: 64 });
defineLayout(capsuleType, { size: 48, destructor: "capsuleDealloc" });
