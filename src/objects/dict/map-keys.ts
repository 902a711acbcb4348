/** Keys for a Map of values. The engine hashes a huge string by its length alone, so an object stands for each of those. */
import type { Value } from "../model/object.ts";
import { PyTuple } from "../model/values.ts";
import { LONGEST_ENGINE_HASHED } from "../protocol/text-hash.ts";
import { PyDict } from "./dict.ts";

export class MapKeys {
  private huge: PyDict | null = null;

  of(value: Value): Value {
    if (typeof value !== "string" || value.length <= LONGEST_ENGINE_HASHED) return value;
    return (this.huge ??= new PyDict()).setDefault(value, new PyTuple([value]));
  }
}
