/** Making code objects from Python: `types.CodeType(...)` and `code.replace(...)`. */
import { CodeFlag, LocalKind } from "../../bytecode/code-unit.ts";
import type { PyDict } from "../dict/dict.ts";
import { systemError, typeError, valueError } from "../model/errors.ts";
import { typeName, type Value } from "../model/object.ts";
import { fromJs, textValue } from "../model/text.ts";
import { newTuple, PyBytes, PyTuple } from "../model/values.ts";
import { converterNamed, wrongArgument } from "../native/converters.ts";
import { str } from "../protocol/display.ts";
import { PyCode } from "./code.ts";
import { checkBytecodeOrigin } from "./guard.ts";
import { forEachEntry } from "../protocol/each.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export function variableNames(code: PyCode, kind: LocalKind): string[] {
  return code.localsPlusNames.filter((_, i) => code.localsPlusKinds[i] & kind);
}

const namesTuple = (names: readonly string[]): PyTuple => newTuple(names.map(fromJs));

/** The attributes that define a code object, in the order of the constructor's parameters. */
export const CODE_ATTRIBUTES = {
  co_argcount: (code: PyCode) => code.argCount,
  co_posonlyargcount: (code: PyCode) => code.posOnlyArgCount,
  co_kwonlyargcount: (code: PyCode) => code.kwOnlyArgCount,
  co_nlocals: (code: PyCode) => variableNames(code, LocalKind.Local).length,
  co_stacksize: (code: PyCode) => code.stackSize,
  co_flags: (code: PyCode) => code.flags,
  co_code: (code: PyCode) => new PyBytes(code.code),
  co_consts: (code: PyCode) => newTuple(code.consts),
  co_names: (code: PyCode) => namesTuple(code.names),
  co_varnames: (code: PyCode) => namesTuple(variableNames(code, LocalKind.Local)),
  co_filename: (code: PyCode) => fromJs(code.filename),
  co_name: (code: PyCode) => fromJs(code.name),
  co_qualname: (code: PyCode) => fromJs(code.qualname),
  co_firstlineno: (code: PyCode) => code.firstLineNumber,
  co_linetable: (code: PyCode) => new PyBytes(code.lineTable),
  co_exceptiontable: (code: PyCode) => new PyBytes(code.exceptionTable),
  co_freevars: (code: PyCode) => namesTuple(variableNames(code, LocalKind.Free)),
  co_cellvars: (code: PyCode) => namesTuple(variableNames(code, LocalKind.Cell)),
} satisfies Record<string, (code: PyCode) => Value>;

export type CodeAttribute = keyof typeof CODE_ATTRIBUTES;
const ATTRIBUTE_ORDER = Object.keys(CODE_ATTRIBUTES) as CodeAttribute[];

/** Converts the value given for each attribute. */
class Arguments {
  constructor(
    private readonly given: (attribute: CodeAttribute) => Value,
    private readonly label: (attribute: CodeAttribute) => string,
    private readonly isReplacing: boolean,
  ) {}

  count(attribute: CodeAttribute): Resumable<number> {
    const count = wait(converterNamed("int32")(this.given(attribute), "")) as number;
    if (count >= 0) return count;
    if (this.isReplacing) throw valueError(`${attribute} must be a positive integer`);
    if (attribute === "co_firstlineno") return count;
    if (attribute === "co_stacksize" || attribute === "co_flags")
      throw systemError("bad argument to internal function");
    throw valueError(`code: ${attribute.slice("co_".length)} must not be negative`);
  }

  bytes(attribute: CodeAttribute): Uint8Array {
    const value = this.given(attribute);
    if (!(value instanceof PyBytes)) throw wrongArgument(this.label(attribute), "bytes", value);
    return value.data;
  }

  text(attribute: CodeAttribute): Resumable<string> {
    return wait(converterNamed("text")(this.given(attribute), this.label(attribute))) as string;
  }

  items(attribute: CodeAttribute): readonly Value[] {
    const value = this.given(attribute);
    if (!(value instanceof PyTuple)) throw wrongArgument(this.label(attribute), "tuple", value);
    return value.items;
  }

