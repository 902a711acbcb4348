/** `_string`: the parser of `str.format`, for `string.Formatter`. */
import { typeError } from "../objects/model/errors.ts";
import { declareMembers, defineType, typeName, type Value } from "../objects/model/object.ts";
import { fromCodePoint, type Str, strValue } from "../objects/model/text.ts";
import { PyIterator, PyTuple } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { FieldNameReader, PieceReader } from "../objects/str/format-fields.ts";

class PieceIterator extends PyIterator {
  constructor(private readonly reader: PieceReader) {
    super();
  }

  next(): Value | undefined {
    const piece = this.reader.next();
    if (piece === undefined) return undefined;
    const { literal, field } = piece;
    if (field === null) return new PyTuple([literal, null, null, null]);
    return new PyTuple([
      literal,
      field.name,
      field.spec,
      field.conversion === 0 ? null : fromCodePoint(field.conversion),
    ]);
  }
}
declareMembers(defineType("formatteriterator", PieceIterator), (t) => t.iterator());

class AccessorIterator extends PyIterator {
  constructor(private readonly reader: FieldNameReader) {
    super();
  }

  next(): Value | undefined {
    const accessor = this.reader.next();
    return accessor && new PyTuple([accessor.isAttribute, accessor.key]);
  }
}
declareMembers(defineType("fieldnameiterator", AccessorIterator), (t) => t.iterator());

function requireStr(value: Value): Str {
  const text = strValue(value);
  if (text === undefined) throw typeError(`expected str, got ${typeName(value)}`);
  return text;
}

export default function fill(m: ModuleBuilder): void {
  m.function(
    "formatter_parser(format_string, /)",
    (format: Value) => new PieceIterator(new PieceReader(requireStr(format))),
  );
  m.function("formatter_field_name_split(field_name, /)", (name: Value) => {
    const reader = new FieldNameReader(requireStr(name));
    return new PyTuple([reader.first, new AccessorIterator(reader)]);
  });
}
