/** Functions written in Python. */
import type { PyCode } from "../objects/code/code.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import { type Assumption, invalidateAll } from "../objects/model/assumption.ts";
import { PyCallable } from "../objects/model/callable.ts";
import { defineType, type KeywordNames, type Value } from "../objects/model/object.ts";
import type { PyTuple } from "../objects/model/values.ts";
import { PyMethod } from "../objects/native/descriptors.ts";
import type { Resumable } from "../objects/protocol/suspension.ts";
import { bindArguments } from "./binding.ts";
import { interpretedEntry, type Routine } from "./routine.ts";

/** What most functions never have, or take from their code. */
export class FunctionDetails {
  name: Value | undefined = undefined;
  qualname: Value | undefined = undefined;
  doc: Value | undefined = undefined;
  keywordDefaults: PyDict | null = null;
  annotations: Value = null;
  annotate: Value = null;
  typeParams: PyTuple | null = null;
  /** Compiled code that relies on the function's code and defaults. */
  dependents: Assumption[] | null = null;
}

export class PyFunction extends PyCallable {
  declare readonly bindsSelf: boolean;
  module: Value;
  closure: PyTuple | null = null;
  defaults: PyTuple | null = null;
  extra: FunctionDetails | null = null;

  constructor(public routine: Routine) {
    super();
    this.module = routine.moduleName;
    this.dict = undefined;
  }

  get code(): PyCode {
    return this.routine.code;
  }

  get details(): FunctionDetails {
    return (this.extra ??= new FunctionDetails());
  }

  /** Call after changing its code or defaults. */
  changed(): void {
    invalidateAll(this.details.dependents?.splice(0) ?? []);
  }

  get(instance: Value | undefined): Value {
    return instance === undefined ? this : new PyMethod(this, instance);
  }

  invoke(args: readonly Value[], names: KeywordNames): Resumable {
    const routine = this.routine;
    if (names === undefined && args.length === routine.arity && routine.entry !== interpretedEntry)
      return routine.enter(this, args, 0);
    return routine.start(this, bindArguments(this, args, 0, args.length, names));
  }

  override invoke1(a: Value): Resumable {
    return this.routine.arity === 1 ? this.routine.entry(this, a) : this.invoke([a], undefined);
  }

  override invoke2(a: Value, b: Value): Resumable {
    return this.routine.arity === 2 ? this.routine.entry(this, a, b) : this.invoke([a, b], undefined);
  }

  override invoke3(a: Value, b: Value, c: Value): Resumable {
    return this.routine.arity === 3 ? this.routine.entry(this, a, b, c) : this.invoke([a, b, c], undefined);
  }
}
Object.assign(PyFunction.prototype, { bindsSelf: true });
export const functionType = defineType("function", PyFunction, { hasDict: true, hasWeakref: true });
