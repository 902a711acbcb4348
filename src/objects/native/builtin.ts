/** Functions and methods written in TypeScript, and how arguments reach them. */
import { PyDict } from "../dict/dict.ts";
import { PyCallable } from "../model/callable.ts";
import { typeError } from "../model/errors.ts";
import {
  type AttributeFinder,
  defineType,
  hasType,
  isSubtype,
  type KeywordNames,
  PyObject,
  PyType,
  typeName,
  type Value,
  withType,
} from "../model/object.ts";
import { fromJs } from "../model/text.ts";
import { prepend } from "../protocol/call.ts";
import { inherits } from "../protocol/lookup.ts";
import { arityError, keywordError, missingError } from "./argument-errors.ts";
import { parseSignature, type Signature, wrapResult } from "./signature.ts";
import { type Anything, type Resumable, wait } from "../protocol/suspension.ts";

/** Its parameters are whatever the signature's converters give, which types cannot express. */
export type NativeBody = (...args: never[]) => Resumable<Value | void>;
type Body = (...args: unknown[]) => Resumable<Anything>;

/** "method" and "class" take `self` and `cls` first; so does "new", but without binding. */
export type BuiltinKind = "function" | "method" | "class" | "new";

export class PyBuiltin extends PyCallable {
  readonly name: string;
  readonly bindsSelf: boolean;
  /** For `__getattribute__`: the same lookup, without raising for a missing attribute. */
  finder: AttributeFinder | null = null;
  /** A sequence's `+` or `*`, tried only after the other operand's arithmetic. */
  isLastResort = false;
  /** A module's function: its `__self__` and `__module__`. */
  module: PyObject | null = null;
  moduleName: Value = null;
  /** A C function's `__text_signature__`, which its declaration does not tell. */
  declare signatureText?: Value;
  private parsed: Signature | null = null;
  /** Calls with this many positional arguments go straight through the converters to the body. */
  private fewest = 1;
  private most = 0;
  /** A call with this many needs no converter and no default, and its result no box. */
  private plainCount = -1;

  constructor(
    readonly declaration: string,
    readonly body: NativeBody,
    readonly kind: BuiltinKind = "function",
    readonly owner: PyType | null = null,
    public doc: string | null = null,
  ) {
    super();
    this.name = declaration.slice(0, declaration.indexOf("("));
    this.bindsSelf = kind === "method";
    this.shape = builtinTypeFor(kind, this.name, owner).rootShape;
  }

  get signature(): Signature {
    return this.parsed ?? this.parse();
  }

  /** The name that errors give it. */
  get displayName(): string {
    return this.owner && (this.kind === "new" || this.name === "__init__") ? this.owner.name : this.name;
  }

  /** Whether `count` positional arguments and the defaults are all that the body takes. */
  takesDirectly(count: number): boolean {
    if (this.parsed === null) this.parse();
    return count >= this.fewest && count <= this.most;
  }

  /** Whether the body takes exactly `count` values as they are, and gives one. */
  isPlain(count: number): boolean {
    return this.takesDirectly(count) && this.plainCount === count;
  }

  get(instance: Value | undefined, owner: PyType): Value {
    if (this.kind === "class") return new PyBoundBuiltin(this, this.checkReceiver(owner));
    return instance === undefined || !this.bindsSelf ? this : new PyBoundBuiltin(this, this.checkReceiver(instance));
  }

  override invoke1(a: Value): Resumable {
    if (this.plainCount === 1) return (wait((this.body as Body)(this.checkReceiver(a))) ?? null) as Value;
    return this.takesDirectly(1) ? this.direct(this.checkReceiver(a)) : this.invoke([a], undefined);
  }

  override invoke2(a: Value, b: Value): Resumable {
    if (this.plainCount === 2) return (wait((this.body as Body)(this.checkReceiver(a), b)) ?? null) as Value;
    return this.takesDirectly(2) ? this.direct(this.checkReceiver(a), b) : this.invoke([a, b], undefined);
  }

  override invoke3(a: Value, b: Value, c: Value): Resumable {
    if (this.plainCount === 3) return (wait((this.body as Body)(this.checkReceiver(a), b, c)) ?? null) as Value;
    return this.takesDirectly(3) ? this.direct(this.checkReceiver(a), b, c) : this.invoke([a, b, c], undefined);
  }

