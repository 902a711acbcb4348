/** Global and namespace variables. */
import { DictCell, dictType, PyDict } from "../objects/dict/dict.ts";
import {
  isError,
  keyErrorType,
  nameErrorType,
  newError,
  type PyException,
  unboundLocalErrorType,
} from "../objects/model/errors.ts";
import { LocalKind } from "../bytecode/code-unit.ts";
import type { PyCode } from "../objects/code/code.ts";
import { PyLazyImport } from "../objects/model/lazy-import.ts";
import { typeOf, type Value } from "../objects/model/object.ts";
import { getItem } from "../objects/protocol/items.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import type { Routine } from "./routine.ts";

/** `mapping[name]`, or undefined in place of KeyError. */
export function findItem(mapping: Value, name: Value): Resumable<Value | undefined> {
  if (typeOf(mapping) === dictType) return (mapping as PyDict).get(name);
  try {
    return wait(getItem(mapping, name));
  } catch (error) {
    if (isError(error, keyErrorType)) return undefined;
    throw error;
  }
}

export function undefinedName(name: string): PyException {
  return newError(nameErrorType, `name '${name}' is not defined`, { name });
}

export function unboundVariable(code: PyCode, index: number): PyException {
  const name = code.localsPlusNames[index];
  if (code.localsPlusKinds[index] & LocalKind.Free) {
    return newError(
      nameErrorType,
      `cannot access free variable '${name}' where it is not associated with a value in enclosing scope`,
      { name },
    );
  }
  return newError(
    unboundLocalErrorType,
    `cannot access local variable '${name}' where it is not associated with a value`,
  );
}

export function loadGlobal(routine: Routine, name: string): Resumable {
  let value = wait(findItem(routine.globals, name));
  if (value === undefined) value = wait(findItem(routine.builtins, name));
  if (value === undefined) throw undefinedName(name);
  if (value instanceof PyLazyImport) routine.globals.set(name, (value = wait(value.resolve())));
  return value;
}

/** Stands in for a cell where a namespace is not a plain dict, so that every read takes the slow way. */
const NO_CELL = new DictCell();

export class GlobalSite {
  readonly global: DictCell;
  readonly builtin: DictCell;
  /** The cells tell the truth. */
  readonly isCached: boolean;

  constructor(
    private readonly routine: Routine,
    readonly name: string,
  ) {
    const { globals, builtins } = routine;
    this.isCached = typeOf(globals) === dictType && typeOf(builtins) === dictType;
    this.global = this.isCached ? globals.cell(name) : NO_CELL;
    this.builtin = this.isCached && this.global.value === undefined ? (builtins as PyDict).cell(name) : NO_CELL;
  }

  load(): Resumable {
    let value = this.global.value;
    if (value === undefined) value = this.builtin.value;
    return value === undefined || value instanceof PyLazyImport ? loadGlobal(this.routine, this.name) : value;
  }

  store(value: Value): void {
    this.routine.globals.setThrough(this.global, this.name, value);
  }
}
