import { type Str, strLength } from "../model/text.ts";

const MOST_ENTRIES = 512;
const LONGEST_KEY = 1000;

/** `parse` with its results kept and shared, since programs use a few format strings many times over. */
export function remembering<K extends Str, T>(parse: (text: K) => T): (text: K) => T {
  const known = new Map<K, T>();
  return (text) => {
    if (strLength(text) > LONGEST_KEY) return parse(text);
    let parsed = known.get(text);
    if (parsed === undefined) {
      if (known.size === MOST_ENTRIES) known.clear();
      known.set(text, (parsed = parse(text)));
    }
    return parsed;
  };
}
