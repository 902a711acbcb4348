/** The special methods that the protocols look up most, by number: an array is faster than a Map of names. */
export const enum Special {
  Bool,
  Call,
  Contains,
  Delete,
  Get,
  GetItem,
  Hash,
  Index,
  Init,
  Iter,
  Len,
  New,
  Next,
  Set,
  SetItem,
  /** The six comparisons follow, in the order of COMPARE_OP's argument. */
  Comparisons,
}

export const SPECIAL_NAMES =
  "bool call contains delete get getitem hash index init iter len new next set setitem lt le eq ne gt ge"
    .split(" ")
    .map((name) => `__${name}__`);
