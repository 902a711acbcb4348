import { defineConverter } from "../model/converter-table.ts";
import { typeError } from "../model/errors.ts";
import { typeName } from "../model/object.ts";
import { hasIndex, toSize } from "../protocol/number.ts";

/** The other operand of `*`. */
defineConverter("repetitions", (value) => {
  if (!hasIndex(value)) throw typeError(`can't multiply sequence by non-int of type '${typeName(value)}'`);
  return toSize(value);
});
