/** `open`: stacks a FileIO, a buffer and a TextIOWrapper as the mode asks. */
import { S_IFCHR } from "../../host/file-constants.ts";
import { runtimeWarningType, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { PyBuiltin } from "../../objects/native/builtin.ts";
import { setOwnAttribute } from "../../objects/protocol/attribute.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { hasIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { files, fspath } from "../posix/paths.ts";
import { checkAbility } from "./base.ts";
import { type Buffered, BufferedRandom, BufferedReader, BufferedWriter } from "./buffered.ts";
import { attachBuffer } from "./buffered-types.ts";
import { FileIO, initializeFile } from "./file-io.ts";
import { DEFAULT_BUFFER_SIZE, thenAlways } from "./stream.ts";
import { TextWrapper } from "./text-wrapper.ts";
import { attachText, optionalName, type TextSettings } from "./text-wrapper-type.ts";

const LARGEST_DEFAULT_BUFFER = 8 * 1024 * 1024;

export function isTerminal(raw: FileIO): boolean {
  return raw.kind === S_IFCHR && files().isTerminal(raw.fd);
}

export function buffered(raw: FileIO, size: number): Resumable<Buffered> {
  if (!raw.isReadable || !raw.isWritable)
    return attachBuffer(raw.isReadable ? new BufferedReader() : new BufferedWriter(), raw, size);
  wait(checkAbility(raw, "seekable"));
  return attachBuffer(new BufferedRandom(), raw, size);
}

export function textOver(buffer: Value, mode: string, settings: TextSettings): Resumable<TextWrapper> {
  const wrapper = wait(attachText(new TextWrapper(), buffer, settings));
  setOwnAttribute(wrapper, "mode", mode);
  return wrapper;
}

function checkMode(mode: string, buffering: number, { encoding, errors, newline }: TextSettings): Resumable<void> {
  if (/[^rwxabt+]|(.).*\1/.test(mode)) throw valueError(`invalid mode: '${mode}'`);
  const isBinary = mode.includes("b");
  if (isBinary && mode.includes("t")) throw valueError("can't have text and binary mode at once");
  if (/[rwxa].*[rwxa]/.test(mode)) throw valueError("must have exactly one of create/read/write/append mode");
  if (!isBinary) return;
  if (encoding !== null) throw valueError("binary mode doesn't take an encoding argument");
  if (errors !== null) throw valueError("binary mode doesn't take an errors argument");
  if (newline !== null) throw valueError("binary mode doesn't take a newline argument");
  if (buffering !== 1) return;
  const message = "line buffering (buffering=1) isn't supported in binary mode, the default buffer size will be used";
  return current.interpreter.warn(runtimeWarningType, message);
}

function stack(raw: FileIO, mode: string, buffering: number, settings: TextSettings): Resumable {
  const isBinary = mode.includes("b");
  if (buffering === 0) {
    if (isBinary) return raw;
    throw valueError("can't have unbuffered text I/O");
  }
  const usual = Math.max(Math.min(raw.blockSize, LARGEST_DEFAULT_BUFFER), DEFAULT_BUFFER_SIZE);
  const buffer = wait(buffered(raw, buffering > 1 ? buffering : usual));
  settings.isLineBuffered = buffering === 1 || (buffering < 0 && isTerminal(raw));
  return isBinary ? buffer : textOver(buffer, mode, settings);
}

function open(
  file: Value,
  mode: string,
  buffering: number,
  encoding: Value,
  errors: Value,
  newline: Value,
  closefd: boolean,
  opener: Value,
): Resumable {
  const settings: TextSettings = {
    encoding: wait(optionalName(encoding, "open", "encoding")),
    errors: wait(optionalName(errors, "open", "errors")),
    newline: wait(optionalName(newline, "open", "newline")),
    isLineBuffered: false,
    writesThrough: false,
  };
  const name = typeof file !== "string" && hasIndex(file) ? file : wait(fspath(file));
  wait(checkMode(mode, buffering, settings));
  const raw = new FileIO();
  wait(initializeFile(raw, name, mode.replace("t", ""), closefd, opener));
  try {
    return wait(stack(raw, mode, buffering, settings));
  } catch (error) {
    const fail = (): never => {
      throw error;
    };
    return thenAlways(fail, () => callMethod(raw, "close"));
  }
}

/** One object in each interpreter, because `io.open is builtins.open`. */
export const openFunction = perInterpreter(() => {
  const builtin = new PyBuiltin(
    "open(file, mode: cstring = 'r', buffering: int32 = -1, encoding=None, errors=None, newline=None, closefd: bool = True, opener=None)",
    (...args: Parameters<typeof open>) => open(...args),
    "function",
    null,
    "Open a file, and return a stream. The mode has one of r, w, x and a, with + to update and b for bytes.",
  );
  builtin.moduleName = "_io";
  return builtin;
});
