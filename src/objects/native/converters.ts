/** What the annotations in natives' signatures do to arguments. Other files add theirs with `defineConverter` (model/converter-table.ts). */
import { PyDict } from "../dict/dict.ts";
import { overflowError, type PyException, typeError } from "../model/errors.ts";
import { PyType, typeName, type Value } from "../model/object.ts";
import { type Str, strValue, textValue, toJs } from "../model/text.ts";
import { PyList, PyTuple } from "../model/values.ts";
import { isTrue } from "../protocol/compare.ts";
import { toFloat, toIndex } from "../protocol/number.ts";
import { converters } from "../model/converter-table.ts";
import { type Anything, type Resumable, wait } from "../protocol/suspension.ts";

/** `label` is how to refer to the argument in an error. */
export type Converter = (value: Value, label: string) => Resumable<Anything>;

export function wrongArgument(label: string, expected: string, value: Value): PyException {
  return typeError(`${label} must be ${expected}, not ${value === null ? "None" : typeName(value)}`);
}

function asStr(value: Value, label: string): Str {
  const text = strValue(value);
  if (text === undefined) throw wrongArgument(label, "str", value);
  return text;
}

function asName(value: Value): string {
  const name = textValue(value);
  if (name === undefined) throw typeError(`attribute name must be string, not '${typeName(value)}'`);
  return name;
}

function asSize(value: Value): Resumable<number> {
  if (typeof value === "number") return value;
  const index = wait(toIndex(value));
  if (BigInt.asIntN(64, BigInt(index)) !== BigInt(index))
    throw overflowError("Python int too large to convert to C ssize_t");
  return Number(index);
}

function asInt32(value: Value): Resumable<number> {
  const index = wait(toIndex(value));
  if (typeof index === "bigint" || (index | 0) !== index)
    throw overflowError("Python int too large to convert to C int");
  return index;
}

function instanceOf(representation: abstract new (...args: never[]) => object, name: string): Converter {
  return (value, label) => {
    if (!(value instanceof representation)) throw wrongArgument(label, name, value);
    return value;
  };
}

function basicConverter(name: string): Converter | undefined {
  switch (name) {
    case "int":
      return toIndex; // Int, of any size
    case "size":
      return asSize; // number
    case "int32":
      return asInt32; // number
    case "float":
      return toFloat; // number
    case "bool":
      return isTrue; // boolean
    case "str":
      return asStr; // Str
    case "text":
      return (value, label) => toJs(asStr(value, label)); // a JavaScript string, maybe with surrogates
    case "name":
      return asName; // the same, for an attribute
    case "tuple":
      return instanceOf(PyTuple, name);
    case "list":
      return instanceOf(PyList, name);
    case "dict":
      return instanceOf(PyDict, name);
    case "type":
      return instanceOf(PyType, name);
    default:
      return undefined;
  }
}

export function converterNamed(annotation: string): Converter {
  if (annotation.endsWith(" | None")) {
    const name = annotation.slice(0, -" | None".length);
    const convert = converterNamed(name);
    return (value, label) => {
      if (value === null) return null;
      if ((name === "str" || name === "text") && strValue(value) === undefined)
        throw wrongArgument(label, "str or None", value);
      return convert(value, label);
    };
  }
  const convert = basicConverter(annotation) ?? converters.get(annotation);
  if (convert === undefined) throw new Error(`no converter is named ${annotation}`);
  return convert;
}
