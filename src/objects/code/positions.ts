/** Where a code object's instructions are in the source, and where they branch. */
import { Op, OPS } from "../../bytecode/opcodes.ts";
import { declareMembers, defineType, type Value } from "../model/object.ts";
import { PyIterator, PyTuple } from "../model/values.ts";
import type { PyCode } from "./code.ts";

class Rows extends PyIterator {
  constructor(private readonly rows: Iterator<Value[], undefined>) {
    super();
  }

  next(): Value | undefined {
    const row = this.rows.next().value;
    return row && new PyTuple(row);
  }
}
class PositionRows extends Rows {}

for (const type of [defineType("line_iterator", Rows), defineType("positions_iterator", PositionRows)])
  declareMembers(type, (t) => t.iterator());

const known = (number: number): Value => (number < 0 ? null : number);

function* lines(code: PyCode): Generator<Value[], undefined> {
  const ranges = code.positions();
  for (let i = 0; i < ranges.length; i++) {
    const { start, line } = ranges[i];
    while (ranges[i + 1]?.line === line) i++;
    yield [2 * start, 2 * ranges[i].end, known(line)];
  }
}

function* positions(code: PyCode): Generator<Value[], undefined> {
  for (const { start, end, line, endLine, column, endColumn } of code.positions())
    for (let unit = start; unit < end; unit++) yield [known(line), known(endLine), known(column), known(endColumn)];
}

/** Each branching instruction's offset, and the offsets at which its two ways really begin. */
function* branches({ code }: PyCode): Generator<Value[], undefined> {
  for (let unit = 0, prefix = 0; 2 * unit < code.length;) {
    const op: Op = code[2 * unit];
    const arg = prefix | code[2 * unit + 1];
    const next = unit + 1 + (OPS[op]?.caches ?? 0);
    prefix = op === Op.EXTENDED_ARG ? arg << 8 : 0;
    if (op === Op.FOR_ITER) yield [2 * unit, 2 * next, 2 * (next + arg + 2)];
    else if (op === Op.END_ASYNC_FOR) yield [2 * (next - arg), 2 * (next - arg + 2), 2 * next];
    else if (op >= Op.POP_JUMP_IF_FALSE && op <= Op.POP_JUMP_IF_TRUE)
      yield [2 * unit, 2 * (next + 1), 2 * (next + arg)];
    unit = next;
  }
}

export const iterateLines = (code: PyCode): PyIterator => new Rows(lines(code));
export const iteratePositions = (code: PyCode): PyIterator => new PositionRows(positions(code));
export const iterateBranches = (code: PyCode): PyIterator => new Rows(branches(code));
