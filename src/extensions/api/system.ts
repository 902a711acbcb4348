/** The interpreter, its frames, `sys` and files. */
import { decodeUtf8 } from "../../objects/codecs/utf8.ts";
import { collectGarbage } from "../../vm/collection.ts";
import {
  eofErrorType,
  newError,
  runtimeError,
  toPythonError,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyBytes, PyTuple } from "../../objects/model/values.ts";
import { PyBuiltin } from "../../objects/native/builtin.ts";
import { intValue } from "../../objects/protocol/number.ts";
import {
  audit,
  call,
  callMethod,
  findAttr,
  importFrom,
  length,
  reprObject,
  strObject,
} from "../../objects/protocol/plain.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { handleSignals } from "../../vm/threads/blocking.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import { callRaw } from "../calls.ts";
import { api, inC, inFullApi, inLayer, type Variadic } from "../declare.ts";
import { buildArguments } from "../formats/build.ts";
import { formatStr } from "../formats/text.ts";
import { checkedSigned } from "../integers.ts";
import { lend } from "../links.ts";
import { constantText, stringAt } from "../memory.ts";
import type { Address } from "../native.ts";
import { callBuiltin, lasting } from "./imports.ts";
import { attributeName, optionalResult } from "./objects.ts";

const sys = (name: string): Value | undefined => current.interpreter.sys.get(fromJs(name));

function requireSys(name: string): Value {
  const value = sys(name);
  if (value === undefined) throw runtimeError(`lost sys.${name}`);
  return value;
}

inLayer(
  "void Py_FatalError(const char *)",
  "int PyOS_snprintf(char *, size_t, const char *, ...)",
  "int PyOS_vsnprintf(char *, size_t, const char *, va_list)",
);
inC("int PyOS_mystricmp(const char *, const char *)", "return strcasecmp(a, b);");
inC("int PyOS_mystrnicmp(const char *, const char *, Py_ssize_t)", "return strncasecmp(a, b, c);");
inC("uint32_t Py_PACK_FULL_VERSION(int, int, int, int, int)", "return Py_PACK_FULL_VERSION(a, b, c, d, e);");
inC("uint32_t Py_PACK_VERSION(int, int)", "return Py_PACK_VERSION(a, b);");
api("int Py_IsFinalizing()", () => currentScheduler().isFinalizing, "if (held == NULL) return 0;");
api(
  "const char *Py_GetVersion()",
  () => constantText(textValue(sys("version"))!),
  "if (held == NULL) return PY_VERSION;",
);
inC("const char *Py_GetCompiler()", 'return "[GCC " __VERSION__ "]";');
inC("const char *Py_GetBuildInfo()", 'return "Taipan, " __DATE__ ", " __TIME__;');
inC(
  "PyOS_sighandler_t PyOS_getsig(int)",
  "struct sigaction old; return sigaction(a, NULL, &old) == 0 ? old.sa_handler : SIG_ERR;",
);
inC("PyOS_sighandler_t PyOS_setsig(int, PyOS_sighandler_t)", "return signal(a, b);");
api("new PyMarshal_WriteObjectToString(object, int)", (value: Value, version: number) =>
  call(importFrom("marshal", "dumps"), [value, version]),
);
api("new PyMarshal_ReadObjectFromString(const char *, Py_ssize_t)", (data: Address, size: number) =>
  call(importFrom("marshal", "loads"), [new PyBytes(stringAt(data, size).slice())]),
);
inC("const char *Py_GetPlatform()", 'return "linux";');
api("const char *Py_GetCopyright()", () => constantText(textValue(sys("copyright"))!));
api(
  "int Py_AtExit(_Py_funcptr_t)",
  (action: Address) =>
    void call(importFrom("atexit", "register"), [new PyBuiltin("at_exit()", () => void callRaw(action))]),
);
api("int Py_GetRecursionLimit()", () => current.interpreter.recursionLimit);
api("void Py_SetRecursionLimit(int)", (limit: number) => void call(requireSys("setrecursionlimit"), [limit]));
inLayer("int Py_EnterRecursiveCall(const char *)", "void Py_LeaveRecursiveCall()");

// Loops in C ask at every turn, so TypeScript is asked only once in each tick of a coarse clock.
api(
  "int PyErr_CheckSignals()",
  () => void barrier(handleSignals),
  `static long last; static int calls; struct timespec now;
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  calls = now.tv_nsec == last ? calls + 1 : 0;
  last = now.tv_nsec;
  if (calls > 8) return 0;`,
);
api("int Py_MakePendingCalls()", () => void barrier(handleSignals));
inC("int PyErr_SetInterruptEx(int)", "return a < 1 || a >= NSIG ? -1 : kill(getpid(), a);");
inC("void PyErr_SetInterrupt()", "kill(getpid(), SIGINT);");

function switchCollector(method: string): Value {
  const wasEnabled = call(importFrom("gc", "isenabled"));
  call(importFrom("gc", method));
  return wasEnabled;
}

api("Py_ssize_t PyGC_Collect()", () => barrier(collectGarbage));
api("int PyGC_Enable()", () => switchCollector("enable"));
api("int PyGC_Disable()", () => switchCollector("disable"));
api("int PyGC_IsEnabled()", () => switchCollector("isenabled"));

