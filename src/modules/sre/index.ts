/** `_sre`. The reader, or else Python's `re`, parses a pattern; this folder runs it. */
import { latin1Text } from "../../objects/bytes/builder.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { overflowError, runtimeError, typeError } from "../../objects/model/errors.ts";
import { declareMembers, strType, typeOf, type Value } from "../../objects/model/object.ts";
import { PyWideStr, textValue } from "../../objects/model/text.ts";
import { bytesType, type PyBytes, type PyList, type PyTuple } from "../../objects/model/values.ts";
import { PyBuiltin } from "../../objects/native/builtin.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call } from "../../objects/protocol/call.ts";
import { intValue } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { asciiLower, isAsciiLetter, unicodeLower, unicodeUpper } from "./characters.ts";
import { Engine } from "./engine.ts";
import { declareMatch } from "./match.ts";
import { matchIteratorType, matchType, Pattern, patternType, scannerType } from "./objects.ts";
import { declarePattern, declareScanner } from "./pattern.ts";
import { readPattern } from "./reader.ts";
import { isText, unitsOf } from "./subject.ts";
import { Template } from "./template.ts";
import { decodePattern, InvalidCode, MAX_REPEAT } from "./tree.ts";

declareMembers(patternType, declarePattern);
declareMembers(matchType, declareMatch);
declareMembers(scannerType, declareScanner);
declareMembers(matchIteratorType, (t) => t.iterator());

function integer(value: Value): number {
  const number = intValue(value);
  if (number === undefined) throw typeError("an integer is required");
  return Number(number);
}

function codeWord(value: Value): number {
  const word = integer(value);
  if (word < 0 || word > MAX_REPEAT) throw overflowError("regular expression code size limit exceeded");
  return word;
}

function compile(
  source: Value,
  flags: number,
  words: PyList,
  groups: number,
  groupIndex: PyDict,
  names: PyTuple,
): Resumable<Pattern> {
  const code = words.items.map(codeWord);
  if (source !== null) wait(unitsOf(source));
  try {
    if (groups < 0 || groups > code.length) throw new InvalidCode();
    const engine = new Engine(decodePattern(code, groups), groups);
    return new Pattern(source, flags, code, engine, groupIndex, names.items, source === null ? null : isText(source));
  } catch (thrown) {
    throw thrown instanceof InvalidCode ? runtimeError("invalid SRE code") : thrown;
  }
}

function read(source: Value, flags: Value): Pattern | undefined {
  const isForText = typeOf(source) === strType;
  if (typeof flags !== "number" || !(isForText || typeOf(source) === bytesType)) return undefined;
  if (source instanceof PyWideStr && source.points.some((point) => point >> 11 === 0x1b)) return undefined;
  const reading = readPattern(isForText ? textValue(source)! : latin1Text((source as PyBytes).data), isForText, flags);
  if (reading === null) return undefined;
  const { tree, names } = reading;
  const groupIndex = new PyDict();
  names.forEach((name, index) => name === null || groupIndex.set(name, index));
  return new Pattern(source, reading.flags, [], new Engine(tree, names.length - 1), groupIndex, names, isForText);
}

/** Being native, the result adds no frame between a warning and the line that it blames. */
function readOr(fallback: Value): Value {
  return new PyBuiltin(
    "compile(p, flags=0)",
    (source: Value, flags: Value) => read(source, flags) ?? call(fallback, [source, flags]),
  );
}

function template(_pattern: Value, { items }: PyList): Template {
  const groups = items.filter((_, i) => i % 2 === 1).map(integer);
  if (items.length % 2 === 0 || groups.some((group) => group < 0)) throw typeError("invalid template");
  return new Template(
    items.filter((_, i) => i % 2 === 0),
    groups,
  );
}

export default function fill(m: ModuleBuilder): void {
  m.values({ MAGIC: 20230612, CODESIZE: 4, MAXREPEAT: MAX_REPEAT, MAXGROUPS: 2 ** 30 - 1 });
  m.function("compile(pattern, flags: int32, code: list, groups: size, groupindex: dict, indexgroup: tuple)", compile);
  m.function("template(pattern, items: list, /)", template);
  m.function("read_or(fallback, /)", readOr);
  m.function("getcodesize()", () => 4);
  m.function("ascii_iscased(character: int32, /)", isAsciiLetter);
  m.function("ascii_tolower(character: int32, /)", asciiLower);
  m.function("unicode_tolower(character: int32, /)", unicodeLower);
  m.function(
    "unicode_iscased(character: int32, /)",
    (point: number) => unicodeLower(point) !== point || unicodeUpper(point) !== point,
  );
}
