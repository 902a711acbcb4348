import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { combinatoricTypes } from "./combinatorics.ts";
import { combiningTypes } from "./combining.ts";
import { endlessTypes } from "./endless.ts";
import { groupingTypes } from "./groupby.ts";
import { selectingTypes } from "./selecting.ts";
import { tee, teeType } from "./tee.ts";

export default function fill(m: ModuleBuilder): void {
  m.doc("Building blocks for loops, each an iterator.");
  m.types(...endlessTypes, ...selectingTypes, ...combiningTypes, ...combinatoricTypes, ...groupingTypes, teeType);
  m.function("tee(iterable, n: size = 2, /)", tee, "A tuple of n independent iterators over the same items.");
}
