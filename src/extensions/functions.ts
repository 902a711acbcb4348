/** Functions and methods that a `PyMethodDef` describes. */
import type { PyDict } from "../objects/dict/dict.ts";
import { systemError, typeError, valueError } from "../objects/model/errors.ts";
import { hasType, type KeywordNames, type PyObject, type PyType, type Value } from "../objects/model/object.ts";
import { fromJs, textValue } from "../objects/model/text.ts";
import { newTuple, PyModule } from "../objects/model/values.ts";
import { type BuiltinKind, PyBuiltin } from "../objects/native/builtin.ts";
import { PyStaticMethod } from "../objects/native/descriptors.ts";
import { keywordDict } from "../objects/protocol/call.ts";
import type { Resumable } from "../objects/protocol/suspension.ts";
import { repr } from "../objects/protocol/plain.ts";
import { Callback, enter, leave, Returns } from "./calls.ts";
import { borrow, drop, linkAt, newReference } from "./links.ts";
import {
  readInt,
  readOptionalText,
  readText,
  readWord,
  returnScratch,
  takeScratch,
  WORD,
  writeWord,
} from "./memory.ts";
import type { Address } from "./native.ts";

export const METHOD_DEFINITION_SIZE = 32;

const enum Flag {
  VarArgs = 1,
  Keywords = 2,
  NoArgs = 4,
  One = 8,
  Class = 0x10,
  Static = 0x20,
  Coexist = 0x40,
  FastCall = 0x80,
  Method = 0x200,
}

/** For each calling convention, which of the C function's parameters are objects. */
const CONVENTIONS = new Map([
  [Flag.NoArgs, 0b1],
  [Flag.One, 0b11],
  [Flag.VarArgs, 0b11],
  [Flag.VarArgs | Flag.Keywords, 0b111],
  [Flag.FastCall, 0b1],
  [Flag.FastCall | Flag.Keywords, 0b1001],
  [Flag.Method | Flag.FastCall | Flag.Keywords, 0b10011],
]);

/** A docstring may start with a signature, which ends at a line of two dashes. */
export function splitDoc(name: string, doc: string | undefined): [signature: Value, doc: Value] {
  const marker = ")\n--\n\n";
  const end = doc?.startsWith(`${name}(`) ? doc.indexOf(marker) : -1;
  if (end < 0 || doc!.indexOf("\n\n") < end) return [null, doc ? fromJs(doc) : null];
  return [fromJs(doc!.slice(name.length, end + 1)), fromJs(doc!.slice(end + marker.length)) || null];
}

/** Calls `(self, [cls,] array, count, names)`. */
function callWithArray(
  target: Callback,
  self: Value | undefined,
  args: readonly Value[],
  names: KeywordNames,
  cls?: PyType,
): Value {
  const size = args.length * WORD;
  const array = takeScratch(size);
  const outer = enter();
  let filled = 0;
  try {
    for (; filled < args.length; filled++) writeWord(array + filled * WORD, newReference(args[filled]));
    const count = args.length - (names?.length ?? 0);
    const tuple = names && newTuple(names.map(fromJs));
    return (
      cls === undefined ? target.call(self, array, count, tuple) : target.call(self, cls, array, count, tuple)
    ) as Value;
  } finally {
    for (let i = 0; i < filled; i++) drop(readWord(array + i * WORD));
    returnScratch(array, size);
    leave(outer);
  }
}

export function vectorcall(address: Address, callee: Value, args: readonly Value[], names: KeywordNames): Value {
  return callWithArray(new Callback(address, 0b1001, Returns.Object, () => repr(callee)), callee, args, names);
}

export function flattenKeywords(
  args: readonly Value[],
  keywords: PyDict | null | undefined,
): [readonly Value[], KeywordNames] {
  if (!keywords?.size) return [args, undefined];
  const names = keywords.keys().map((key) => textValue(key));
  if (names.includes(undefined)) throw typeError("keywords must be strings");
  return [[...args, ...keywords.values()], names as string[]];
}

export class CFunction extends PyBuiltin {
  readonly flags: number;
  readonly target: Callback;
  private readonly convention: number;

