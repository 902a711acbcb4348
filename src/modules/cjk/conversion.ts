/** Running a scheme over text or bytes, whole or a piece at a time. */
import { BytesBuilder, concatenateBytes, emptyBytes } from "../../objects/bytes/builder.ts";
import { DecodeRecovery, EncodeRecovery } from "../../objects/codecs/recovery.ts";
import { pointAt, type Str, strLength, substring } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { concatenatePair, StrBuilder } from "../../objects/str/concatenate.ts";
import { INCOMPLETE, pairOf, type Scheme, type Shift } from "./scheme.ts";

const ILLEGAL = "illegal multibyte sequence";

export class Encoding implements Shift {
  state = 0;
  /** A last character that may yet pair with the next. */
  pending: Str = "";

  constructor(
    private readonly name: string,
    private readonly scheme: Scheme,
  ) {}

  encode(piece: Str, errors: string, isFinal: boolean): Resumable<Uint8Array> {
    const text = concatenatePair(this.pending, piece);
    const length = strLength(text);
    const waits = !isFinal && length > 0 && this.scheme.startsPair?.(pointAt(text, length - 1));
    const output = new BytesBuilder(2 * length);
    wait(this.write(text, waits ? length - 1 : length, errors, output));
    this.pending = waits ? substring(text, length - 1, length) : "";
    if (isFinal) this.scheme.finish?.(output, this);
    return output.finish();
  }

  private write(text: Str, end: number, errors: string, output: BytesBuilder): Resumable<void> {
    const { scheme } = this;
    const recovery = new EncodeRecovery(this.name, text, errors);
    for (let at = 0; at < end;) {
      const point = pointAt(text, at);
      const mayPair = at + 1 < end && scheme.startsPair?.(point);
      if (mayPair && scheme.encode(pairOf(point, pointAt(text, at + 1)), output, this)) at += 2;
      else if (scheme.encode(point, output, this)) at++;
      else {
        const { replacement, position } = wait(recovery.repair(at, at + 1, ILLEGAL));
        if (replacement instanceof PyBytes) output.add(replacement.data);
        else wait(this.write(replacement, strLength(replacement), "strict", output));
        at = position;
      }
    }
  }
}

export class Decoding implements Shift {
  state = 0;
  /** The start of an unfinished character. */
  pending = emptyBytes.data;

  constructor(
    private readonly name: string,
    private readonly scheme: Scheme,
  ) {}

  decode(piece: Uint8Array, errors: string, isFinal: boolean): Resumable<Str> {
    const output = new StrBuilder();
    const data = this.pending.length === 0 ? piece : concatenateBytes([this.pending, piece]);
    const recovery = new DecodeRecovery(this.name, data, errors, output);
    let at = 0;
    while (at < data.length) {
      const size = this.scheme.decode(data, at, output, this);
      if (size > 0) at += size;
      else if (size !== INCOMPLETE) at = wait(this.repair(recovery, at, at - size, ILLEGAL));
      else if (isFinal) at = wait(recovery.repair(at, data.length, "incomplete multibyte sequence"));
      else break;
    }
    this.pending = data.slice(at);
    return output.finish();
  }

  /** If the error is raised, what was pending is dropped with it. */
  private repair(recovery: DecodeRecovery, start: number, end: number, reason: string): Resumable<number> {
    this.pending = emptyBytes.data;
    return recovery.repair(start, end, reason);
  }

  reset(): void {
    this.state = 0;
    this.pending = emptyBytes.data;
  }
}
