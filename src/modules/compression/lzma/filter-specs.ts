/** Filters as Python writes them: dicts with an "id" and options. */
import { PyDict } from "../../../objects/dict/dict.ts";
import * as errors from "../../../objects/model/errors.ts";
import { type Int, typeName, typeOf, type Value } from "../../../objects/model/object.ts";
import { textValue } from "../../../objects/model/text.ts";
import { getItem, length } from "../../../objects/protocol/items.ts";
import { lookup } from "../../../objects/protocol/lookup.ts";
import { toIndex } from "../../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../../objects/protocol/suspension.ts";
import { CorruptData } from "../coders.ts";
import { BRANCH_FILTERS } from "./converters.ts";
import { check } from "./decode.ts";
import * as chain from "./filters.ts";
import type { Filter } from "./filters.ts";

export const MATCH_FINDERS = { HC3: 3, HC4: 4, BT2: 18, BT3: 19, BT4: 20 };
export const MODES = { FAST: 1, NORMAL: 2 };
export const DEFAULT_PRESET = 6;

export function toUnsigned(value: Value, bits: 32 | 64): Resumable<Int> {
  const number = wait(toIndex(value));
  if (number < 0) throw errors.valueError("Cannot convert negative int");
  if (number >= 2 ** bits) throw errors.overflowError(`Python int too large to convert to C uint${bits}_t`);
  return number;
}

function entry(spec: Value, key: string): Resumable<Value | undefined> {
  try {
    return wait(getItem(spec, key));
  } catch (error) {
    if (errors.isError(error, errors.keyErrorType)) return undefined;
    throw error;
  }
}

function optionsOf(spec: Value, names: string[], filterName: string): Resumable<Record<string, number | undefined>> {
  const invalid = (): errors.PyException => errors.valueError(`Invalid filter specifier for ${filterName} filter`);
  if (!(spec instanceof PyDict)) throw invalid();
  const options: Record<string, number> = {};
  for (const key of spec.keys()) {
    const name = textValue(key) ?? "";
    if (name === "id") continue;
    if (!names.includes(name)) throw invalid();
    try {
      options[name] = wait(toUnsigned(wait(getItem(spec, key)), 32)) as number;
    } catch (error) {
      throw error instanceof errors.PyException ? invalid() : error;
    }
  }
  return options;
}

function toLzmaFilter(spec: Value, kind: "lzma1" | "lzma2"): Resumable<Filter> {
  const given = wait(
    optionsOf(spec, ["preset", "dict_size", "lc", "lp", "pb", "mode", "nice_len", "mf", "depth"], "LZMA"),
  );
  const usual = chain.presetOptions(given.preset ?? DEFAULT_PRESET);
  if (usual === undefined) throw new CorruptData(`Invalid compression preset: ${given.preset}`);
  // There is one way of finding matches, so these are only checked.
  const { mode = MODES.NORMAL, mf = MATCH_FINDERS.BT4 } = given;
  check(Object.values(MODES).includes(mode) && Object.values(MATCH_FINDERS).includes(mf), chain.UNSUPPORTED_OPTIONS);
  const { lc = usual.lc, lp = usual.lp, pb = usual.pb } = given;
  const { dict_size: dictionarySize = usual.dictionarySize, nice_len: niceLength = usual.niceLength } = given;
  return { kind, lc, lp, pb, dictionarySize, niceLength, depth: given.depth || usual.depth };
}

export function toFilter(spec: Value): Resumable<Filter> {
  if (lookup(typeOf(spec), "__getitem__") === undefined) {
    throw errors.typeError("Filter specifier must be a dict or dict-like object");
  }
  const given = wait(entry(spec, "id"));
  if (given === undefined) throw errors.valueError('Filter specifier must have an "id" entry');
  const id = wait(toUnsigned(given, 64));
  if (id === chain.LZMA1_ID || id === chain.LZMA2_ID)
    return toLzmaFilter(spec, id === chain.LZMA1_ID ? "lzma1" : "lzma2");
  if (id === chain.DELTA_ID) return { kind: "delta", distance: wait(optionsOf(spec, ["dist"], "delta")).dist ?? 1 };
  if (typeof id === "bigint" || !BRANCH_FILTERS.has(id)) throw errors.valueError(`Invalid filter ID: ${id}`);
  return { kind: "branch", id, start: wait(optionsOf(spec, ["start_offset"], "BCJ")).start_offset ?? 0 };
}

export function toChain(specs: Value): Resumable<Filter[]> {
  if (specs instanceof PyDict) throw errors.typeError(`${typeName(specs)} is not a sequence`);
  const count = wait(length(specs));
  if (count > chain.MOST_FILTERS) {
    throw errors.valueError(`Too many filters - liblzma supports a maximum of ${chain.MOST_FILTERS}`);
  }
  const filters: Filter[] = [];
  for (let i = 0; i < count; i++) filters.push(wait(toFilter(wait(getItem(specs, i)))));
  chain.checkChain(filters);
  return filters;
}

/** The spec, with only the options that encoded properties hold. */
export function fromFilter(id: Int, filter: Filter): PyDict {
  const spec = (options: Record<string, Value>): PyDict => PyDict.from(Object.entries({ id, ...options }));
  if (filter.kind === "delta") return spec({ dist: filter.distance });
  if (filter.kind === "branch") return spec(filter.start === 0 ? {} : { start_offset: filter.start });
  const { lc, lp, pb, dictionarySize } = filter;
  return spec({ ...(filter.kind === "lzma1" && { lc, lp, pb }), dict_size: dictionarySize });
}