  names(attribute: CodeAttribute): string[] {
    return this.items(attribute).map((item) => {
      const name = textValue(item);
      if (name !== undefined) return name;
      if (this.isReplacing) throw systemError("non-string found in code slot");
      throw typeError(`name tuples must contain only strings, not '${typeName(item)}'`);
    });
  }
}

function build(args: Arguments, original: PyCode | null): Resumable<PyCode> {
  const argCount = wait(args.count("co_argcount"));
  const posOnlyArgCount = wait(args.count("co_posonlyargcount"));
  const kwOnlyArgCount = wait(args.count("co_kwonlyargcount"));
  const localCount = wait(args.count("co_nlocals"));
  const flags = wait(args.count("co_flags"));
  const code = args.bytes("co_code");
  const names = args.names("co_varnames");
  if (localCount !== names.length) throw valueError("code: co_nlocals != len(co_varnames)");
  // Python cannot see which variables belong to inlined comprehensions, so those are carried over by position.
  const kinds = names.map((_, i) => LocalKind.Local | ((original?.localsPlusKinds[i] ?? 0) & LocalKind.Hidden));
  for (const cell of args.names("co_cellvars")) {
    const slot = names.indexOf(cell);
    kinds[slot >= 0 && slot < localCount ? slot : names.push(cell) - 1] |= LocalKind.Cell;
  }
  for (const free of args.names("co_freevars")) kinds[names.push(free) - 1] = LocalKind.Free;

  if (posOnlyArgCount > argCount) throw systemError("bad argument to internal function");
  if (code.length % 2 !== 0) throw valueError("code: co_code is malformed");
  const variadic = Math.sign(flags & CodeFlag.VarArgs) + Math.sign(flags & CodeFlag.VarKeywords);
  if (argCount + kwOnlyArgCount + variadic > localCount) throw valueError("code: co_varnames is too small");
  const result = new PyCode({
    argCount,
    posOnlyArgCount,
    kwOnlyArgCount,
    stackSize: Math.max(wait(args.count("co_stacksize")), 1),
    flags,
    code,
    consts: args.items("co_consts"),
    names: args.names("co_names"),
    localsPlusNames: names,
    localsPlusKinds: Uint8Array.from(kinds),
    filename: wait(args.text("co_filename")),
    name: wait(args.text("co_name")),
    qualname: wait(args.text("co_qualname")),
    firstLineNumber: wait(args.count("co_firstlineno")),
    lineTable: args.bytes("co_linetable"),
    exceptionTable: args.bytes("co_exceptiontable"),
  });
  result.isHandMade = true;
  return result;
}

/** Whether the instructions of a copy will meet just what those of the original do. */
function behavesAlike(copy: PyCode, original: PyCode, changes: PyDict | null): boolean {
  const isLabel = (name: Value): boolean =>
    typeof name === "string" && /^co_(?:name|qualname|filename|firstlineno|linetable|flags)$/.test(name);
  return (changes?.keys() ?? []).every(isLabel) && ((copy.flags ^ original.flags) & ~CodeFlag.IterableCoroutine) === 0;
}

export function constructCode(values: readonly Value[]): Resumable<PyCode> {
  checkBytecodeOrigin(null);
  const position = (attribute: CodeAttribute): number => ATTRIBUTE_ORDER.indexOf(attribute);
  const label = (attribute: CodeAttribute): string => `code() argument ${position(attribute) + 1}`;
  return build(new Arguments((attribute) => values[position(attribute)], label, false), null);
}

export function replaceCode(code: PyCode, changes: PyDict | null): Resumable<PyCode> {
  wait(
    forEachEntry(changes, (name) => {
      if (!Object.hasOwn(CODE_ATTRIBUTES, wait(str(name))))
        throw typeError(`replace() got an unexpected keyword argument '${wait(str(name))}'`);
    }),
  );
  const given = (attribute: CodeAttribute): Value =>
    changes?.has(attribute) ? changes.get(attribute)! : CODE_ATTRIBUTES[attribute](code);
  const copy = wait(build(new Arguments(given, (attribute) => `replace() argument '${attribute}'`, true), code));
  if (!behavesAlike(copy, code, changes)) checkBytecodeOrigin(null);
  return copy;
}
