/** What the stable ABI keeps for the sake of old binaries. */
import { isBuffer, requireBytes, writableBytesOf } from "../../objects/buffer/buffer.ts";
import { typeError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { api, inC } from "../declare.ts";
import { writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { addressOf } from "../pinned.ts";

function expose(data: Uint8Array | undefined, out: Address, size: Address): void {
  if (data === undefined) throw typeError("expected a writable bytes-like object");
  writeWord(out, addressOf(data));
  writeWord(size, data.length);
}

const exposeReadable = (value: Value, out: Address, size: Address): void =>
  expose(
    barrier(() => requireBytes(value)),
    out,
    size,
  );

api("int PyObject_CheckReadBuffer(object)", isBuffer);
api("int PyObject_AsCharBuffer(object, const char **, Py_ssize_t *)", exposeReadable);
api("int PyObject_AsReadBuffer(object, const void **, Py_ssize_t *)", exposeReadable);
api("int PyObject_AsWriteBuffer(object, void **, Py_ssize_t *)", (value: Value, out: Address, size: Address) =>
  expose(
    barrier(() => writableBytesOf(value)),
    out,
    size,
  ),
);
inC("raw PyCFunction_Call(raw, raw, raw)", "return PyObject_Call(a, b, c);");
inC("int PyEval_ThreadsInitialized()", "return 1;");
inC("int PyThread_create_key()", "pthread_key_t key; return pthread_key_create(&key, NULL) == 0 ? (int)key : -1;");
inC("void PyThread_delete_key(int)", "pthread_key_delete(a);");
inC("int PyThread_set_key_value(int, void *)", "return pthread_setspecific(a, b) == 0 ? 0 : -1;");
inC("void *PyThread_get_key_value(int)", "return pthread_getspecific(a);");
inC("void PyThread_delete_key_value(int)", "pthread_setspecific(a, NULL);");
