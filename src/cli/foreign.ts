/** `_foreign`: raw memory and calls to C, beneath lib/_ctypes. Only the command has it, as it passes every guard. */
import { findLinker, type Prototype, prototypeOf, type Shape } from "../host/node/libc/dynamic-calls.ts";
import { declareBuffer, PyExporter, requireBytes } from "../objects/buffer/buffer.ts";
import { MAX_BYTES_LENGTH } from "../objects/bytes/builder.ts";
import { importErrorType, memoryError, newError, toPythonError } from "../objects/model/errors.ts";
import { declareMembers, defineType, type Int, PyObject, type Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { PyBytes, type PyList, PyTuple } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { barrier, wait } from "../objects/protocol/suspension.ts";
import { call } from "../objects/protocol/plain.ts";
import { mapEach } from "../objects/protocol/each.ts";

class Memory extends PyExporter {
  constructor(private readonly data: Uint8Array) {
    super();
  }

  bytes(): Uint8Array {
    return this.data;
  }
}

class Signature extends PyObject {
  constructor(readonly prototype: Prototype) {
    super();
  }
}

/** C may call its address for as long as it is kept. */
class Callback extends PyObject {
  address: Int = 0;

  constructor(readonly body: Value) {
    super();
  }
}

const memoryType = defineType("_foreign.Memory", Memory);
const signatureType = defineType("_foreign.Signature", Signature);
const callbackType = defineType("_foreign.Callback", Callback);

const releasing = new FinalizationRegistry<() => void>((release) => release());

function intOf(address: bigint): Int {
  return address <= Number.MAX_SAFE_INTEGER ? Number(address) : address;
}

function shapeOf(value: Value): Shape {
  return value instanceof PyTuple ? value.items.map(shapeOf) : (value as string);
}

function checkedSize(size: number): number {
  if (size < 0 || size > MAX_BYTES_LENGTH) throw memoryError();
  return size;
}

/** Not a closure of its caller's, which would keep the callback alive. */
function forwardTo(callback: WeakRef<Callback>, resultSize: number): (args: Uint8Array[]) => Uint8Array {
  return (args) => {
    try {
      const body = callback.deref()?.body ?? null;
      return barrier(() =>
        requireBytes(
          call(
            body,
            args.map((bytes) => new PyBytes(bytes)),
          ),
        ),
      );
    } catch (thrown) {
      const context = "Exception ignored while calling ctypes callback function";
      barrier(() => current.interpreter.reportUnraisable(toPythonError(thrown), context));
      return new Uint8Array(resultSize);
    }
  };
}

declareMembers(memoryType, declareBuffer);
declareMembers(callbackType, (t) => t.property("address", (self: Callback) => self.address));
declareMembers(signatureType, (t) => {
  t.method(
    "call(self, address: int, args: list, errno: int32, /)",
    (self: Signature, address: Int, args: PyList, errno: number) => {
      const error: [number] = [errno];
      const result = self.prototype.call(BigInt(address), wait(mapEach(args.items, requireBytes)), error);
      return new PyTuple([new PyBytes(result), error[0]]);
    },
  );
  t.method("callback(self, body, result_size: size, /)", (self: Signature, body: Value, resultSize: number) => {
    const callback = new Callback(body);
    const { address, release } = self.prototype.callback(forwardTo(new WeakRef(callback), resultSize));
    callback.address = intOf(address);
    releasing.register(callback, release);
    return callback;
  });
});

export default function fill(m: ModuleBuilder): void {
  const linker = findLinker();
  if (!linker) throw newError(importErrorType, "ctypes needs 64-bit Linux or Windows, and the optional package koffi");
  const { koffi, symbol } = linker;
  m.types(memoryType, signatureType, callbackType);
  m.function(
    "allocate(size: size, /)",
    (size: number) => new Memory(new Uint8Array(new ArrayBuffer(checkedSize(size)))),
  );
  m.function("memory_at(address: int, size: size, /)", (address: Int, size: number) => {
    return new Memory(new Uint8Array(size === 0 ? new ArrayBuffer(0) : koffi.view(BigInt(address), checkedSize(size))));
  });
  m.function("address_of(data: buffer, /)", (data: Uint8Array) => intOf(koffi.address(data)));
  m.function("symbol(name: text, /)", (name: string) => intOf(symbol(name)));
  m.function("signature(result, parameters: tuple, /)", (result: Value, parameters: PyTuple) => {
    return new Signature(prototypeOf(koffi, shapeOf(result), parameters.items.map(shapeOf)));
  });
}
