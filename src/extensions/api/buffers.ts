/** The buffer protocol, and memoryviews. */
import { requireBytes, writableBytesOf } from "../../objects/buffer/buffer.ts";
import { type Order, PyMemoryView, viewOf } from "../../objects/buffer/view.ts";
import { newBytes } from "../../objects/bytes/builder.ts";
import { bufferError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { call, importFrom } from "../../objects/protocol/plain.ts";
import { contiguousStrides, View, viewOfStruct } from "../buffers.ts";
import { api, inC } from "../declare.ts";
import { bytesAt, readWord, readWords, WORD, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";

const WRITE = 0x200;

const orderOf = (code: number): Order => String.fromCharCode(code & 0xff) as Order;
const copyOrder = (view: PyMemoryView, code: number): Order =>
  orderOf(code) !== "A" ? orderOf(code) : view.isContiguous("F") ? "F" : "C";

inC("int PyObject_CheckBuffer(raw)", "return SLOT(a, buffer, bf_getbuffer) != NULL;");
inC(
  "int PyObject_GetBuffer(raw, Py_buffer *, int)",
  `if (PyObject_CheckBuffer(a)) return Py_TYPE(a)->tp_as_buffer->bf_getbuffer(a, b, c);
  return PyErr_Format(PyExc_TypeError, "a bytes-like object is required, not '%s'", Py_TYPE(a)->tp_name), -1;`,
);
inC(
  "void PyBuffer_Release(Py_buffer *)",
  `releasebufferproc release = a->obj == NULL ? NULL : SLOT(a->obj, buffer, bf_releasebuffer);
  if (release != NULL) release(a->obj, a);
  Py_CLEAR(a->obj);`,
);
inC(
  "int PyBuffer_FillInfo(Py_buffer *, raw, void *, Py_ssize_t, int, int)",
  `if (a == NULL) return PyErr_SetString(PyExc_BufferError, "PyBuffer_FillInfo: view==NULL argument is obsolete"), -1;
  if (f & PyBUF_WRITABLE && e == 1) return PyErr_SetString(PyExc_BufferError, "Object is not writable."), -1;
  *a = (Py_buffer){c, Py_XNewRef(b), d, 1, e, 1, f & PyBUF_FORMAT ? "B" : NULL, f & PyBUF_ND ? &a->len : NULL,
                   (f & PyBUF_STRIDES) == PyBUF_STRIDES ? &a->itemsize : NULL, NULL, NULL};
  return 0;`,
);
inC(
  "int _PyBytes_GetBuffer(raw, Py_buffer *, int)",
  "return PyBuffer_FillInfo(b, a, PyBytes_AS_STRING(a), Py_SIZE(a), 1, c);",
);
api(
  "int PyBuffer_IsContiguous(const Py_buffer *, char) or 0",
  (view: Address, order: number) =>
    readWord(view + View.Length) === 0 || viewOfStruct(view).isContiguous(orderOf(order)),
);
api("Py_ssize_t PyBuffer_SizeFromFormat(text)", (format: string) => call(importFrom("_struct", "calcsize"), [format]));
api("void *PyBuffer_GetPointer(const Py_buffer *, const Py_ssize_t *)", (view: Address, indices: Address) =>
  viewOfStruct(view).strides.reduce(
    (at, stride, axis) => at + stride * readWord(indices + axis * WORD),
    readWord(view + View.Memory),
  ),
);
api(
  "void PyBuffer_FillContiguousStrides(int, Py_ssize_t *, Py_ssize_t *, int, char)",
  (dimensions: number, shape: Address, out: Address, itemSize: number, order: number) =>
    contiguousStrides(readWords(shape, dimensions), itemSize, orderOf(order) === "F").forEach((stride, axis) =>
      writeWord(out + axis * WORD, stride),
    ),
);
api(
  "int PyBuffer_ToContiguous(void *, const Py_buffer *, Py_ssize_t, char)",
  (out: Address, struct: Address, length: number, order: number) => {
    const view = viewOfStruct(struct);
    if (length !== view.byteLength) throw valueError("PyBuffer_ToContiguous: len != view->len");
    bytesAt(out, length).set(view.copyBytes(copyOrder(view, order)));
  },
);
api(
  "int PyBuffer_FromContiguous(const Py_buffer *, const void *, Py_ssize_t, char)",
  (struct: Address, source: Address, length: number, order: number) => {
    const view = viewOfStruct(struct);
    const size = view.itemSize;
    const offsets = view.itemOffsets(copyOrder(view, order)).slice(0, Math.floor(length / size));
    offsets.forEach((offset, i) => view.memory().set(bytesAt(source + i * size, size), offset));
  },
);
api("int PyObject_CopyData(object, object)", (target: Value, source: Value) => {
  const [room, data] = [barrier(() => writableBytesOf(target)), barrier(() => requireBytes(source))];
  if (room === undefined) throw bufferError("Object is not writable.");
  if (room.length < data.length) throw bufferError("destination is too small to receive data from source");
  room.set(data);
});

api(
  "new PyMemoryView_FromObject(object)",
  (value: Value) => barrier(() => viewOf(value)),
  // NumPy makes one of these for each array that Cython returns, and Python seldom sees it.
  `if (a != NULL && IS_COMPILED(SLOT(a, buffer, bf_getbuffer))) {
    PyMemoryViewObject *made = (PyMemoryViewObject *)PyType_GenericAlloc(&PyMemoryView_Type, 0);
    if (made != NULL && PyObject_GetBuffer(a, &made->view, PyBUF_FULL_RO) < 0) Py_CLEAR(made);
    if (made != NULL) made->_owns_view = 1;
    return (PyObject *)made;
  }`,
);
api("new PyMemoryView_FromMemory(char *, Py_ssize_t, int)", (memory: Address, size: number, flags: number) =>
  PyMemoryView.over(bytesAt(memory, size), flags !== WRITE),
);
api("new PyMemoryView_FromBuffer(const Py_buffer *)", (view: Address) => {
  if (readWord(view + View.Memory) === 0) throw valueError("PyMemoryView_FromBuffer(): info->buf must not be NULL");
  return viewOfStruct(view);
});
api("new PyMemoryView_GetContiguous(object, int, char)", (value: Value, access: number, order: number) => {
  const view = barrier(() => viewOf(value));
  if (access === WRITE && view.isReadOnly) throw bufferError("underlying buffer is not writable");
  if (view.isContiguous(orderOf(order))) return view;
  if (access === WRITE) throw bufferError("writable contiguous buffer requested for a non-contiguous object.");
  const { format, itemSize, extents } = view;
  const strides = contiguousStrides(extents, itemSize, orderOf(order) === "F");
  return Object.assign(
    barrier(() => viewOf(newBytes(view.copyBytes(copyOrder(view, order))))),
    {
      format,
      itemSize,
      extents,
      strides,
    },
  );
});
