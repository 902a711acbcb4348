/** The built-in functions that run code or look at the running frame. */
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { PyCode } from "../../objects/code/code.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { PyFrozenDict } from "../../objects/dict/frozen-dict.ts";
import { runtimeError, systemError, typeError } from "../../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { textValue } from "../../objects/model/text.ts";
import { PyCell, PyList, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { callMethod, callWithDict } from "../../objects/protocol/call.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { compileSource } from "../../vm/compile.ts";
import { evaluate } from "../../vm/evaluate.ts";
import { localsOf } from "../../vm/frame-locals.ts";
import { FrozenGlobals, visibleGlobals } from "../../vm/frozen-globals.ts";
import { freeVariableCount } from "../../vm/function-type.ts";
import { importLevel } from "../../vm/imports/import.ts";
import { importLazily } from "../../vm/imports/lazy.ts";
import { currentFrame } from "../../vm/stack.ts";
import { declareCompile, inheritedFlags } from "./compile.ts";
import { dirOf } from "./objects.ts";

function callerGlobals(): PyDict {
  const globals = current.interpreter.callerGlobals();
  if (globals === undefined) throw systemError("globals(): no current frame");
  return globals;
}

function callerLocals(): Resumable {
  const frame = currentFrame();
  if (frame === null) throw systemError("frame does not exist");
  return localsOf(frame);
}

function codeFor(source: Value, mode: "exec" | "eval"): Resumable<PyCode> {
  if (source instanceof PyCode) return source;
  let text = textValue(source) ?? wait(bytesOf(source));
  if (text === undefined) throw typeError(`${mode}() arg 1 must be a string, bytes or code object`);
  if (mode === "eval") {
    text =
      typeof text === "string"
        ? text.replace(/^[ \t]+/, "")
        : text.subarray(
            Math.max(
              0,
              text.findIndex((byte) => byte !== 32 && byte !== 9),
            ),
          );
  }
  return compileSource(text, "<string>", mode, inheritedFlags());
}

function checkedClosure(code: PyCode, closure: Value, mode: string): PyTuple | null {
  const needed = freeVariableCount(code);
  if (needed === 0 && closure === null) return null;
  if (mode === "eval") throw typeError("code object passed to eval() may not contain free variables");
  if (needed === 0) throw typeError("cannot use a closure with this code object");
  if (
    closure instanceof PyTuple &&
    closure.items.length === needed &&
    closure.items.every((cell) => cell instanceof PyCell)
  )
    return closure;
  throw typeError(`code object requires a closure of exactly length ${needed}`);
}

function run(mode: "exec" | "eval", source: Value, globals: Value, locals: Value, closure: Value): Resumable {
  const isMapping = (value: Value): boolean => lookup(typeOf(value), "__getitem__") !== undefined;
  if (mode === "eval" && locals !== null && !isMapping(locals)) throw typeError("locals must be a mapping");
  if (globals !== null && !(globals instanceof PyDict || globals instanceof PyFrozenDict)) {
    if (mode === "exec") throw typeError(`exec() globals must be a dict or a frozendict, not ${typeName(globals)}`);
    throw typeError(
      isMapping(globals)
        ? "globals must be a real dict or a frozendict; try eval(expr, {}, mapping)"
        : "globals must be a dict or a frozendict",
    );
  }
  if (locals !== null && !isMapping(locals))
    throw typeError(`locals must be a mapping or None, not ${typeName(locals)}`);
  const variables = globals instanceof PyFrozenDict ? new FrozenGlobals(globals) : (globals ?? callerGlobals());
  if (closure !== null && !(source instanceof PyCode))
    throw typeError("closure can only be used when source is a code object");
  const code = wait(codeFor(source, mode));
  wait(audit("exec", code));
  const namespace = globals === null && locals === null ? wait(callerLocals()) : (locals ?? globals);
  return evaluate(code, variables, namespace, checkedClosure(code, closure, mode));
}

function vars(object: Value | undefined): Resumable {
  if (object === undefined) return callerLocals();
  const dict = wait(findAttr(object, "__dict__"));
  if (dict === undefined) throw typeError("vars() argument must have __dict__ attribute");
  return dict;
}

function dir(object: Value | undefined): Resumable {
  if (object !== undefined) return dirOf(object);
  const names = new PyList(wait(toArray(wait(callMethod(wait(callerLocals()), "keys")))));
  wait(callMethod(names, "sort"));
  return names;
}

export function declareExecutionFunctions(m: ModuleBuilder): void {
  m.function(
    "__import__(name, globals=?, locals=None, fromlist=(), level: int32 = 0)",
    (name: Value, globals: Value | undefined, _locals: Value, fromList: Value, level: number) => {
      const text = textValue(name);
      if (text === undefined) throw typeError("module name must be a string");
      return importLevel(text, globals, fromList, level);
    },
  );
  declareCompile(m);
  m.function(
    "__lazy_import__(name, globals=None, locals=None, fromlist=(), level: int32 = 0)",
    (name: Value, globals: Value, _locals: Value, fromList: Value, level: number) =>
      importLazily(name, globals, fromList, level),
  );
  m.function("eval(source, /, globals=None, locals=None)", (source: Value, globals: Value, locals: Value) =>
    run("eval", source, globals, locals, null),
  );
  m.function(
    "exec(source, /, globals=None, locals=None, *, closure=None)",
    (source: Value, globals: Value, locals: Value, closure: Value) => {
      wait(run("exec", source, globals, locals, closure));
      return null;
    },
  );
  m.function("globals()", () => visibleGlobals(callerGlobals()));
  m.function("locals()", () => vars(undefined));
  m.function("vars(object=?, /)", vars);
  m.function("dir(object=?, /)", dir);
  m.function("breakpoint(*args, **kws)", (args: Value[], keywords: PyDict | null) => {
    const hook = current.interpreter.sys.get("breakpointhook");
    if (hook === undefined) throw runtimeError("lost sys.breakpointhook");
    wait(audit("builtins.breakpoint", hook));
    return callWithDict(hook, args, keywords);
  });
  m.docs({
    __import__: "What an import statement calls. To import a module by its name, use importlib.import_module().",
    __lazy_import__: "What a lazy import statement calls. Returns a stand-in that imports when it is first used.",
    breakpoint: "Enter the debugger, by calling sys.breakpointhook() with the arguments.",
    dir: "The sorted names of an object's attributes, or with no argument of the variables in scope.",
    eval: "The value of an expression, given as text or code. The namespaces default to the caller's.",
    exec: "Run statements, given as text or code. The namespaces default to the caller's.",
    globals: "The dict of the running code's global variables.",
    locals: "The running code's local variables. In a function, it is a copy.",
    vars: "An object's __dict__, or with no argument locals().",
  });
}
