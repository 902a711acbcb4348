/** What a t-string evaluates to: `Template` and `Interpolation`. */
import type { PyDict } from "./dict/dict.ts";
import { typeError, valueError } from "./model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, typeName, type Value } from "./model/object.ts";
import { type Str, strValue, textValue } from "./model/text.ts";
import { newTuple, PyIterator, type PyTuple } from "./model/values.ts";
import { wrongArgument } from "./native/converters.ts";
import { importFrom } from "./protocol/call.ts";
import { repr } from "./protocol/display.ts";
import { mapEach } from "./protocol/each.ts";
import { add } from "./protocol/operators.ts";
import { type Resumable, wait } from "./protocol/suspension.ts";

/** By the number that the bytecode gives each. */
const CONVERSIONS = [null, "s", "r", "a"];
const INTERPOLATION_FIELDS = ["value", "expression", "conversion", "format_spec"];

class PyInterpolation extends PyObject {
  /** In the order of INTERPOLATION_FIELDS. */
  constructor(readonly fields: readonly Value[]) {
    super();
  }
}
const interpolationType = defineType("string.templatelib.Interpolation", PyInterpolation);

/** It has one more string than it has interpolations. */
class PyTemplate extends PyObject {
  constructor(
    readonly strings: PyTuple,
    readonly interpolations: PyTuple,
  ) {
    super();
  }

  /** Strings and interpolations in turn. */
  parts(): Value[] {
    return this.strings.items.flatMap((text, i) => (i === 0 ? [text] : [this.interpolations.items[i - 1], text]));
  }
}
const templateType = defineType("string.templatelib.Template", PyTemplate);

class TemplateIterator extends PyIterator {
  private index = 0;

  constructor(private readonly parts: readonly Value[]) {
    super();
  }

  next(): Value | undefined {
    return this.index < this.parts.length ? this.parts[this.index++] : undefined;
  }
}
const templateIteratorType = defineType("string.templatelib.TemplateIter", TemplateIterator);

/** Both arguments are tuples. */
export function newTemplate(strings: Value, interpolations: Value): Value {
  return new PyTemplate(strings as PyTuple, interpolations as PyTuple);
}

export function newInterpolation(value: Value, expression: Value, conversion: number, spec: Value): Value {
  return new PyInterpolation([value, expression, CONVERSIONS[conversion], spec]);
}

function templateOf(parts: readonly Value[]): Resumable {
  const strings: Value[] = [""];
  const interpolations: Value[] = [];
  for (const part of parts) {
    const text = strValue(part);
    if (text !== undefined) strings.push(wait(add(strings.pop()!, text)));
    else if (part instanceof PyInterpolation) {
      interpolations.push(part);
      strings.push("");
    } else throw typeError(`Template.__new__ *args need to be of type 'str' or 'Interpolation', got ${typeName(part)}`);
  }
  return new PyTemplate(newTuple(strings), newTuple(interpolations));
}

declareMembers(templateType, (t) => {
  t.doc("The text and the interpolations of a t-string.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (_cls: PyType, parts: Value[], keywords: PyDict | null) => {
    if (keywords !== null) throw typeError("Template.__new__ only accepts *args arguments");
    return templateOf(parts);
  });
  t.method(
    "__repr__(self, /) -> str",
    (self: PyTemplate) =>
      `Template(strings=${wait(repr(self.strings))}, interpolations=${wait(repr(self.interpolations))})`,
  );
  t.method("__iter__(self, /)", (self: PyTemplate) => new TemplateIterator(self.parts().filter((part) => part !== "")));
  t.sequenceOperator("__add__(self, value, /)", (self: PyTemplate, other: Value) => {
    if (other instanceof PyTemplate) return templateOf([...self.parts(), ...other.parts()]);
    const name = templateType.fullName;
    throw typeError(`can only concatenate ${name} (not "${typeName(other)}") to ${name}`);
  });
  t.method("__reduce__(self, /)", (self: PyTemplate) =>
    newTuple([
      wait(importFrom("string.templatelib", "_template_unpickle")),
      newTuple([self.strings, self.interpolations]),
    ]),
  );
  t.generic();
  t.member("strings", (self: PyTemplate) => self.strings);
  t.member("interpolations", (self: PyTemplate) => self.interpolations);
  t.property("values", (self: PyTemplate) =>
    newTuple(self.interpolations.items.map((part) => (part as PyInterpolation).fields[0])),
  );
});

declareMembers(templateIteratorType, (t) => t.iterator());

declareMembers(interpolationType, (t) => {
  t.doc("One replacement field of a t-string.");
  t.classMethod(
    "__new__(cls, value, expression: str = '', conversion=None, format_spec: str = '')",
    (_cls: PyType, value: Value, expression: Str, conversion: Value, spec: Str) => {
      const letter = conversion === null ? null : textValue(conversion);
      if (letter === undefined) throw wrongArgument("Interpolation() argument 'conversion'", "str", conversion);
      if (!CONVERSIONS.includes(letter))
        throw valueError("Interpolation() argument 'conversion' must be one of 's', 'a' or 'r'");
      return new PyInterpolation([value, expression, letter, spec]);
    },
  );
  t.method(
    "__repr__(self, /) -> str",
    (self: PyInterpolation) => `Interpolation(${wait(mapEach(self.fields, repr)).join(", ")})`,
  );
  t.method("__reduce__(self, /)", (self: PyInterpolation) => newTuple([interpolationType, newTuple(self.fields)]));
  t.generic();
  INTERPOLATION_FIELDS.forEach((name, i) => t.member(name, (self: PyInterpolation) => self.fields[i]));
  t.value("__match_args__", newTuple(INTERPOLATION_FIELDS));
});
