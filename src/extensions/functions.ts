/** Functions and methods that a `PyMethodDef` describes. */
import type { PyDict } from "../objects/dict/dict.ts";
import { systemError, typeError, valueError } from "../objects/model/errors.ts";
import { hasType, type KeywordNames, type PyObject, type PyType, type Value } from "../objects/model/object.ts";
import { fromJs, textValue } from "../objects/model/text.ts";
import { newTuple, type PyTuple } from "../objects/model/values.ts";
import { type BuiltinKind, PyBuiltin } from "../objects/native/builtin.ts";
import { PyStaticMethod } from "../objects/native/descriptors.ts";
import { keywordDict } from "../objects/protocol/call.ts";
import type { Resumable } from "../objects/protocol/suspension.ts";
import { repr } from "../objects/protocol/plain.ts";
import { Callback, enterFromPython, leave, Returns } from "./calls.ts";
import { drop, newReference } from "./links.ts";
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

export const enum MethodFlag {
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
  [MethodFlag.NoArgs, 0b1],
  [MethodFlag.One, 0b11],
  [MethodFlag.VarArgs, 0b1],
  [MethodFlag.VarArgs | MethodFlag.Keywords, 0b101],
  [MethodFlag.FastCall, 0b1],
  [MethodFlag.FastCall | MethodFlag.Keywords, 0b1001],
  [MethodFlag.Method | MethodFlag.FastCall | MethodFlag.Keywords, 0b10011],
]);

/** A docstring may start with a signature, which ends at a line of two dashes. */
export function splitDoc(name: string, doc: string | undefined): [signature: Value, doc: Value] {
  const marker = ")\n--\n\n";
  name = name.slice(name.lastIndexOf(".") + 1);
  const end = doc?.startsWith(`${name}(`) ? doc.indexOf(marker) : -1;
  if (end < 0 || doc!.indexOf("\n\n") < end) return [null, doc ? fromJs(doc) : null];
  return [fromJs(doc!.slice(name.length, end + 1)), fromJs(doc!.slice(end + marker.length)) || null];
}

const nameTuples = new WeakMap<readonly string[], PyTuple>();

function tupleOfNames(names: readonly string[]): PyTuple {
  if (!nameTuples.has(names)) nameTuples.set(names, newTuple(names.map(fromJs)));
  return nameTuples.get(names)!;
}

/** Calls `(self, [cls,] array, count, names)`, with the arguments from `first` on. */
function callWithArray(
  target: Callback,
  self: Value | undefined,
  args: readonly Value[],
  names: KeywordNames,
  first: number,
  cls?: PyType,
): Value {
  const total = args.length - first;
  const outer = enterFromPython();
  const array = takeScratch(total * WORD);
  let filled = 0;
  try {
    for (; filled < total; filled++) writeWord(array + filled * WORD, newReference(args[first + filled]));
    const count = total - (names?.length ?? 0);
    const tuple = names && tupleOfNames(names);
    return (
      cls === undefined ? target.call(self, array, count, tuple) : target.call(self, cls, array, count, tuple)
    ) as Value;
  } finally {
    for (let i = 0; i < filled; i++) drop(readWord(array + i * WORD));
    returnScratch(array, total * WORD);
    leave(outer);
  }
}

