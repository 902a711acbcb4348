/** Importing, and running code. */
import type { PyDict } from "../../objects/dict/dict.ts";
import { valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs } from "../../objects/model/text.ts";
import { emptyTuple, PyList, PyModule } from "../../objects/model/values.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { call, getAttr, getItem, importFrom } from "../../objects/protocol/plain.ts";
import { currentInterpreter } from "../../vm/interpreter.ts";
import { PYC_MAGIC } from "../../vm/marshal/format.ts";
import { api, inC, inFullApi } from "../declare.ts";
import { newReference } from "../links.ts";
import { constantText, readInt } from "../memory.ts";
import { namedModule } from "../modules.ts";
import type { Address } from "../native.ts";

/** Calls the built-in function as it was at start-up. */
export const callBuiltin = (name: string, ...args: Value[]): Value =>
  call(currentInterpreter().originalBuiltins.get(name)!, args);

const pinned = new Map<PyDict, Address>();

/** A pointer to one of the interpreter's own dicts, which is good for ever. */
export function lasting(dict: PyDict): Address {
  if (!pinned.has(dict)) pinned.set(dict, newReference(dict));
  return pinned.get(dict)!;
}

function importByName(name: Value): Value {
  const globals = current.interpreter.callerGlobals() ?? null;
  call(barrier(() => current.interpreter.callerBuiltin("__import__")) ?? null, [
    name,
    globals,
    globals,
    new PyList([]),
    0,
  ]);
  return getItem(current.interpreter.sys.get("modules")!, name);
}

function importAtLevel(
  name: Value,
  globals: Value = null,
  locals: Value = null,
  fromList: Value = emptyTuple,
  level = 0,
): Value {
  return callBuiltin("__import__", name, globals, locals, fromList, level);
}

function addModule(name: Value): Value {
  const { modules } = current.interpreter;
  if (!(modules.get(name) instanceof PyModule)) modules.set(name, namedModule(name));
  return modules.get(name)!;
}

function executeAsModule(name: Value, code: Value, path?: Value): Value {
  const { dict } = addModule(name) as PyModule;
  dict.set("__file__", path ?? getAttr(code, "co_filename"));
  try {
    callBuiltin("exec", code, dict);
  } catch (error) {
    current.interpreter.modules.delete(name);
    throw error;
  }
  return getItem(current.interpreter.modules, name);
}

const optionalStr = (text: string | undefined): Value | undefined => (text === undefined ? undefined : fromJs(text));

api("new PyImport_Import(object)", importByName);
api("new PyImport_ImportModule(text)", (name: string) => importByName(fromJs(name)));
api("new PyImport_ImportModuleNoBlock(text)", (name: string) => importByName(fromJs(name)));
api("new PyImport_ImportModuleLevelObject(object, object?, object?, object?, int)", importAtLevel);
api(
  "new PyImport_ImportModuleLevel(text, object?, object?, object?, int)",
  (name: string, ...rest: [Value, Value, Value, number]) => importAtLevel(fromJs(name), ...rest),
);
api("new PyImport_ReloadModule(object)", (module: Value) => call(importFrom("importlib", "reload"), [module]));
api("new PyImport_GetImporter(object)", (path: Value) => call(importFrom("pkgutil", "get_importer"), [path]));
api("new PyImport_GetModule(object)", (name: Value) => current.interpreter.modules.get(name));
api("raw PyImport_GetModuleDict()", () => lasting(current.interpreter.modules));
api("borrowed PyImport_AddModuleObject(object)", addModule);
api("borrowed PyImport_AddModule(text)", (name: string) => addModule(fromJs(name)));
api("new PyImport_AddModuleRef(text)", (name: string) => addModule(fromJs(name)));
api("new PyImport_ExecCodeModuleObject(object, object, object?, object?)", executeAsModule);
for (const tail of ["(text, object)", "Ex(text, object, text?)", "WithPathnames(text, object, text?, text?)"])
  api(`new PyImport_ExecCodeModule${tail}`, (name: string, code: Value, path?: string) =>
    executeAsModule(fromJs(name), code, optionalStr(path)),
  );
api("long PyImport_GetMagicNumber()", () => PYC_MAGIC);
api("const char *PyImport_GetMagicTag()", () =>
  constantText(getAttr(current.interpreter.sys.get("implementation")!, "cache_tag") as string),
);

const FUTURE_AND_AST_FLAGS = 0x1fe_3400;
const MODES: Record<number, string | undefined> = { 256: "single", 257: "exec", 258: "eval" };

function compile(source: string, filename: Value, start: number, flags: Address = 0, optimization = -1): Value {
  if (MODES[start] === undefined) throw valueError("invalid start symbol");
  return callBuiltin(
    "compile",
    fromJs(source),
    filename,
    MODES[start],
    flags && readInt(flags) & FUTURE_AND_AST_FLAGS,
    true,
    optimization,
  );
}

api("new Py_CompileString(text, text, int)", (source: string, filename: string, start: number) =>
  compile(source, fromJs(filename), start),
);
api("new PyEval_EvalCode(object, object, object?)", (code: Value, globals: Value, locals: Value = globals) =>
  callBuiltin("eval", code, globals, locals),
);

inFullApi(() => {
  api("new Py_CompileStringObject(text, object, int, PyCompilerFlags *, int)", compile);
  api(
    "new Py_CompileStringExFlags(text, text, int, PyCompilerFlags *, int)",
    (source: string, filename: string, ...rest: [number, Address, number]) =>
      compile(source, fromJs(filename), ...rest),
  );
  api(
    "new PyRun_StringFlags(text, int, object, object?, PyCompilerFlags *)",
    (source: string, start: number, globals: Value, locals: Value = globals, flags: Address) =>
      callBuiltin("eval", compile(source, "<string>", start, flags), globals, locals),
  );
  inC("raw PyRun_String(const char *, int, raw, raw)", "return PyRun_StringFlags(a, b, c, d, NULL);");
  inC("int PyEval_MergeCompilerFlags(PyCompilerFlags *)", "return a->cf_flags != 0;");
  api("new PyImport_ImportModuleAttrString(text, text)", importFrom);
  api("new PyImport_ImportModuleAttr(object, object)", (module: string, name: string) => importFrom(module, name));
});
