/** `_io`: streams. */
import { blockingIOErrorType } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import type { Str } from "../../objects/model/text.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call } from "../../objects/protocol/call.ts";
import { bufferedRandomType, bufferedReaderType, bufferedWriterType } from "./buffered.ts";
import { bufferedPairType } from "./buffered-types.ts";
import { bytesIOType } from "./bytes-io.ts";
import { fileIOType } from "./file-io.ts";
import { newlineDecoderType } from "./newlines.ts";
import { openFunction } from "./open.ts";
import {
  bufferedIOBaseType,
  DEFAULT_BUFFER_SIZE,
  ioBaseType,
  rawIOBaseType,
  textIOBaseType,
  unsupportedOperationType,
} from "./stream.ts";
import { stringIOType } from "./string-io.ts";
import { textWrapperType } from "./text-wrapper.ts";
import { defaultEncoding } from "./text-wrapper-type.ts";

export default function fill(m: ModuleBuilder): void {
  m.doc("Binary and text streams, over files and in memory.");
  m.values({ DEFAULT_BUFFER_SIZE, open: openFunction() });
  m.types(unsupportedOperationType, blockingIOErrorType, ioBaseType, rawIOBaseType, bufferedIOBaseType, textIOBaseType);
  m.types(fileIOType, bufferedReaderType, bufferedWriterType, bufferedRandomType, bufferedPairType);
  m.types(bytesIOType, stringIOType, textWrapperType, newlineDecoderType);
  m.function(
    "open_code(path: str)",
    (path: Str) => call(openFunction(), [path, "rb"]),
    "Open a file of code, for reading as bytes.",
  );
  m.function(
    "text_encoding(encoding, stacklevel: int32 = 2, /)",
    (encoding: Value, stackLevel: number) => encoding ?? defaultEncoding(stackLevel),
    "Return the encoding, or the default one in place of None.",
  );
}
