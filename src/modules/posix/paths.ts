/** Arguments that name files: paths, descriptors and `dir_fd`. */
import type { Files, HostPath } from "../../host/host.ts";
import { pathFromBytes, pathToBytes } from "../../host/path-text.ts";
import { overflowError, runtimeWarningType, typeError, valueError } from "../../objects/model/errors.ts";
import { strType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs, type Str, strValue } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { call, callSpecial } from "../../objects/protocol/call.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { hasIndex, intValue, toIndex } from "../../objects/protocol/number.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { hostCall } from "./errors.ts";

export interface PathArgument<Target = HostPath> {
  /** What to give the host. */
  target: Target;
  /** What an OSError shows as its `filename`. */
  object: Value;
  /** Names in the result should be bytes too. */
  isBytes: boolean;
}

export function files(): Files {
  return current.interpreter.host.files;
}

function isStrOrBytes(value: Value): boolean {
  return strValue(value) !== undefined || value instanceof PyBytes;
}

function findPath(value: Value): Resumable<Value | undefined> {
  if (isStrOrBytes(value)) return value;
  const method = lookup(typeOf(value), "__fspath__");
  if (method === undefined || method === null) return undefined;
  const path = wait(callSpecial(method, value));
  if (isStrOrBytes(path)) return path;
  throw typeError(`expected ${typeOf(value).name}.__fspath__() to return str or bytes, not ${typeOf(path).name}`);
}

/** `os.fspath`. */
export function fspath(value: Value): Resumable {
  const path = wait(findPath(value));
  if (path === undefined) throw typeError(`expected str, bytes or os.PathLike object, not ${typeOf(value).name}`);
  return path;
}

function hostText(path: Value): HostPath {
  if (typeof path === "string") return path;
  if (path instanceof PyBytes) return pathFromBytes(path.data);
  const text = strValue(path)!;
  if (typeof text === "string") return text;
  // Encoding refuses the surrogates that stand for no byte.
  return pathFromBytes(
    (barrier(() => call(wait(getAttr(strType, "encode")), [text, "utf-8", "surrogateescape"])) as PyBytes).data,
  );
}

/** A str, bytes or path-like object, as the host takes names, arguments and environment variables. */
export function toHostText(value: Value): Resumable<HostPath> {
  const text = hostText(wait(fspath(value)));
  if (text.includes("\0")) throw valueError("embedded null byte");
  return text;
}

export function fromHostText(text: HostPath, asBytes = false): Str | PyBytes {
  return asBytes ? new PyBytes(pathToBytes(text)) : fromJs(text);
}

/** `caller` and `parameter` are for error messages. */
export function toPath(
  value: Value,
  caller: string,
  parameter = "path",
  expected = "string, bytes or os.PathLike",
): Resumable<PathArgument> {
  const object = wait(findPath(value));
  if (object === undefined) throw typeError(`${caller}: ${parameter} should be ${expected}, not ${typeOf(value).name}`);
  const target = hostText(object);
  if (target.includes("\0")) throw valueError(`${caller}: embedded null character in ${parameter}`);
  return { target, object, isBytes: object instanceof PyBytes };
}

export function toPathOrDescriptor(
  value: Value,
  caller: string,
  expected = "string, bytes, os.PathLike or integer",
): Resumable<PathArgument<HostPath | number>> {
  if (typeof value === "string" || !hasIndex(value)) return toPath(value, caller, "path", expected);
  return { target: wait(checkedDescriptor(value)), object: value, isBytes: false };
}

export function warnIfBoolDescriptor(value: Value): Resumable<void> {
  if (typeof value === "boolean")
    wait(current.interpreter.warn(runtimeWarningType, "bool is used as a file descriptor"));
}

function checkedDescriptor(value: Value): Resumable<number> {
  wait(warnIfBoolDescriptor(value));
  const fd = wait(toIndex(value));
  if (fd > 0x7fffffff) throw overflowError("fd is greater than maximum");
  if (fd < -0x80000000) throw overflowError("fd is less than minimum");
  return fd as number;
}

/** An int, or an object with `fileno()`. */
export function toDescriptor(value: Value): Resumable<number> {
  let number = value;
  if (intValue(value) === undefined) {
    const method = wait(findAttr(value, "fileno"));
    if (method === undefined) throw typeError("argument must be an int, or have a fileno() method.");
    number = wait(call(method));
    if (intValue(number) === undefined) throw typeError("fileno() returned a non-integer");
  }
  const fd = wait(checkedDescriptor(number));
  if (fd < 0) throw valueError(`file descriptor cannot be a negative integer (${fd})`);
  return fd;
}

const AT_FDCWD = -100;

/** What the argument leads to when a relative path starts at the folder that `dirFd` has open. */
export function relativeTo<Target extends HostPath | number>(
  dirFd: Value,
  path: PathArgument<Target>,
  caller: string,
): Resumable<Target> {
  const { target } = path;
  if (dirFd === null) return target;
  if (!hasIndex(dirFd)) throw typeError(`argument should be integer or None, not ${typeName(dirFd)}`);
  const fd = wait(checkedDescriptor(dirFd));
  if (fd === AT_FDCWD) return target;
  if (typeof target === "number") throw valueError(`${caller}: can't specify dir_fd without matching path`);
  if (target === "" || target.startsWith("/")) return target;
  return `${hostCall(() => files().pathOf(fd), path.object)}/${target}` as Target;
}
