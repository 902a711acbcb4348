/** What `lazy import` and `lazy from ... import` bind. */
import { ImportMode } from "../../bytecode/operands.ts";
import { lazyImportType, PyLazyImport } from "../../objects/model/lazy-import.ts";
import { declareMembers, type Value } from "../../objects/model/object.ts";
import { newTuple } from "../../objects/model/values.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import type { Routine } from "../routine.ts";
import { importAttribute, importName } from "./statements.ts";

export class LazyModule extends PyLazyImport {
  constructor(
    private readonly routine: Routine,
    readonly name: string,
    readonly fromList: Value,
    private readonly level: Value,
  ) {
    super();
  }

  resolve(fromList = this.fromList): Value {
    return barrier(() => importName(this.routine, this.name, fromList, this.level, ImportMode.Eager));
  }
}

export class LazyAttribute extends PyLazyImport {
  readonly name: string;

  constructor(
    private readonly source: LazyModule | LazyAttribute,
    private readonly attribute: string,
  ) {
    super();
    this.name = `${source.name}.${attribute}`;
  }

  resolve(): Value {
    const { source, attribute } = this;
    const isFromImport = source instanceof LazyModule && source.fromList !== null;
    return importAttribute(isFromImport ? source.resolve(newTuple([attribute])) : source.resolve(), attribute);
  }
}

declareMembers(lazyImportType, (t) => {
  t.method("resolve(self, /)", (self: PyLazyImport) => self.resolve());
  t.method("__repr__(self, /) -> str", (self: LazyModule | LazyAttribute) => `<lazy_import '${self.name}'>`);
});
