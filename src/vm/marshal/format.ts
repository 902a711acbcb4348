/** CPython's marshal format: each value starts with one of these bytes. */
export const enum Tag {
  Null = 0x30,
  None = 0x4e,
  False = 0x46,
  True = 0x54,
  StopIteration = 0x53,
  Ellipsis = 0x2e,
  Int = 0x69,
  Int64 = 0x49,
  Long = 0x6c,
  TextFloat = 0x66,
  Float = 0x67,
  TextComplex = 0x78,
  Complex = 0x79,
  Bytes = 0x73,
  Interned = 0x74,
  Unicode = 0x75,
  Ascii = 0x61,
  AsciiInterned = 0x41,
  ShortAscii = 0x7a,
  ShortAsciiInterned = 0x5a,
  Tuple = 0x28,
  SmallTuple = 0x29,
  List = 0x5b,
  Dict = 0x7b,
  FrozenDict = 0x7d,
  Set = 0x3c,
  FrozenSet = 0x3e,
  /** Taipan's own, in the library: a nested code object whose body is read when it is first needed. */
  DeferredCode = 0x44,
  Code = 0x63,
  Slice = 0x3a,
  Reference = 0x72,
  /** Added to a tag when later values may refer to this one. */
  Remembered = 0x80,
}

export const MARSHAL_VERSION = 6;
export const MOST_NESTING = 2000;

/** The first four bytes of a `.pyc` file, little-endian: CPython 3.15's. */
export const PYC_MAGIC = 0x0a0d0e52;
export const PYC_HEADER_SIZE = 16;
export const CACHE_TAG = "taipan-315";

/** The flags of the library's `.pyc` files: they stay valid whatever the time on their source, which copying changes. */
export const UNCHECKED_HASH = 1;
