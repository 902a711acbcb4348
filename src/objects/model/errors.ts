/** Exception objects, the built-in exception types, and short ways to make the common ones. */
import { defineType, hasType, PyObject, type PyType, type Value } from "./object.ts";
import { fromJs } from "./text.ts";
import { newTuple, type PyTuple } from "./values.ts";

/** Thrown as it is. It does not extend Error, because capturing a JavaScript stack is slow. */
export class PyException extends PyObject {
  traceback: PyTraceback | null = null;
  context: PyException | null = null;
  cause: PyException | null = null;
  suppressContext = false;
  /** No frame has seen it yet; the first that does sets its context. */
  isFresh = true;
  /** The attributes of particular types, by their Python names: `value`, `errno`, `lineno`... */
  fields: Record<string, Value | undefined> | null = null;

  constructor(
    type: PyType,
    public args: PyTuple,
  ) {
    super();
    this.shape = type.rootShape;
    this.dict = undefined;
  }
}

export class PyTraceback extends PyObject {
  constructor(
    public next: PyTraceback | null,
    readonly frame: PyObject,
    /** The instruction's offset in bytes. */
    readonly lasti: number,
    /** Undefined while it follows from `lasti`. */
    readonly lineno: number | undefined,
  ) {
    super();
  }
}
export const tracebackType = defineType("traceback", PyTraceback);

export const baseExceptionType = defineType("BaseException", PyException, { subclassable: true, hasDict: true });

/** The exception types that `builtins` holds. */
export const builtinExceptionTypes: PyType[] = [baseExceptionType];

/** Makes a native exception type, such as "struct.error". */
export function defineException(dottedName: string, base: PyType): PyType {
  return defineType(dottedName, null, { base, subclassable: true });
}

function builtin(name: string, base: PyType): PyType {
  const type = defineException(name, base);
  builtinExceptionTypes.push(type);
  return type;
}

export const baseExceptionGroupType = builtin("BaseExceptionGroup", baseExceptionType);
export const exceptionType = builtin("Exception", baseExceptionType);
export const generatorExitType = builtin("GeneratorExit", baseExceptionType);
export const keyboardInterruptType = builtin("KeyboardInterrupt", baseExceptionType);
export const systemExitType = builtin("SystemExit", baseExceptionType);
export const arithmeticErrorType = builtin("ArithmeticError", exceptionType);
export const assertionErrorType = builtin("AssertionError", exceptionType);
export const attributeErrorType = builtin("AttributeError", exceptionType);
export const bufferErrorType = builtin("BufferError", exceptionType);
export const eofErrorType = builtin("EOFError", exceptionType);
export const importErrorType = builtin("ImportError", exceptionType);
export const lookupErrorType = builtin("LookupError", exceptionType);
export const memoryErrorType = builtin("MemoryError", exceptionType);
export const nameErrorType = builtin("NameError", exceptionType);
export const osErrorType = builtin("OSError", exceptionType);
export const referenceErrorType = builtin("ReferenceError", exceptionType);
export const runtimeErrorType = builtin("RuntimeError", exceptionType);
export const stopAsyncIterationType = builtin("StopAsyncIteration", exceptionType);
export const stopIterationType = builtin("StopIteration", exceptionType);
export const syntaxErrorType = builtin("SyntaxError", exceptionType);
export const systemErrorType = builtin("SystemError", exceptionType);
export const typeErrorType = builtin("TypeError", exceptionType);
export const valueErrorType = builtin("ValueError", exceptionType);
export const warningType = builtin("Warning", exceptionType);
export const floatingPointErrorType = builtin("FloatingPointError", arithmeticErrorType);
export const overflowErrorType = builtin("OverflowError", arithmeticErrorType);
export const zeroDivisionErrorType = builtin("ZeroDivisionError", arithmeticErrorType);
export const importCycleErrorType = builtin("ImportCycleError", importErrorType);
export const moduleNotFoundErrorType = builtin("ModuleNotFoundError", importErrorType);
export const indexErrorType = builtin("IndexError", lookupErrorType);
export const keyErrorType = builtin("KeyError", lookupErrorType);
export const unboundLocalErrorType = builtin("UnboundLocalError", nameErrorType);
export const blockingIOErrorType = builtin("BlockingIOError", osErrorType);
export const childProcessErrorType = builtin("ChildProcessError", osErrorType);
export const connectionErrorType = builtin("ConnectionError", osErrorType);
export const fileExistsErrorType = builtin("FileExistsError", osErrorType);
export const fileNotFoundErrorType = builtin("FileNotFoundError", osErrorType);
export const interruptedErrorType = builtin("InterruptedError", osErrorType);
export const isADirectoryErrorType = builtin("IsADirectoryError", osErrorType);
export const notADirectoryErrorType = builtin("NotADirectoryError", osErrorType);
export const permissionErrorType = builtin("PermissionError", osErrorType);
export const processLookupErrorType = builtin("ProcessLookupError", osErrorType);
export const timeoutErrorType = builtin("TimeoutError", osErrorType);
export const brokenPipeErrorType = builtin("BrokenPipeError", connectionErrorType);
export const connectionAbortedErrorType = builtin("ConnectionAbortedError", connectionErrorType);
export const connectionRefusedErrorType = builtin("ConnectionRefusedError", connectionErrorType);
export const connectionResetErrorType = builtin("ConnectionResetError", connectionErrorType);
export const notImplementedErrorType = builtin("NotImplementedError", runtimeErrorType);
export const pythonFinalizationErrorType = builtin("PythonFinalizationError", runtimeErrorType);
export const recursionErrorType = builtin("RecursionError", runtimeErrorType);
export const indentationErrorType = builtin("IndentationError", syntaxErrorType);
export const incompleteInputErrorType = builtin("_IncompleteInputError", syntaxErrorType);
export const tabErrorType = builtin("TabError", indentationErrorType);
export const unicodeErrorType = builtin("UnicodeError", valueErrorType);
export const unicodeDecodeErrorType = builtin("UnicodeDecodeError", unicodeErrorType);
export const unicodeEncodeErrorType = builtin("UnicodeEncodeError", unicodeErrorType);
export const unicodeTranslateErrorType = builtin("UnicodeTranslateError", unicodeErrorType);
export const bytesWarningType = builtin("BytesWarning", warningType);
export const deprecationWarningType = builtin("DeprecationWarning", warningType);
export const encodingWarningType = builtin("EncodingWarning", warningType);
export const futureWarningType = builtin("FutureWarning", warningType);
export const importWarningType = builtin("ImportWarning", warningType);
export const pendingDeprecationWarningType = builtin("PendingDeprecationWarning", warningType);
export const resourceWarningType = builtin("ResourceWarning", warningType);
export const runtimeWarningType = builtin("RuntimeWarning", warningType);
export const syntaxWarningType = builtin("SyntaxWarning", warningType);
export const unicodeWarningType = builtin("UnicodeWarning", warningType);
export const userWarningType = builtin("UserWarning", warningType);

