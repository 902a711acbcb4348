import { bytesOf } from "../objects/buffer/buffer.ts";
import { typeError } from "../objects/model/errors.ts";
import { typeName, type Value } from "../objects/model/object.ts";
import { PyBytes } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { callMethod } from "../objects/protocol/call.ts";
import { MARSHAL_VERSION } from "../vm/marshal/format.ts";
import { MarshalReader } from "../vm/marshal/read.ts";
import { marshal } from "../vm/marshal/write.ts";

function load(file: Value, allowsCode: boolean): Value {
  const read = callMethod(file, "read");
  const data = bytesOf(read);
  if (data === undefined) throw typeError(`file.read() returned not bytes but ${typeName(read)}`);
  const reader = new MarshalReader(new Uint8Array(data), 0, allowsCode);
  const value = reader.value();
  if (reader.at < data.length) callMethod(file, "seek", [reader.at - data.length, 1]);
  return value;
}

export default function fill(m: ModuleBuilder): void {
  const options = `version: int32 = ${MARSHAL_VERSION}, /, *, allow_code: bool = True`;
  m.value("version", MARSHAL_VERSION);
  m.function(
    `dumps(value, ${options})`,
    (value: Value, version: number, allowsCode: boolean) => new PyBytes(marshal(value, version, allowsCode)),
  );
  m.function(`dump(value, file, ${options})`, (value: Value, file: Value, version: number, allowsCode: boolean) =>
    callMethod(file, "write", [new PyBytes(marshal(value, version, allowsCode))]),
  );
  m.function("loads(bytes: buffer, /, *, allow_code: bool = True)", (data: Uint8Array, allowsCode: boolean) =>
    new MarshalReader(new Uint8Array(data), 0, allowsCode).value(),
  );
  m.function("load(file, /, *, allow_code: bool = True)", load);
}
