import { PyByteArray } from "../objects/bytes/bytearray.ts";
import { eofErrorType, newError, typeError, valueError } from "../objects/model/errors.ts";
import { typeName, type Value } from "../objects/model/object.ts";
import { PyBytes } from "../objects/model/values.ts";
import { requireBytes } from "../objects/buffer/buffer.ts";
import { bytecodeGuard } from "../objects/code/guard.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { audit } from "../objects/protocol/audit.ts";
import { callMethod } from "../objects/protocol/call.ts";
import { toSize } from "../objects/protocol/number.ts";
import { barrier, type Resumable, wait } from "../objects/protocol/suspension.ts";
import { MARSHAL_VERSION } from "../vm/marshal/format.ts";
import { MarshalReader } from "../vm/marshal/read.ts";
import { marshal } from "../vm/marshal/write.ts";

/** Reads no more of a file than the value takes, since other data may follow and the file may be a pipe. */
class FileReader extends MarshalReader {
  constructor(
    private readonly file: Value,
    allowsCode: boolean,
  ) {
    super(new Uint8Array(0), 0, allowsCode && bytecodeGuard().isGenuine === null);
  }

  protected override refill(length: number): void {
    const buffer = new PyByteArray(new Uint8Array(length));
    const count = barrier(() => toSize(wait(callMethod(this.file, "readinto", [buffer]))));
    if (count > length) throw valueError(`read() returned too much data: ${length} bytes requested, ${count} returned`);
    if (count < length) throw newError(eofErrorType, "EOF read where not expected");
    this.restart(barrier(() => requireBytes(buffer)).slice());
  }
}

function load(file: Value, allowsCode: boolean): Resumable {
  const nothing = wait(callMethod(file, "read", [0]));
  if (!(nothing instanceof PyBytes)) throw typeError(`file.read() returned not bytes but ${typeName(nothing)}`);
  wait(audit("marshal.load"));
  return new FileReader(file, allowsCode).whole();
}

function loads(source: Value, allowsCode: boolean): Resumable {
  const data = source instanceof PyBytes ? source.data : wait(requireBytes(source)).slice();
  wait(audit("marshal.loads", new PyBytes(data)));
  return new MarshalReader(data, 0, allowsCode).whole();
}

function dumps(value: Value, version: number, allowsCode: boolean): Resumable<PyBytes> {
  wait(audit("marshal.dumps", value, version));
  return new PyBytes(marshal(value, version, allowsCode));
}

export default function fill(m: ModuleBuilder): void {
  const options = `version: int32 = ${MARSHAL_VERSION}, /, *, allow_code: bool = True`;
  m.value("version", MARSHAL_VERSION);
  m.function(`dumps(value, ${options})`, dumps, "Return the bytes that stand for a value.");
  m.function(
    `dump(value, file, ${options})`,
    (value: Value, file: Value, version: number, allowsCode: boolean) =>
      callMethod(file, "write", [wait(dumps(value, version, allowsCode))]),
    "Write a value to a binary file.",
  );
  m.function("loads(bytes, /, *, allow_code: bool = True)", loads, "Return the value that the bytes stand for.");
  m.function("load(file, /, *, allow_code: bool = True)", load, "Read one value from a binary file.");
}
