/** `str.encode` and `bytes.decode`. */
import { PyMemoryView } from "../buffer/view.ts";
import { PyByteArray } from "../bytes/bytearray.ts";
import { defineConverter } from "../model/converter-table.ts";
import { runtimeWarningType, typeError, valueError } from "../model/errors.ts";
import { typeName } from "../model/object.ts";
import { current } from "../model/state.ts";
import { type Str, strValue, toJs } from "../model/text.ts";
import { PyBytes } from "../model/values.ts";
import { wrongArgument } from "../native/converters.ts";
import { decodeAscii, decodeLatin1, encodeAscii, encodeLatin1 } from "./latin1.ts";
import { lookupTextCodec, runCodec } from "./registry.ts";
import { decodeUtf8, encodeUtf8 } from "./utf8.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export type NativeEncoding = "utf-8" | "ascii" | "latin-1";

/** Which of the encodings that need no registry a name means, if any. */
export function nativeEncoding(name: string): NativeEncoding | undefined {
  if (name === "utf-8" || name === "ascii" || name === "latin-1") return name;
  if (name === "utf8" || /^utf[-_ ]?8$/i.test(name)) return "utf-8";
  if (/^(?:us[-_ ])?ascii$/i.test(name)) return "ascii";
  return /^(?:latin[-_ ]?1|iso[-_ ]?8859[-_ ]1)$/i.test(name) ? "latin-1" : undefined;
}

export function encodeText(text: Str, encoding = "utf-8", errors?: string): Resumable<Uint8Array> {
  const native = nativeEncoding(encoding);
  if (native === "utf-8") return encodeUtf8(text, errors);
  if (native !== undefined) return native === "ascii" ? encodeAscii(text, errors) : encodeLatin1(text, errors);
  const result = wait(runCodec(wait(lookupTextCodec(encoding, "codecs.encode()")), "encode", text, encoding, errors));
  if (result instanceof PyBytes) return result.data.slice();
  if (result instanceof PyByteArray) {
    const advice = "use codecs.encode() to encode to arbitrary types";
    wait(
      current.interpreter.warn(
        runtimeWarningType,
        `encoder ${encoding} returned bytearray instead of bytes; ${advice}`,
      ),
    );
    return result.bytes().slice();
  }
  throw typeError(
    `'${encoding}' encoder returned '${typeName(result)}' instead of 'bytes'; use codecs.encode() to encode to arbitrary types`,
  );
}

export function decodeBytes(data: Uint8Array, encoding = "utf-8", errors?: string): Resumable<Str> {
  if (data.length === 0) return "";
  const native = nativeEncoding(encoding);
  if (native === "utf-8") return decodeUtf8(data, errors);
  if (native !== undefined) return native === "ascii" ? decodeAscii(data, errors) : decodeLatin1(data);
  const codec = wait(lookupTextCodec(encoding, "codecs.decode()"));
  const result = wait(runCodec(codec, "decode", PyMemoryView.over(data, true), encoding, errors));
  const text = strValue(result);
  if (text !== undefined) return text;
  throw typeError(
    `'${encoding}' decoder returned '${typeName(result)}' instead of 'str'; use codecs.decode() to decode to arbitrary types`,
  );
}

/** The name of an encoding or an error handler: text that C could hold. */
defineConverter("cstring", (value, label) => {
  const text = strValue(value);
  if (text === undefined) throw wrongArgument(label, "str", value);
  if (typeof text !== "string") wait(encodeUtf8(text));
  if (toJs(text).includes("\0")) throw valueError("embedded null character");
  return toJs(text);
});
