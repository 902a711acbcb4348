import { declareBuffer } from "../buffer/buffer.ts";
import { declareMembers, type PyType, type Value, withType } from "../model/object.ts";
import { bytesType, PyBytes, PyTuple } from "../model/values.ts";
import { fullHash, hash32Bytes } from "../protocol/hash.ts";
import { quoteBytes } from "../str/repr.ts";
import { emptyBytes, newBytes } from "./builder.ts";
import { bytesFromSource, encodedSource, ownBytes } from "./construct.ts";
import { declareByteStringMethods } from "./methods.ts";
import { declareByteStringOperators, warnAboutBytes } from "./operators.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

function convert(source: Value | undefined, encoding?: string, errors?: string): Resumable<PyBytes> {
  const encoded = wait(encodedSource(source, encoding, errors));
  if (encoded !== undefined) return newBytes(encoded);
  return source === undefined
    ? emptyBytes
    : (wait(ownBytes(source)) ?? newBytes(wait(bytesFromSource(source, "bytes"))));
}

function exact(self: PyBytes): PyBytes {
  return self.shape === bytesType.rootShape ? self : newBytes(self.data);
}

declareMembers(bytesType, (t) => {
  t.doc(
    "bytes(iterable_of_ints) -> bytes\nbytes(string, encoding[, errors]) -> bytes\nbytes(bytes_or_buffer) -> bytes\nbytes(int) -> bytes\n\nAn immutable sequence of bytes.",
  );
  t.classMethod(
    "__new__(cls, source=?, encoding: cstring = ?, errors: cstring = ?)",
    (cls: PyType, source: Value | undefined, encoding?: string, errors?: string) => {
      const made = wait(convert(source, encoding, errors));
      return cls === bytesType ? made : withType(new PyBytes(made.data), cls);
    },
  );
  t.method("__repr__(self, /)", (self: PyBytes) => quoteBytes(self.data));
  t.method("__str__(self, /)", (self: PyBytes) => {
    wait(warnAboutBytes("str() on a bytes instance"));
    return quoteBytes(self.data);
  });
  t.method("__hash__(self, /)", (self: PyBytes) => fullHash(hash32Bytes(self.data)));
  t.method("__bytes__(self, /)", exact);
  t.method("__getnewargs__(self, /)", (self: PyBytes) => new PyTuple([exact(self)]));
  t.size((self: PyBytes) => 33 + self.data.length);
  declareBuffer(t, false);
  declareByteStringOperators(t);
  declareByteStringMethods(t);
});