api("raw PyEval_GetBuiltins()", () => lasting(current.interpreter.builtins));
api("new PyEval_GetFrameBuiltins()", () => current.interpreter.builtins);
api("borrowed PyEval_GetGlobals()", () => current.interpreter.callerGlobals());
api("new PyEval_GetFrameGlobals()", () => current.interpreter.callerGlobals());
api("borrowed PyEval_GetLocals()", () => callBuiltin("locals"));
api("new PyEval_GetFrameLocals()", () => callBuiltin("locals"));

api("raw PySys_GetObject(text)", (name: string) => lend(lasting(current.interpreter.sys), sys(name)));
api("raw PySys_GetXOptions()", () => lend(lasting(current.interpreter.sys), sys("_xoptions")));
api("int PySys_SetObject(text, object?)", (name: string, value?: Value) => {
  if (value === undefined) current.interpreter.sys.delete(fromJs(name));
  else current.interpreter.sys.set(fromJs(name), value);
});
for (const [suffix, kind, nameOf] of [
  ["", "object", attributeName],
  ["String", "text", String],
] as const) {
  api(`new PySys_GetAttr${suffix}(${kind})`, (name: Value) => requireSys(nameOf(name)));
  api(`int PySys_GetOptionalAttr${suffix}(${kind}, PyObject **)`, (name: Value, out: Address) =>
    optionalResult(out, () => sys(nameOf(name))),
  );
}
api("int PySys_Audit(text, text?, ...)", (event: string, format: string | undefined, args: Variadic) =>
  audit(fromJs(event), ...buildArguments(format, args)),
);
api("int PySys_AuditTuple(text, object?)", (event: string, args?: Value) => {
  if (args !== undefined && !(args instanceof PyTuple)) throw typeError(`args must be tuple, got ${typeName(args)}`);
  audit(fromJs(event), ...(args?.items ?? []));
});

/** These functions cannot fail. */
function writeQuietly(stream: string, text: () => Value): void {
  try {
    callMethod(requireSys(stream), "write", [text()]);
  } catch (thrown) {
    toPythonError(thrown);
  }
}

for (const name of ["Stdout", "Stderr"]) {
  api(`void PySys_Format${name}(const char *, ...)`, (format: Address, args: Variadic) =>
    writeQuietly(name.toLowerCase(), () => formatStr(format, args)),
  );
  inC(
    `void PySys_Write${name}(const char *, ...)`,
    `char text[1001]; va_list rest; va_start(rest, a); int length = vsnprintf(text, sizeof text, a, rest); va_end(rest);
    PySys_Format${name}("%s%s", text, length >= (int)sizeof text ? "... truncated" : "");`,
  );
}

api(
  "new PyFile_FromFd(int, const char *, text, int, text?, text?, text?, int)",
  (
    descriptor: number,
    _name: Address,
    mode: string,
    buffering: number,
    encoding: Value = null,
    errors: Value = null,
    newline: Value = null,
    closes: number,
  ) => call(importFrom("_io", "open"), [descriptor, mode, buffering, encoding, errors, newline, closes !== 0]),
);
api(
  "int PyFile_WriteObject(object?, object, int)",
  (value: Value = "<NULL>", file: Value, isRaw: number) =>
    void callMethod(file, "write", [isRaw & 1 ? strObject(value) : reprObject(value)]),
);
api(
  "int PyFile_WriteString(const char *, object)",
  (text: Address, file: Value) => void callMethod(file, "write", [barrier(() => decodeUtf8(stringAt(text)))]),
);
api("new PyFile_GetLine(object, int)", (file: Value, most: number) => {
  const line = callMethod(file, "readline", most > 0 ? [most] : []);
  if (!(line instanceof PyBytes) && textValue(line) === undefined)
    throw typeError(`${typeName(file)}.readline() must return a str, not ${typeName(line)}`);
  if (most >= 0) return line;
  if (length(line) === 0) throw newError(eofErrorType, "EOF when reading a line");
  return callMethod(line, "removesuffix", [line instanceof PyBytes ? new PyBytes(Uint8Array.of(10)) : "\n"]);
});
api("int PyObject_AsFileDescriptor(object)", (file: Value) => {
  const method = intValue(file) === undefined ? findAttr(file, "fileno") : null;
  if (method === undefined) throw typeError("argument must be an int, or have a fileno() method.");
  const descriptor = intValue(method === null ? file : call(method));
  if (descriptor === undefined) throw typeError("fileno() returned a non-integer");
  if (descriptor < 0) throw valueError(`file descriptor cannot be a negative integer (${descriptor})`);
  return checkedSigned(descriptor, 32, "int");
});

// Taipan does not fork, and tracemalloc does not follow C's memory.
for (const name of ["BeforeFork", "AfterFork_Parent", "AfterFork_Child"]) inC(`void PyOS_${name}()`, "");
inFullApi(() => {
  inC("int PyTraceMalloc_Track(unsigned int, uintptr_t, size_t)", "return -2;");
  inC("int PyTraceMalloc_Untrack(unsigned int, uintptr_t)", "return -2;");
  for (const [name, clock] of Object.entries({ Monotonic: "MONOTONIC", PerfCounter: "MONOTONIC", Time: "REALTIME" }))
    for (const suffix of ["", "Raw"])
      inC(
        `int PyTime_${name}${suffix}(int64_t *)`,
        `struct timespec now; clock_gettime(CLOCK_${clock}, &now); *a = now.tv_sec * 1000000000LL + now.tv_nsec; return 0;`,
      );
  inC("double PyTime_AsSecondsDouble(int64_t)", "return a / 1e9;");
});
