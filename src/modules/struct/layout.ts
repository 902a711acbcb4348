/** A `struct` format, parsed into the fields of a record. */
import { allocateBytes } from "../../objects/bytes/builder.ts";
import type { Value } from "../../objects/model/object.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { CODES, type Field, Kind, readValue, structError, writeValue } from "./codes.ts";

const LARGEST_SIZE = 2n ** 63n - 1n;

export class Layout {
  /** In bytes. `size` is the same, but rounded where no buffer could be so large. */
  readonly exactSize: bigint;
  readonly size: number;
  /** How many values a record holds. */
  readonly valueCount: number;
  private readonly fields: Field[] = [];

  constructor(readonly format: string) {
    if (format.includes("\0")) throw structError("embedded null character");
    const order = /^[@=<>!]?/.exec(format)![0];
    const isNative = order === "" || order === "@";
    const isLittleEndian = order !== ">" && order !== "!";
    let end = 0n;
    for (const [whole, digits, code] of format.slice(order.length).matchAll(/(?![ \t-\r])(\d*)(Z?[^]?)/g)) {
      if (whole === "") break;
      const repeat = BigInt(digits || 1);
      if (repeat > LARGEST_SIZE) throw structError("total struct size too long");
      if (code === "") throw structError("repeat count given without format specifier");
      const [kind = Kind.Padding, standardSize = 0, nativeSize = standardSize] = CODES[code] ?? [];
      const size = isNative ? nativeSize : standardSize;
      if (size === 0) throw structError("bad char in struct format");
      const alignment = BigInt(!isNative ? 1 : kind === Kind.Complex ? size / 2 : size);
      const start = ((end + alignment - 1n) / alignment) * alignment;
      end = start + repeat * BigInt(size);
      if (end > LARGEST_SIZE) throw structError("total struct size too long");
      if (kind === Kind.Padding) continue;
      const [each, count] = kind === Kind.Bytes || kind === Kind.Pascal ? [Number(repeat), 1] : [size, Number(repeat)];
      this.fields.push({ code, kind, offset: Number(start), size: each, count, isLittleEndian });
    }
    this.exactSize = end;
    this.size = Number(end);
    this.valueCount = this.fields.reduce((sum, field) => sum + field.count, 0);
  }

  /** `caller` is for the error message. */
  checkCount(values: readonly Value[], caller: string): void {
    if (values.length === this.valueCount) return;
    throw structError(`${caller} expected ${this.valueCount} items for packing (got ${values.length})`);
  }

  pack(values: readonly Value[]): Resumable<Uint8Array> {
    const data = allocateBytes(this.size);
    let next = 0;
    for (const field of this.fields) {
      for (let i = 0; i < field.count; i++)
        wait(writeValue(field, data, field.offset + i * field.size, values[next++]));
    }
    return data;
  }

  unpack(data: Uint8Array, start: number): Value[] {
    const values: Value[] = [];
    for (const field of this.fields) {
      for (let i = 0; i < field.count; i++) values.push(readValue(field, data, start + field.offset + i * field.size));
    }
    return values;
  }
}