export function vectorcall(
  address: Address,
  callee: Value,
  args: readonly Value[],
  names: KeywordNames,
  first = 0,
): Value {
  return callWithArray(new Callback(address, 0b1001, Returns.Object, () => repr(callee)), callee, args, names, first);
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
    readonly definition: Address,
    kind: BuiltinKind,
    owner: PyType | null,
    readonly self: Value | undefined = undefined,
    readonly definingClass: PyType | null = owner,
  ) {
    const name = readText(readWord(definition));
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
    Object.assign(this, { name });
    this.flags = readInt(definition + 16);
    this.convention = this.flags & ~(MethodFlag.Class | MethodFlag.Static | MethodFlag.Coexist);
    const objects = CONVENTIONS.get(this.convention);
    if (objects === undefined) throw systemError(`${name}() method: bad call flags`);
    this.target = new Callback(readWord(definition + 8), objects, Returns.Object, () => repr(this));
    if (self !== undefined) this.module = self as PyObject;
  }

  override invoke(args: readonly Value[], names: KeywordNames): Resumable {
    if (this.kind === "function") return this.run(this.self, args, names);
    const isUsual = this.kind === "method" && args.length > (names?.length ?? 0) && hasType(args[0], this.owner!);
    return isUsual ? this.run(args[0], args.slice(1), names) : super.invoke(args, names);
  }

  private run(self: Value | undefined, args: readonly Value[], names: KeywordNames): Value {
    const { convention, target } = this;
    if (names !== undefined && !(convention & MethodFlag.Keywords)) {
      const isBare = convention === MethodFlag.VarArgs && this.kind !== "method";
      throw typeError(`${isBare ? this.name : this.qualifiedName}() takes no keyword arguments`);
    }
    if (convention === MethodFlag.NoArgs || convention === MethodFlag.One) {
      if (args.length === (convention === MethodFlag.One ? 1 : 0))
        return target.call(self, convention === MethodFlag.One ? args[0] : 0) as Value;
      const wanted = convention === MethodFlag.One ? "exactly one argument" : "no arguments";
      throw typeError(`${this.qualifiedName}() takes ${wanted} (${args.length} given)`);
    }
    if (convention & MethodFlag.FastCall)
      return callWithArray(
        target,
        self,
        args,
        names,
        0,
        convention & MethodFlag.Method ? this.definingClass! : undefined,
      );
    const positional = names === undefined ? args : args.slice(0, args.length - names.length);
    return target.callWithTuple(self, positional, keywordDict(args, names) ?? undefined) as Value;
  }

  private get qualifiedName(): string {
    const prefix = this.owner?.qualname ?? textValue(this.moduleName);
    return prefix === undefined || prefix === "builtins" ? this.name : `${prefix}.${this.name}`;
  }

  /** NumPy and pybind11 write docstrings into definitions long afterwards, so they are read when they are asked for. */
  get documentation(): [signature: Value, doc: Value] {
    const [signature, doc] = splitDoc(this.name, readOptionalText(readWord(this.definition + 24)));
    return [signature ?? this.impliedSignature(), doc];
  }

  private impliedSignature(): Value {
    if (this.convention !== MethodFlag.NoArgs && this.convention !== MethodFlag.One) return null;
    const receiver = this.flags & MethodFlag.Static ? [] : [this.flags & MethodFlag.Class ? "$type" : "$self"];
    const parameters = [...receiver, ...(this.convention === MethodFlag.One ? ["object"] : [])];
    return parameters.length === 0 ? "()" : `(${parameters.join(", ")}, /)`;
  }
}

["signatureText", "doc"].forEach((field, i) =>
  Object.defineProperty(CFunction.prototype, field, {
    get(this: CFunction): Value {
      return this.documentation[i];
    },
    set() {},
  }),
);

export function newFunction(definition: Address, self: Value | undefined, moduleName?: Value, cls?: PyType): CFunction {
  const made = new CFunction(definition, "function", null, self, cls ?? null);
  if (made.flags & MethodFlag.Method && cls === undefined)
    throw systemError("attempting to create PyCMethod with a METH_METHOD flag but no class");
  made.moduleName = moduleName ?? null;
  return made;
}

export function moduleFunction(definition: Address, module: Value, moduleName: Value): CFunction {
  if (readInt(definition + 16) & (MethodFlag.Class | MethodFlag.Static))
    throw valueError("module functions cannot set METH_CLASS or METH_STATIC");
  return newFunction(definition, module, moduleName);
}

export function methodDescriptor(type: PyType, definition: Address): [name: string, Value, replacesSlot: boolean] {
  const flags = readInt(definition + 16);
  if (flags & MethodFlag.Class && flags & MethodFlag.Static) throw valueError("method cannot be both class and static");
  const method = new CFunction(
    definition,
    flags & MethodFlag.Class ? "class" : flags & MethodFlag.Static ? "function" : "method",
    type,
  );
  return [
    method.name,
    flags & MethodFlag.Static ? new PyStaticMethod(method) : method,
    (flags & MethodFlag.Coexist) !== 0,
  ];
}