  invoke(args: readonly Value[], names: KeywordNames): Resumable {
    const count = args.length - (names?.length ?? 0);
    if (this.kind !== "function") this.checkReceiver(count > 0 ? args[0] : undefined);
    if (names === undefined && this.takesDirectly(count)) {
      return this.direct(
        count > 0 ? args[0] : undefined,
        count > 1 ? args[1] : undefined,
        count > 2 ? args[2] : undefined,
        count > 3 ? args[3] : undefined,
      );
    }
    return wrapResult(this.signature, wait((this.body as Body)(...wait(this.bind(args, count, names)))));
  }

  /** Calls it with arguments for which `takesDirectly` holds, and a receiver known to be right. */
  direct(a?: Value, b?: Value, c?: Value, d?: Value): Resumable {
    const signature = this.parsed!;
    const count = signature.parameters.length;
    const result = wait(
      (this.body as Body)(
        count > 0 ? wait(argument(signature, 0, a)) : undefined,
        count > 1 ? wait(argument(signature, 1, b)) : undefined,
        count > 2 ? wait(argument(signature, 2, c)) : undefined,
        count > 3 ? wait(argument(signature, 3, d)) : undefined,
      ),
    );
    return signature.returns === "" ? ((result ?? null) as Value) : wrapResult(signature, result);
  }

  private parse(): Signature {
    const signature = parseSignature(this.declaration, this.displayName, this.kind === "function" ? 0 : 1);
    const { parameters, positional } = signature;
    const needsKeyword = parameters.some((parameter, i) => i >= positional && parameter.defaultText === undefined);
    if (signature.varargs === null && signature.kwargs === null && parameters.length <= 4 && !needsKeyword) {
      this.fewest = signature.required;
      this.most = positional;
      const isPlain = signature.returns === "" && parameters.every(({ convert }) => convert === null);
      if (isPlain && positional === parameters.length) this.plainCount = positional;
    }
    return (this.parsed = signature);
  }

  private checkReceiver(receiver: Value | undefined): Value {
    const { kind, owner } = this;
    if (kind === "function" || (kind === "method" && receiver !== undefined && hasType(receiver, owner!)))
      return receiver!;
    if (receiver === owner && kind !== "method") return receiver;
    return checkUnusualReceiver(this, owner!, receiver);
  }

  /** A `__new__` that takes no keywords ignores those meant for a subclass's own `__init__`. */
  private leavesKeywordsToInit(cls: Value): boolean {
    const { parameters, positionalOnly } = this.signature;
    return (
      this.kind === "new" && positionalOnly === parameters.length && !inherits(cls as PyType, this.owner!, "__init__")
    );
  }

  private bind(args: readonly Value[], count: number, names: KeywordNames): Resumable<unknown[]> {
    const signature = this.signature;
    const { parameters, positional } = signature;
    if (count > positional && signature.varargs === null) throw arityError(this, count, names);
    const starred = (signature.varargs === null ? 0 : 1) + (signature.kwargs === null ? 0 : 1);
    const bound = new Array<unknown>(parameters.length + starred);
    for (let i = 0; i < parameters.length; i++) bound[i] = i < count && i < positional ? args[i] : undefined;
    let keywords: PyDict | null = null;
    for (let k = 0; names !== undefined && k < names.length; k++) {
      let i = signature.positionalOnly;
      while (i < parameters.length && parameters[i].name !== names[k]) i++;
      if (i < parameters.length && bound[i] === undefined) bound[i] = args[count + k];
      else if (i === parameters.length && signature.kwargs !== null)
        (keywords ??= new PyDict()).set(fromJs(names[k]), args[count + k]);
      else if (!this.leavesKeywordsToInit(args[0])) throw keywordError(this, names[k], i, count);
    }
    for (let i = 0; i < parameters.length; i++) {
      if (bound[i] === undefined && parameters[i].defaultText === undefined) throw missingError(this, i, count);
    }
    for (let i = 0; i < parameters.length; i++) bound[i] = wait(argument(signature, i, bound[i] as Value | undefined));
    if (signature.varargs !== null) {
      for (let i = parameters.length; i > positional; i--) bound[i] = bound[i - 1];
      bound[positional] = args.slice(positional, count);
    }
    if (signature.kwargs !== null) bound[bound.length - 1] = keywords;
    return bound;
  }
}

function argument(signature: Signature, index: number, value: Value | undefined): Resumable<Anything> {
  const parameter = signature.parameters[index];
  if (value === undefined) return parameter.fallback;
  return parameter.convert === null ? value : parameter.convert(value, parameter.label);
}

