// `co_linetable`: a run of entries, each giving the source position of one to eight 16-bit units. An entry's first byte
// is 1ffffnnn: its form, and its number of units less one. Lines are relative to the previous entry's line.

/** Columns are UTF-8 byte offsets. Whatever is unknown is -1. */
export interface Position {
  readonly line: number;
  readonly endLine: number;
  readonly column: number;
  readonly endColumn: number;
}

/** The position of the units from `start` up to `end`. */
export interface PositionRange extends Position {
  readonly start: number;
  readonly end: number;
}

const enum Form {
  /** Forms below this one stay on the line, and hold the column divided by eight. */
  OneLine = 10,
  NoColumns = 13,
  Long = 14,
  Nowhere = 15,
}

export class LineTableWriter {
  private readonly bytes: number[] = [];
  private line: number;

  constructor(firstLineNumber: number) {
    this.line = firstLineNumber;
  }

  add(units: number, line: number, endLine: number, column: number, endColumn: number): void {
    for (; units > 0; units -= 8) this.entry(Math.min(units, 8), line, endLine, column, endColumn);
  }

  finish(): Uint8Array {
    return new Uint8Array(this.bytes);
  }

  private entry(units: number, line: number, endLine: number, column: number, endColumn: number): void {
    const { bytes } = this;
    const head = 0x80 | (units - 1);
    if (line < 0) {
      bytes.push(head | (Form.Nowhere << 3));
      return;
    }
    const delta = line - this.line;
    this.line = line;
    if (column < 0 || endColumn < 0) {
      if (endLine === line || endLine < 0) {
        bytes.push(head | (Form.NoColumns << 3));
        this.signed(delta);
        return;
      }
    } else if (endLine === line) {
      const width = endColumn - column;
      if (delta === 0 && column < 80 && width >= 0 && width < 16) {
        bytes.push(head | ((column >> 3) << 3), ((column & 7) << 4) | width);
        return;
      }
      if (delta >= 0 && delta < 3 && column < 128 && endColumn < 128) {
        bytes.push(head | ((Form.OneLine + delta) << 3), column, endColumn);
        return;
      }
    }
    bytes.push(head | (Form.Long << 3));
    this.signed(delta);
    this.unsigned(endLine - line);
    this.unsigned(column + 1);
    this.unsigned(endColumn + 1);
  }

  private unsigned(value: number): void {
    for (; value >= 64; value >>>= 6) this.bytes.push(0x40 | (value & 0x3f));
    this.bytes.push(value);
  }

  private signed(value: number): void {
    this.unsigned(value < 0 ? -value * 2 + 1 : value * 2);
  }
}

export function decodeLineTable(table: Uint8Array, firstLineNumber: number): PositionRange[] {
  const ranges: PositionRange[] = [];
  let at = 0;
  const next = (): number => (at < table.length ? table[at++] : 0);
  const unsigned = (): number => {
    let value = 0;
    for (let shift = 0; ; shift += 6) {
      const byte = next();
      value |= (byte & 0x3f) << shift;
      if (!(byte & 0x40)) return value >>> 0;
    }
  };
  const signed = (): number => {
    const value = unsigned();
    return value & 1 ? -(value >>> 1) : value >>> 1;
  };

  let line = firstLineNumber;
  let end = 0;
  while (at < table.length) {
    const head = next();
    const form = (head >> 3) & 15;
    const start = end;
    end += (head & 7) + 1;
    if (form === Form.Nowhere) {
      ranges.push({ start, end, line: -1, endLine: -1, column: -1, endColumn: -1 });
    } else if (form === Form.Long) {
      line += signed();
      ranges.push({ start, end, line, endLine: line + unsigned(), column: unsigned() - 1, endColumn: unsigned() - 1 });
    } else if (form === Form.NoColumns) {
      line += signed();
      ranges.push({ start, end, line, endLine: line, column: -1, endColumn: -1 });
    } else if (form >= Form.OneLine) {
      line += form - Form.OneLine;
      ranges.push({ start, end, line, endLine: line, column: next(), endColumn: next() });
    } else {
      const byte = next();
      const column = (form << 3) | ((byte >> 4) & 7);
      ranges.push({ start, end, line, endLine: line, column, endColumn: column + (byte & 15) });
    }
  }
  return ranges;
}
