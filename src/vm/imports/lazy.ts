/** Lazy imports (PEP 810): the statement binds a placeholder, and the import happens when that is first read. */
import { PyDict } from "../../objects/dict/dict.ts";
import {
  importCycleErrorType,
  importErrorType,
  newError,
  type PyException,
  PyTraceback,
  toPythonError,
  typeError,
} from "../../objects/model/errors.ts";
import { lazyImportType, PyLazyImport } from "../../objects/model/lazy-import.ts";
import { declareMembers, typeName, type Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { newTuple, PyModule, PyTuple } from "../../objects/model/values.ts";
import { call } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { contains } from "../../objects/protocol/items.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { newSet } from "../../objects/set/set.ts";
import { Frame, FrameState } from "../frame.ts";
import { findItem } from "../globals.ts";
import { currentInterpreter } from "../interpreter.ts";
import type { Routine } from "../routine.ts";
import { type CallStack, running } from "../stack.ts";
import { absoluteName, importLevel, viaImportlib } from "./import.ts";
import { importAttribute, importEagerly } from "./statements.ts";

export const lazyImports = perInterpreter(() => ({
  /** Every import at the top of a module is lazy. */
  isAll: currentInterpreter().tuning.importsLazily,
  filter: null as Value,
  /** `sys.lazy_modules`. */
  names: newSet(),
  /** Dotted names that may be submodules, to be imported when their package is asked for them. */
  submodules: new Set<string>(),
}));

function importedAttribute(moduleName: string, name: string): Value | undefined {
  const module = current.interpreter.modules.get(fromJs(moduleName));
  const found = module instanceof PyModule ? module.dict.get(name) : undefined;
  return found instanceof PyLazyImport ? undefined : found;
}

type Place = Pick<Frame, "routine" | "pc">;

export class LazyImport extends PyLazyImport {
  /** The threads that are resolving it. */
  private readonly resolvers = new Set<CallStack>();

  constructor(
    private readonly statement: Place,
    readonly module: string,
    /** The attribute that it stands for, or the names of a `from` statement, or null for `import module`. */
    private readonly wanted: string | PyTuple | null,
  ) {
    super();
  }

  get name(): string {
    const { module, wanted } = this;
    return wanted === null ? module : typeof wanted === "string" ? `${module}.${wanted}` : `${module}...`;
  }

  private get topLevel(): string {
    return this.module.split(".")[0];
  }

  /** IMPORT_FROM. What has already been imported needs no placeholder. */
  attribute(name: string): Value {
    const { wanted } = this;
    const owner = wanted === null ? this.topLevel : typeof wanted === "string" ? this.name : this.module;
    const known = importedAttribute(owner, name);
    return known === undefined ? new LazyImport(this.statement, owner, name) : known;
  }

  resolve(): Resumable {
    const { stack } = running;
    if (this.resolvers.has(stack)) {
      const message = `cannot import name '${this.name}' (most likely due to a circular import)`;
      throw newError(importCycleErrorType, message, { msg: fromJs(message), name: fromJs(this.module) });
    }
    this.resolvers.add(stack);
    try {
      const value = wait(this.load());
      if (typeof this.wanted === "string") lazyImports().names.delete(fromJs(this.name));
      return value;
    } catch (thrown) {
      throw this.pointingToStatement(toPythonError(thrown));
    } finally {
      this.resolvers.delete(stack);
    }
  }

  private load(): Resumable {
    const { wanted, statement } = this;
    const fromList = typeof wanted === "string" ? newTuple([wanted]) : wanted;
    const name = wanted === null ? this.topLevel : this.module;
    const module = wait(importEagerly(statement.routine, name, fromList, 0));
    return typeof wanted === "string" ? importAttribute(module, wanted) : module;
  }

  private pointingToStatement(error: PyException): PyException {
    if (error.cause !== null) return error;
    const { routine, pc } = this.statement;
    const frame = Object.assign(new Frame(routine, null, routine.newSlots()), { pc, state: FrameState.Finished });
    const message = `lazy import of '${this.name}' raised an exception during resolution`;
    error.cause = newError(importErrorType, message, { msg: fromJs(message) });
    error.cause.traceback = new PyTraceback(null, frame, frame.offset * 2, undefined);
    error.suppressContext = true;
    return error;
  }
}

declareMembers(lazyImportType, (t) => {
  t.doc("An import that has yet to happen. Reading it as a global or as a module's attribute carries it out.");
  t.method("resolve(self, /)", (self: PyLazyImport) => self.resolve(), "Carry out the import, and give its result.");
  t.method("__repr__(self, /) -> str", (self: LazyImport) => `<lazy_import '${self.name}'>`);
});

function register(module: string, fromList: PyTuple | null): void {
  const { names, submodules } = lazyImports();
  const members = (fromList?.items ?? []).map((item) => {
    const member = textValue(item);
    if (member === undefined) throw typeError(`Item in \`\`from list'' must be str, not ${typeName(item)}`);
    return member;
  });
  const pending = members.filter((member) => importedAttribute(module, member) === undefined);
  for (const name of [module, ...pending.map((member) => `${module}.${member}`)]) {
    if (!current.interpreter.modules.has(fromJs(name))) names.add(fromJs(name));
    for (let path = name; path.includes("."); path = path.slice(0, path.lastIndexOf("."))) submodules.add(path);
  }
}

/** `__lazy_import__`. */
export function importLazily(name: Value, globals: Value, fromList: Value, level: number): Resumable {
  const text = textValue(name);
  if (text === undefined) throw typeError(`module name must be a string, got ${typeName(name)}`);
  const { routine, pc } = running.stack.placeAt(current.depth);
  const namespace = globals ?? routine.globals;
  if (!(namespace instanceof PyDict)) throw typeError(`expect dict for globals, got ${typeName(namespace)}`);
  const module = wait(absoluteName(text, namespace, level));
  const { filter } = lazyImports();
  if (
    filter !== null &&
    !wait(isTrue(wait(call(filter, [namespace.get("__name__") ?? null, fromJs(module), fromList]))))
  )
    return importLevel(text, namespace, fromList, level);
  const names = !wait(isTrue(fromList)) ? null : fromList instanceof PyTuple ? fromList : newTuple([fromList]);
  register(module, names);
  return new LazyImport({ routine, pc }, module, names);
}

/** Whether an import without the `lazy` keyword, at the top of a module, is lazy all the same. */
export function isLazyByDefault({ globals }: Routine, name: string, level: Value): Resumable<boolean> {
  if (lazyImports().isAll) return true;
  const chosen = globals.get("__lazy_modules__");
  return chosen !== undefined && contains(chosen, fromJs(wait(absoluteName(name, globals, level as number))));
}

/** IMPORT_NAME, when it is lazy. */
export function lazyImportName({ globals, builtins }: Routine, name: string, fromList: Value, level: Value): Resumable {
  const importer = wait(findItem(builtins, "__lazy_import__"));
  if (importer === undefined) throw newError(importErrorType, "__lazy_import__ not found");
  return call(importer, [fromJs(name), globals, globals, fromList, level]);
}

/** Imports `package.name` if a lazy import has promised it. */
export function importPromisedSubmodule(parent: PyModule, name: string): Resumable<Value | undefined> {
  const { submodules } = lazyImports();
  const fullName = parent.dict.has("__path__") ? `${textValue(parent.dict.get("__name__"))}.${name}` : "";
  // It is forgotten first, since the submodule's own code may ask its package for it.
  if (!submodules.delete(fullName)) return undefined;
  try {
    return wait(viaImportlib("_find_and_load_lazy_submodule", [fromJs(fullName)])) ?? undefined;
  } catch (error) {
    submodules.add(fullName);
    throw error;
  }
}
