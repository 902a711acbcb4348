/** A frozendict as the globals of `exec` or `eval`. The VM needs a dict, so it gets a copy that refuses changes. */
import { type DictCell, PyDict } from "../objects/dict/dict.ts";
import type { PyFrozenDict } from "../objects/dict/frozen-dict.ts";
import { typeError } from "../objects/model/errors.ts";
import { typeName, type Value } from "../objects/model/object.ts";

export class FrozenGlobals extends PyDict {
  constructor(readonly source: PyFrozenDict) {
    super();
    if (!source.contents.has("__builtins__")) throw typeError("cannot assign __builtins__ to frozendict globals");
    source.contents.forEach((key, value) => super.set(key, value));
  }

  override set(): never {
    throw typeError(`${typeName(this.source)} object does not support item assignment`);
  }

  override setThrough(_cell: DictCell): never {
    this.set();
  }

  override delete(): never {
    throw typeError(`${typeName(this.source)} object does not support item deletion`);
  }
}

/** The globals as Python code sees them. */
export function visibleGlobals(globals: PyDict): Value {
  return globals instanceof FrozenGlobals ? globals.source : globals;
}