/** An exception with one message, made without calling its type. Call the type where `__init__` matters. */
export function newError(type: PyType, message?: string, fields?: PyException["fields"]): PyException {
  const error = new PyException(type, newTuple(message === undefined ? [] : [fromJs(message)]));
  if (fields) error.fields = fields;
  return error;
}

export const typeError = (message: string): PyException => newError(typeErrorType, message);
export const valueError = (message: string): PyException => newError(valueErrorType, message);
export const indexError = (message: string): PyException => newError(indexErrorType, message);
export const attributeError = (message: string): PyException => newError(attributeErrorType, message);
export const overflowError = (message: string): PyException => newError(overflowErrorType, message);
export const runtimeError = (message: string): PyException => newError(runtimeErrorType, message);
export const systemError = (message: string): PyException => newError(systemErrorType, message);
export const zeroDivisionError = (message: string): PyException => newError(zeroDivisionErrorType, message);
export const notImplementedError = (message: string): PyException => newError(notImplementedErrorType, message);
export const bufferError = (message: string): PyException => newError(bufferErrorType, message);
export const recursionError = (message: string): PyException => newError(recursionErrorType, message);
export const memoryError = (): PyException => newError(memoryErrorType);
export const keyError = (key: Value): PyException => new PyException(keyErrorType, newTuple([key]));

export function stopIteration(value: Value = null): PyException {
  const error = new PyException(stopIterationType, newTuple(value === null ? [] : [value]));
  error.fields = { value };
  return error;
}

/** Whether what a `catch` received is a Python exception of this type. */
export function isError(thrown: unknown, type: PyType): thrown is PyException {
  return thrown instanceof PyException && hasType(thrown, type);
}

/** Ends the program from outside (a limit, a disposal). It passes every `except` and `finally` by. */
export class Abort {
  constructor(readonly reason: unknown) {}
}

/** The Python exception for whatever a `catch` received. The engine's own limits become Python's. */
export function toPythonError(thrown: unknown): PyException {
  if (thrown instanceof PyException) return thrown;
  if (!(thrown instanceof Error)) throw thrown;
  // No regular expression here: with the stack full, compiling one can abort the process.
  const message = thrown.message.toLowerCase();
  if (message.includes("call stack") || message.includes("too much recursion") || message.includes("stack overflow")) {
    return recursionError("maximum recursion depth exceeded");
  }
  // That is how V8 refuses more digits than an integer can hold.
  if (thrown instanceof SyntaxError && message.startsWith("cannot convert 0")) return memoryError();
  if (thrown instanceof RangeError && /length|size|alloc|too (big|large)/i.test(thrown.message)) return memoryError();
  return systemError(`internal error: ${debugging.showsStacks ? thrown.stack : thrown.message}`);
}

/** For those who work on Taipan itself. */
export const debugging = {
  /** Any `TAIPAN_DEBUG`. */
  showsStacks: false,
  /** `TAIPAN_DEBUG=jit`. */
  jitLog: null as ((text: string) => void) | null,
  /** `TAIPAN_DEBUG=unwind`: each call and each turn of a loop is set aside, to test what resumes. */
  alwaysUnwinds: false,
};
