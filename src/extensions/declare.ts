/**
 * Declaring the C API. A function is declared once, as its C prototype beside its body; its stub, its line in
 * `Python.h` and its dispatch derive from that. These words stand for C types, and say who owns what:
 *
 *   object   a `PyObject *` that arrives as a value; NULL is a SystemError, unless it is written `object?`
 *   stolen   the same, and the reference is used up
 *   type     a `PyTypeObject *` that arrives as a PyType
 *   raw      a `PyObject *` that arrives as an address, as any other pointer does
 *   text     a `const char *` that arrives as a string
 *   opaque   a `void *` that may be any 64 bits
 *   exact size  a `Py_ssize_t` that is not rounded past 2**53, as a plain one is
 *   new      a result that the caller owns; undefined is NULL
 *   borrowed a result that is good for the rest of the call
 *
 * A body that throws sets the error indicator, and C gets NULL or -1, or what follows `or` in the prototype. A body
 * that returns nothing gives 0.
 */
import { systemError } from "../objects/model/errors.ts";
import { type Int, PyType, type Value } from "../objects/model/object.ts";
import { takeError } from "./calls.ts";
import { optionalValueAt, valueAt } from "./links.ts";
import { readInt, readInteger, readOptionalText, readText, readWord, WORD, writeInt, writeWord } from "./memory.ts";
import { type Address, callNative, intWord, longWord, native, unsignedWord, word } from "./native.ts";

export type Body = (...args: never[]) => unknown;

export interface Declaration {
  readonly name: string;
  readonly result: string;
  readonly parameters: readonly string[];
  readonly errorValue: string | undefined;
  /** Null if C does it all. */
  readonly body: Body | null;
  /** The stub's own statements, which call the parameters a, b, c... Null if it is written in native/. */
  readonly code: string | null;
  /** It is outside the stable ABI. */
  readonly isFullApi: boolean;
}

export const declarations: Declaration[] = [];
const section = { isFullApi: false };

/** What `declareAll` declares is outside the stable ABI. */
export function inFullApi(declareAll: () => void): void {
  section.isFullApi = true;
  declareAll();
  section.isFullApi = false;
}

function declare(prototype: string, body: Body | null, code: string | null): void {
  const [, result, name, list, errorValue] = /^(.*?) ?(\w+)\((.*)\)(?: or (.+))?$/.exec(prototype)!;
  declarations.push({
    name,
    result,
    parameters: list === "" ? [] : list.split(", "),
    errorValue,
    body,
    code,
    isFullApi: section.isFullApi,
  });
}

/** `shortcut` is C that may return without crossing over. It may use the interpreter, `here`, or else ask if the lock is `held`. */
export function api(prototype: string, body: Body, shortcut = ""): void {
  declare(prototype, body, shortcut);
}

/** A function that only touches C's memory, or must work without the lock. */
export function inC(prototype: string, code: string): void {
  declare(prototype, null, code);
}

/** Functions that the files of native/ define. */
export function inLayer(...prototypes: string[]): void {
  for (const prototype of prototypes) declare(prototype, null, null);
}

/** A call that fails is often nested in another, which then reports the first error. */
export function nullArgument(): unknown {
  return takeError() ?? systemError("null argument to internal routine");
}

export function badCall(): unknown {
  return systemError("bad argument to internal function");
}

export function required(address: Address): Address {
  if (address === 0) throw nullArgument();
  return address;
}

export function typeAt(address: Address): PyType {
  const type = valueAt(required(address));
  if (type instanceof PyType) return type;
  throw badCall();
}

const IS_X64 = process.arch === "x64";
const REGISTER_AREA = 6 * WORD;

/** The rest of a variadic call's arguments. */
export class Variadic {
  constructor(private readonly list: Address) {}

  /** Where the next word is. Asking C costs a call, which knowing x86-64's `va_list` saves. */
  private next(): Address {
    const { list } = this;
    if (!IS_X64) return (callNative(native.addon.nextWord, list), native.addon.interpreter);
    const used = readInt(list);
    if (used < REGISTER_AREA) return (writeInt(list, used + WORD), readWord(list + 2 * WORD) + used);
    const onStack = readWord(list + WORD);
    writeWord(list + WORD, onStack + WORD);
    return onStack;
  }

  word(): number {
    return readWord(this.next());
  }

  int(): number {
    return readInt(this.next());
  }

  long(): Int {
    return readInteger(this.next(), WORD, true);
  }

  unsignedLong(): Int {
    return readInteger(this.next(), WORD, false);
  }

  real(): number {
    return (callNative(native.addon.nextReal, this.list), native.reals[0]);
  }

  /** Up to the NULL that ends them. */
  objects(): Value[] {
    const values: Value[] = [];
    for (let address; (address = this.word()) !== 0;) values.push(valueAt(address));
    return values;
  }
}

interface Kind {
  readonly cType: string;
  /** Takes it from its word. */
  readonly read: (index: number) => unknown;
  /** Comes once all the words have been read, since it may run code that overwrites them. */
  readonly convert?: (address: Address) => unknown;
}

const pointer = (cType: string, convert?: Kind["convert"]): Kind => ({ cType, read: word, convert });
const object = pointer("PyObject *", (address) => valueAt(required(address)));
const optionalObject = pointer("PyObject *", optionalValueAt);
const variadic = (cType: string): Kind => pointer(cType, (list) => new Variadic(list));

const KINDS: Record<string, Kind> = {
  object,
  "object?": optionalObject,
  stolen: object,
  "stolen?": optionalObject,
  type: pointer("PyTypeObject *", typeAt),
  "type?": pointer("PyTypeObject *", (address) => (address === 0 ? undefined : typeAt(address))),
  raw: pointer("PyObject *"),
  new: pointer("PyObject *"),
  borrowed: pointer("PyObject *"),
  text: pointer("const char *", (address) => readText(required(address))),
  "text?": pointer("const char *", readOptionalText),
  opaque: { cType: "void *", read: unsignedWord },
  "exact size": { cType: "Py_ssize_t", read: longWord },
  double: { cType: "double", read: (index) => native.reals[index] },
  "...": variadic("..."),
  va_list: variadic("va_list"),
};

export function kindOf(name: string): Kind {
  if (Object.hasOwn(KINDS, name)) return KINDS[name];
  if (/^(int|char|int32_t)$/.test(name)) return { cType: name, read: intWord };
  if (/^(unsigned int|uint32_t|Py_UCS4)$/.test(name)) return { cType: name, read: (index) => intWord(index) >>> 0 };
  if (/^(long|long long|int64_t)$/.test(name)) return { cType: name, read: longWord };
  return /^(unsigned [a-z ]+|size_t|uint\d+_t)$/.test(name) ? { cType: name, read: unsignedWord } : pointer(name);
}