function checkUnusualReceiver(builtin: PyBuiltin, owner: PyType, receiver: Value | undefined): Value {
  const { name, kind } = builtin;
  const isSlot = builtin.shape.type === wrapperDescriptorType;
  if (kind === "new") {
    const prefix = `${owner.fullName}.__new__`;
    if (receiver === undefined) throw typeError(`${prefix}(): not enough arguments`);
    if (!(receiver instanceof PyType)) throw typeError(`${prefix}(X): X is not a type object (${typeName(receiver)})`);
    const target = receiver.fullName;
    if (!isSubtype(receiver, owner))
      throw typeError(`${prefix}(${target}): ${target} is not a subtype of ${owner.fullName}`);
    if (receiver.layout === owner.layout) return receiver;
    if (receiver.isFinal && !receiver.namespace?.has("__new__")) throw typeError(`cannot create '${target}' instances`);
    throw typeError(`${prefix}(${target}) is not safe, use ${receiver.layout.fullName}.__new__()`);
  }
  if (receiver === undefined) {
    if (kind === "method" && !isSlot) throw typeError(`unbound method ${owner.name}.${name}() needs an argument`);
    throw typeError(`descriptor '${name}' of '${owner.fullName}' object needs an argument`);
  }
  if (kind === "class") {
    if (!(receiver instanceof PyType)) {
      throw typeError(
        `descriptor '${name}' for type '${owner.fullName}' needs a type, not a '${typeName(receiver)}' as arg 2`,
      );
    }
    if (isSubtype(receiver, owner)) return receiver;
    throw typeError(
      `descriptor '${name}' requires a subtype of '${owner.fullName}' but received '${receiver.fullName}'`,
    );
  }
  if (isSlot)
    throw typeError(
      `descriptor '${name}' requires a '${owner.fullName}' object but received a '${typeName(receiver)}'`,
    );
  throw typeError(
    `descriptor '${name}' for '${owner.fullName}' objects doesn't apply to a '${typeName(receiver)}' object`,
  );
}

export class PyBoundBuiltin extends PyCallable {
  readonly bindsSelf = false;

  constructor(
    readonly builtin: PyBuiltin,
    readonly self: Value,
  ) {
    super();
    if (builtin.shape.type === wrapperDescriptorType) withType(this, methodWrapperType);
  }

  get(): Value {
    return this;
  }

  invoke(args: readonly Value[], names: KeywordNames): Resumable {
    if (names === undefined && args.length === 0) return this.builtin.invoke1(this.self);
    return this.builtin.invoke(prepend(this.self, args), names);
  }

  override invoke1(a: Value): Resumable {
    return this.builtin.invoke2(this.self, a);
  }

  override invoke2(a: Value, b: Value): Resumable {
    return this.builtin.invoke3(this.self, a, b);
  }
}

/** Represented by both PyBuiltin and PyBoundBuiltin. */
export const builtinFunctionType = defineType("builtin_function_or_method", PyBoundBuiltin, { hasWeakref: true });
export const methodDescriptorType = defineType("method_descriptor", class extends PyObject {});
export const classMethodDescriptorType = defineType("classmethod_descriptor", class extends PyObject {});
export const wrapperDescriptorType = defineType("wrapper_descriptor", class extends PyObject {});
export const methodWrapperType = defineType("method-wrapper", class extends PyObject {});

/** The special methods that CPython keeps in type slots, and shows as slot wrappers. */
const SLOT_NAME =
  /^__(?:[ri]?(?:add|sub|mul|matmul|truediv|floordiv|mod|divmod|pow|[lr]shift|and|or|xor)|[lg][te]|eq|ne|neg|pos|abs|invert|bool|int|float|index|repr|str|hash|call|len|contains|a?iter|a?next|await|init|del|get|set|delete|(?:get|set|del)item|getattribute|(?:set|del)attr|(?:release_)?buffer)__$/;

/** CPython gives these slots an ordinary method as well, which programs pass around: `iskeyword = names.__contains__`. */
const ALSO_METHODS = /^(?:(?:frozen)?(?:set|dict)\.__contains__|(?:list|dict)\.__getitem__)$/;

function builtinTypeFor(kind: BuiltinKind, name: string, owner: PyType | null): PyType {
  if (kind === "method") {
    const isSlot = name[0] === "_" && SLOT_NAME.test(name) && !ALSO_METHODS.test(`${owner?.name}.${name}`);
    return isSlot ? wrapperDescriptorType : methodDescriptorType;
  }
  return kind === "class" ? classMethodDescriptorType : builtinFunctionType;
}
