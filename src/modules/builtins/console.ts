/** `print`, `input` and `open`. */
import { eofErrorType, newError, runtimeError, toPythonError, typeError } from "../../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { pointAt, strLength, strValue } from "../../objects/model/text.ts";
import { PyBytes, PyFloat } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { call, callMethod } from "../../objects/protocol/call.ts";
import { strObject } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { substring } from "../io/newlines.ts";
import { openFunction } from "../io/open.ts";
import { type TextWrapper, textWrapperType } from "../io/text-wrapper.ts";

function checkSeparator(name: string, value: Value): void {
  if (value !== null && strValue(value) === undefined)
    throw typeError(`${name} must be None or a string, not ${typeName(value)}`);
}

/** The whole line, if making it runs no Python code, so that nobody could tell it from a write for each piece. */
function plainLine(objects: Value[], separator: Value, end: Value): Resumable<string | undefined> {
  if (typeof separator !== "string" || typeof end !== "string") return undefined;
  let line = "";
  for (let i = 0; i < objects.length; i++) {
    const object = objects[i];
    const isPlain =
      typeof object !== "object" || object === null || (object instanceof PyFloat && !object.shape.type.isHeap);
    if (!isPlain) return undefined;
    line += (i > 0 ? separator : "") + (wait(strObject(object)) as string);
  }
  return line + end;
}

function writeTo(file: Value, object: Value): Resumable {
  return call(wait(getAttr(file, "write")), [wait(strObject(object))]);
}

function printPieces(objects: Value[], separator: Value, end: Value, file: Value, flushes: boolean): Resumable {
  for (let i = 0; i < objects.length; i++) {
    if (i > 0) wait(writeTo(file, separator));
    wait(writeTo(file, objects[i]));
  }
  wait(writeTo(file, end));
  if (flushes) wait(callMethod(file, "flush"));
  return null;
}

function print(objects: Value[], separator: Value, end: Value, target: Value, flushes: boolean): Resumable {
  const file = target ?? current.interpreter.sys.get("stdout");
  if (file === undefined) throw runtimeError("lost sys.stdout");
  if (file === null) return null;
  checkSeparator("sep", separator);
  checkSeparator("end", end);
  const wrapper = typeOf(file) === textWrapperType && !flushes ? (file as TextWrapper) : undefined;
  const line =
    wrapper?.encoder?.isUtf8 && !wrapper.dict?.has("write")
      ? wait(plainLine(objects, separator ?? " ", end ?? "\n"))
      : undefined;
  if (line === undefined) return printPieces(objects, separator ?? " ", end ?? "\n", file, flushes);
  wait(wrapper!.write(line));
  return null;
}

function standardStream(name: string): Value {
  const stream = current.interpreter.sys.get(name) ?? null;
  if (stream === null) throw runtimeError(`lost sys.${name}`);
  return stream;
}

function flushQuietly(stream: Value): Resumable<void> {
  try {
    wait(callMethod(stream, "flush"));
  } catch (thrown) {
    toPythonError(thrown);
  }
}

/** The line as the user has edited it, or None unless `readline` is imported and there is a terminal for it. */
function editedLine(prompt: Value): Resumable {
  const { host, modules } = current.interpreter;
  const readline = modules.get("readline") ?? null;
  if (readline === null || !host.files.isTerminal(0) || !host.files.isTerminal(1)) return null;
  const edit = wait(findAttr(readline, "_edit_line"));
  return edit === undefined ? null : call(edit, [prompt]);
}

function input(prompt: Value | undefined): Resumable {
  const [stdin, stdout, stderr] = ["stdin", "stdout", "stderr"].map(standardStream);
  wait(flushQuietly(stderr));
  const edited = wait(editedLine(prompt === undefined ? "" : prompt));
  if (edited !== null) return edited;
  if (prompt !== undefined) wait(writeTo(stdout, prompt));
  wait(flushQuietly(stdout));
  const line = wait(callMethod(stdin, "readline"));
  const text = line instanceof PyBytes ? line.data : strValue(line);
  if (text === undefined) throw typeError("object.readline() returned non-string");
  if (text instanceof Uint8Array ? text.length === 0 : text === "")
    throw newError(eofErrorType, "EOF when reading a line");
  if (text instanceof Uint8Array) return text.at(-1) === 10 ? new PyBytes(text.slice(0, -1)) : line;
  return pointAt(text, strLength(text) - 1) === 10 ? substring(text, 0, -1) : line;
}

export function declareConsoleFunctions(m: ModuleBuilder): void {
  m.function(
    String.raw`print(*objects, sep=' ', end='\n', file=None, flush: bool = False)`,
    print,
    "Write the objects to a stream, by default sys.stdout, with sep between them and end after them.",
  );
  m.function(
    "input(prompt=?, /)",
    (prompt?: Value) => input(prompt),
    "Read a line from sys.stdin, without its newline.",
  );
  m.value("open", openFunction());
}
