/** `_foreign` without C. With it `ctypes` knows the sizes and layouts of types, and reaches no address and no library. */
import { declareBuffer, PyExporter } from "../objects/buffer/buffer.ts";
import { MAX_BYTES_LENGTH } from "../objects/bytes/builder.ts";
import { noteAllocation } from "../objects/lifetime/heap.ts";
import { memoryError, newError, osErrorType } from "../objects/model/errors.ts";
import { declareMembers, defineType, PyObject } from "../objects/model/object.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";

class Memory extends PyExporter {
  constructor(private readonly data: Uint8Array) {
    super();
  }

  bytes(): Uint8Array {
    return this.data;
  }
}

class Signature extends PyObject {}

function refuse(): never {
  throw newError(
    osErrorType,
    "an embedded interpreter cannot call C or use addresses: ctypes has only its data types here",
  );
}

const memoryType = defineType("_foreign.Memory", Memory);
const signatureType = defineType("_foreign.Signature", Signature);
declareMembers(memoryType, declareBuffer);
declareMembers(signatureType, (t) => {
  t.method("call(self, /, *args)", refuse);
  t.method("callback(self, /, *args)", refuse);
});

export default function fill(m: ModuleBuilder): void {
  m.types(memoryType, signatureType);
  m.function("allocate(size: size, /)", (size: number) => {
    if (size < 0 || size > MAX_BYTES_LENGTH) throw memoryError();
    noteAllocation(size);
    return new Memory(new Uint8Array(size));
  });
  m.function("memory_at(*args)", refuse);
  m.function("address_of(*args)", refuse);
  // `ctypes` prepares a few functions as it is imported. They fail when they are called.
  m.function("symbol(name, /)", () => 0);
  m.function("signature(result, parameters, /)", () => new Signature());
}
