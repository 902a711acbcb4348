/** A text stream's incremental encoder and decoder. UTF-8, ASCII and Latin-1 need no Python code, nor any import. */
import { encodeText, type NativeEncoding, nativeEncoding } from "../../objects/codecs/codecs.ts";
import { decodeAscii, decodeLatin1 } from "../../objects/codecs/latin1.ts";
import { lookupTextCodec } from "../../objects/codecs/registry.ts";
import { decodeUtf8Chunk } from "../../objects/codecs/utf8.ts";
import { typeError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { fromJs, type Str } from "../../objects/model/text.ts";
import { fromBigInt, newTuple, PyBytes } from "../../objects/model/values.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { decodedText, decoderState, type Newline, NewlineFilter } from "./newlines.ts";
import { joinBytes, NO_BYTES } from "./stream.ts";

export interface DecoderState {
  /** Input that has given no text yet. */
  pending: Uint8Array;
  /** Whatever else the decoder remembers. */
  flags: bigint;
}

export interface Decoder {
  decode(data: Uint8Array, isFinal: boolean): Resumable<Str>;
  getState(): Resumable<DecoderState>;
  setState(state: DecoderState): Resumable<void>;
  reset(): Resumable<void>;
}

export interface Encoder {
  /** Any JavaScript string can be encoded later, as UTF-8, with no risk of an error. */
  readonly isUtf8: boolean;
  encode(text: Str): Resumable<Uint8Array>;
  /** Says whether the next text starts the stream, which is where a byte order mark goes. Absent if it cannot matter. */
  restart?(isAtStart: boolean): Resumable<void>;
}

class NativeDecoder implements Decoder {
  private state: DecoderState = { pending: NO_BYTES, flags: 0n };

  constructor(
    private readonly encoding: NativeEncoding,
    private readonly errors: string,
  ) {}

  decode(data: Uint8Array, isFinal: boolean): Resumable<Str> {
    if (this.encoding !== "utf-8")
      return this.encoding === "ascii" ? decodeAscii(data, this.errors) : decodeLatin1(data);
    const input = this.state.pending.length === 0 ? data : joinBytes([this.state.pending, data]);
    const { text, consumed } = wait(decodeUtf8Chunk(input, this.errors, isFinal));
    this.state = { pending: consumed === input.length ? NO_BYTES : input.slice(consumed), flags: 0n };
    return text;
  }

  getState(): DecoderState {
    return this.state;
  }

  setState(state: DecoderState): void {
    this.state = state;
  }

  reset(): void {
    this.state = { pending: NO_BYTES, flags: 0n };
  }
}

class CodecDecoder implements Decoder {
  constructor(private readonly decoder: Value) {}

  decode(data: Uint8Array, isFinal: boolean): Resumable<Str> {
    return decodedText(wait(callMethod(this.decoder, "decode", [new PyBytes(data), isFinal])));
  }

  getState(): Resumable<DecoderState> {
    const [pending, flags] = wait(decoderState(wait(callMethod(this.decoder, "getstate"))));
    if (pending instanceof PyBytes) return { pending: pending.data, flags };
    throw typeError(`illegal decoder state: the first item should be a bytes object, not '${typeName(pending)}'`);
  }

  setState({ pending, flags }: DecoderState): Resumable<void> {
    wait(callMethod(this.decoder, "setstate", [newTuple([new PyBytes(pending), fromBigInt(flags)])]));
  }

  reset(): Resumable<void> {
    wait(callMethod(this.decoder, "reset"));
  }
}

export class UniversalDecoder implements Decoder {
  constructor(
    private readonly inner: Decoder,
    readonly filter: NewlineFilter,
  ) {}

  decode(data: Uint8Array, isFinal: boolean): Resumable<Str> {
    return this.filter.filter(wait(this.inner.decode(data, isFinal)), isFinal);
  }

  getState(): Resumable<DecoderState> {
    const { pending, flags } = wait(this.inner.getState());
    return { pending, flags: (flags << 1n) | BigInt(this.filter.holdsReturn) };
  }

  setState({ pending, flags }: DecoderState): Resumable<void> {
    this.filter.holdsReturn = (flags & 1n) === 1n;
    return this.inner.setState({ pending, flags: flags >> 1n });
  }

  reset(): Resumable<void> {
    this.filter.reset();
    return this.inner.reset();
  }
}

export class TextCodec {
  private constructor(
    private readonly native: NativeEncoding | undefined,
    private readonly info: Value,
    private readonly errors: string,
  ) {}

  static named(encoding: string, errors: string): Resumable<TextCodec> {
    const native = nativeEncoding(encoding);
    return new TextCodec(native, native === undefined ? wait(lookupTextCodec(encoding, null)) : null, errors);
  }

  decoder(newline: Newline): Resumable<Decoder> {
    const { native, info, errors } = this;
    const inner = native
      ? new NativeDecoder(native, errors)
      : new CodecDecoder(wait(callMethod(info, "incrementaldecoder", [fromJs(errors)])));
    return newline ? inner : new UniversalDecoder(inner, new NewlineFilter(newline === null));
  }

  encoder(): Resumable<Encoder> {
    const { native, info, errors } = this;
    if (native !== undefined) return { isUtf8: native === "utf-8", encode: (text) => encodeText(text, native, errors) };
    const encoder = wait(callMethod(info, "incrementalencoder", [fromJs(errors)]));
    return {
      isUtf8: false,
      encode(text): Resumable<Uint8Array<ArrayBufferLike>> {
        const data = wait(callMethod(encoder, "encode", [text]));
        if (!(data instanceof PyBytes))
          throw typeError(`encoder should return a bytes object, not '${typeName(data)}'`);
        return data.data;
      },
      restart: (isAtStart) =>
        void (isAtStart ? wait(callMethod(encoder, "reset")) : wait(callMethod(encoder, "setstate", [0]))),
    };
  }
}