  /** A "function" is called with `self`. Any other kind is given it first. */
  constructor(
    definition: Address,
    kind: BuiltinKind,
    owner: PyType | null,
    readonly self: Value | undefined = undefined,
    private readonly definingClass: PyType | null = owner,
  ) {
    const name = readText(readWord(definition));
    const [signature, doc] = splitDoc(name, readOptionalText(readWord(definition + 24)));
    // The JIT calls the body, where everything else calls `invoke`.
    const unbound = (args: Value[], keywords: PyDict | null): Value => bound(self, args, keywords);
    const bound = (receiver: Value | undefined, args: Value[], keywords: PyDict | null): Value =>
      keywords === null ? this.run(receiver, args, undefined) : this.run(receiver, ...flattenKeywords(args, keywords));
    super(
      `f(${kind === "function" ? "" : "self, /, "}*args, **kwargs)`,
      kind === "function" ? unbound : bound,
      kind,
      owner,
    );
    Object.assign(this, { name, doc });
    this.flags = readInt(definition + 16);
    this.convention = this.flags & ~(Flag.Class | Flag.Static | Flag.Coexist);
    const objects = CONVENTIONS.get(this.convention);
    if (objects === undefined) throw systemError(`${name}() method: bad call flags`);
    this.target = new Callback(readWord(definition + 8), objects, Returns.Object, () => repr(this));
    this.signatureText = signature ?? this.impliedSignature();
    if (self !== undefined) this.module = self as PyObject;
    if (self instanceof PyModule) this.target.receiver = linkAt(borrow(self));
  }

  override invoke(args: readonly Value[], names: KeywordNames): Resumable {
    if (this.kind === "function") return this.run(this.self, args, names);
    const isUsual = this.kind === "method" && args.length > (names?.length ?? 0) && hasType(args[0], this.owner!);
    return isUsual ? this.run(args[0], args.slice(1), names) : super.invoke(args, names);
  }

  private run(self: Value | undefined, args: readonly Value[], names: KeywordNames): Value {
    const { convention, target } = this;
    if (names !== undefined && !(convention & Flag.Keywords)) {
      const isBare = convention === Flag.VarArgs && this.kind !== "method";
      throw typeError(`${isBare ? this.name : this.qualifiedName}() takes no keyword arguments`);
    }
    if (convention === Flag.NoArgs || convention === Flag.One) {
      if (args.length === (convention === Flag.One ? 1 : 0))
        return target.call(self, convention === Flag.One ? args[0] : 0) as Value;
      const wanted = convention === Flag.One ? "exactly one argument" : "no arguments";
      throw typeError(`${this.qualifiedName}() takes ${wanted} (${args.length} given)`);
    }
    if (convention & Flag.FastCall)
      return callWithArray(target, self, args, names, convention & Flag.Method ? this.definingClass! : undefined);
    const positional = newTuple(args.slice(0, args.length - (names?.length ?? 0)));
    return target.call(self, positional, keywordDict(args, names) ?? undefined) as Value;
  }

  private get qualifiedName(): string {
    const prefix = this.owner?.qualname ?? textValue(this.moduleName);
    return prefix === undefined || prefix === "builtins" ? this.name : `${prefix}.${this.name}`;
  }

  private impliedSignature(): Value {
    if (this.convention !== Flag.NoArgs && this.convention !== Flag.One) return null;
    const receiver = this.flags & Flag.Static ? [] : [this.flags & Flag.Class ? "$type" : "$self"];
    const parameters = [...receiver, ...(this.convention === Flag.One ? ["object"] : [])];
    return parameters.length === 0 ? "()" : `(${parameters.join(", ")}, /)`;
  }
}

export function newFunction(definition: Address, self: Value | undefined, moduleName?: Value, cls?: PyType): CFunction {
  const made = new CFunction(definition, "function", null, self, cls ?? null);
  if (made.flags & Flag.Method && cls === undefined)
    throw systemError("attempting to create PyCMethod with a METH_METHOD flag but no class");
  made.moduleName = moduleName ?? null;
  return made;
}

export function moduleFunction(definition: Address, module: Value, moduleName: Value): CFunction {
  if (readInt(definition + 16) & (Flag.Class | Flag.Static))
    throw valueError("module functions cannot set METH_CLASS or METH_STATIC");
  return newFunction(definition, module, moduleName);
}

export function methodDescriptor(type: PyType, definition: Address): [name: string, Value, replacesSlot: boolean] {
  const flags = readInt(definition + 16);
  if (flags & Flag.Class && flags & Flag.Static) throw valueError("method cannot be both class and static");
  const method = new CFunction(
    definition,
    flags & Flag.Class ? "class" : flags & Flag.Static ? "function" : "method",
    type,
  );
  return [method.name, flags & Flag.Static ? new PyStaticMethod(method) : method, (flags & Flag.Coexist) !== 0];
}
