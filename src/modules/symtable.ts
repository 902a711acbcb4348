// `_symtable`: the compiler's scopes, as Python objects.

import { analyzeScopes } from "../compiler/compile.ts";
import { Binding, BINDING_SHIFT, type Scope, ScopeKind, Usage } from "../compiler/scopes/scope.ts";
import { bytesOf } from "../objects/buffer/buffer.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { typeError, valueError } from "../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type Value } from "../objects/model/object.ts";
import { fromJs, textValue } from "../objects/model/text.ts";
import { PyList } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { objectId } from "../objects/protocol/identity.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { CompileJob } from "../vm/compile.ts";
import { checkModuleArgument, filenameArgument } from "./builtins/compile.ts";

class Entry extends PyObject {
  readonly symbols: PyDict;
  readonly children: PyList;

  constructor(readonly scope: Scope) {
    super();
    this.symbols = PyDict.from(Array.from(scope.symbols, ([name, usage]) => [fromJs(name), usage]));
    this.children = new PyList(scope.children.map((child) => new Entry(child)));
  }
}
const entryType = defineType("symtable entry", Entry);

declareMembers(entryType, (t) => {
  t.method(
    "__repr__(self, /) -> str",
    (self: Entry) => `<symtable entry ${self.scope.name}(${objectId(self)}), line ${self.scope.span.lineno}>`,
  );
  t.member("id", objectId);
  t.member("children", (self: Entry) => self.children);
  t.member("symbols", (self: Entry) => self.symbols);
  t.member("name", ({ scope }: Entry) => fromJs(scope.name));
  t.member("type", ({ scope }: Entry) => scope.kind);
  t.member("lineno", ({ scope }: Entry) => scope.span.lineno);
  t.member("nested", ({ scope }: Entry) => Number(scope.isNested));
  t.member("varnames", ({ scope }: Entry) => new PyList(scope.parameters.map(fromJs)));
});

function symtable(source: Value, filename: Value, mode: string, module: Value): Resumable<Entry> {
  const name = wait(filenameArgument(filename));
  const text = textValue(source) ?? wait(bytesOf(source));
  if (text === undefined) throw typeError("symtable() arg 1 must be a string or bytes object");
  if (mode !== "exec" && mode !== "eval" && mode !== "single")
    throw valueError("symtable() arg 3 must be 'exec' or 'eval' or 'single'");
  checkModuleArgument("symtable", module);
  const job = new CompileJob(name, 0, -1, module);
  const tree = wait(job.parse(text, mode));
  return new Entry(wait(job.run(() => analyzeScopes(tree))).top);
}

export default function fill(m: ModuleBuilder): void {
  m.function(
    "symtable(source, filename, startstr: text, /, *, module=None)",
    symtable,
    "Return the scopes of a source.",
  );
  m.values({
    USE: Usage.Read,
    DEF_GLOBAL: Usage.Global,
    DEF_NONLOCAL: Usage.Nonlocal,
    DEF_LOCAL: Usage.Assigned,
    DEF_PARAM: Usage.Parameter,
    DEF_TYPE_PARAM: Usage.TypeParameter,
    DEF_FREE_CLASS: Usage.FreeInClass,
    DEF_IMPORT: Usage.Imported,
    DEF_BOUND: Usage.Bound,
    DEF_ANNOT: Usage.Annotated,
    DEF_COMP_ITER: Usage.ComprehensionTarget,
    DEF_COMP_CELL: Usage.ComprehensionCell,
    TYPE_FUNCTION: ScopeKind.Function,
    TYPE_CLASS: ScopeKind.Class,
    TYPE_MODULE: ScopeKind.Module,
    TYPE_ANNOTATION: ScopeKind.Annotation,
    TYPE_TYPE_ALIAS: ScopeKind.TypeAlias,
    TYPE_TYPE_PARAMETERS: ScopeKind.TypeParameters,
    TYPE_TYPE_VARIABLE: ScopeKind.TypeVariable,
    LOCAL: Binding.Local,
    GLOBAL_EXPLICIT: Binding.GlobalExplicit,
    GLOBAL_IMPLICIT: Binding.GlobalImplicit,
    FREE: Binding.Free,
    CELL: Binding.Cell,
    SCOPE_OFF: BINDING_SHIFT,
    SCOPE_MASK: 15,
  });
}
