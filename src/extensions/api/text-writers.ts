/** `PyUnicodeWriter` and `PyBytesWriter`. A writer is a list of pieces in the first, and a bytes object in the second. */
import { inC, inFullApi } from "../declare.ts";

/** Adds a new reference to a piece, or fails if that is NULL. */
const add = (piece: string): string =>
  `PyObject *piece = ${piece}; int status = piece == NULL ? -1 : PyList_Append((PyObject *)a, piece); Py_XDECREF(piece); return status;`;
const LENGTH = "c < 0 ? (Py_ssize_t)strlen(b) : c";

const PIECES = {
  "Char(PyUnicodeWriter *, Py_UCS4)": "PyUnicode_FromOrdinal((int)b)",
  "UTF8(PyUnicodeWriter *, const char *, Py_ssize_t)": `PyUnicode_FromStringAndSize(b, ${LENGTH})`,
  "ASCII(PyUnicodeWriter *, const char *, Py_ssize_t)": `PyUnicode_FromStringAndSize(b, ${LENGTH})`,
  "WideChar(PyUnicodeWriter *, const wchar_t *, Py_ssize_t)": "PyUnicode_FromWideChar(b, c)",
  "UCS4(PyUnicodeWriter *, const Py_UCS4 *, Py_ssize_t)": "PyUnicode_FromKindAndData(4, b, c)",
  "Str(PyUnicodeWriter *, raw)": "PyObject_Str(b)",
  "Repr(PyUnicodeWriter *, raw)": "PyObject_Repr(b)",
  "Substring(PyUnicodeWriter *, raw, Py_ssize_t, Py_ssize_t)": "PyUnicode_Substring(b, c, d)",
};

/** Its own size is how much has been written, and the bytes object has room for at least that. */
const WRITER = "struct { PyObject *bytes; Py_ssize_t size; } *writer = (void *)a;";

inFullApi(() => {
  inC(
    "PyUnicodeWriter *PyUnicodeWriter_Create(Py_ssize_t)",
    'return (PyUnicodeWriter *)(a < 0 ? PyErr_Format(PyExc_ValueError, "length must be positive") : PyList_New(0));',
  );
  inC("void PyUnicodeWriter_Discard(PyUnicodeWriter *)", "Py_XDECREF(a);");
  inC(
    "raw PyUnicodeWriter_Finish(PyUnicodeWriter *)",
    `Py_ssize_t length = 0;
    Py_UCS4 greatest = 0;
    for (Py_ssize_t i = 0; i < Py_SIZE(a); i++) {
      length += PyUnicode_GET_LENGTH(PyList_GET_ITEM(a, i));
      greatest = Py_MAX(greatest, PyUnicode_MAX_CHAR_VALUE(PyList_GET_ITEM(a, i)));
    }
    PyObject *text = PyUnicode_New(length, greatest);
    for (Py_ssize_t i = 0, at = 0; text != NULL && i < Py_SIZE(a); i++)
      at += PyUnicode_CopyCharacters(text, at, PyList_GET_ITEM(a, i), 0, PY_SSIZE_T_MAX);
    Py_DECREF(a);
    return text;`,
  );
  for (const [signature, piece] of Object.entries(PIECES)) inC(`int PyUnicodeWriter_Write${signature}`, add(piece));
  inC(
    "int PyUnicodeWriter_Format(PyUnicodeWriter *, const char *, ...)",
    `va_list rest; va_start(rest, b); PyObject *text = PyUnicode_FromFormatV(b, rest); va_end(rest); ${add("text")}`,
  );

  inC(
    "PyBytesWriter *PyBytesWriter_Create(Py_ssize_t)",
    `void *writer = calloc(2, sizeof(void *));
    if (writer == NULL) return (void *)PyErr_NoMemory();
    return PyBytesWriter_Resize(writer, a) == 0 ? writer : (PyBytesWriter_Discard(writer), NULL);`,
  );
  inC("void PyBytesWriter_Discard(PyBytesWriter *)", `${WRITER} if (a != NULL) Py_XDECREF(writer->bytes); free(a);`);
  inC("void *PyBytesWriter_GetData(PyBytesWriter *)", `${WRITER} return PyBytes_AS_STRING(writer->bytes);`);
  inC("Py_ssize_t PyBytesWriter_GetSize(PyBytesWriter *)", `${WRITER} return writer->size;`);
  inC(
    "int PyBytesWriter_Resize(PyBytesWriter *, Py_ssize_t)",
    `${WRITER}
    if (b < 0) return PyErr_Format(PyExc_ValueError, "size must be >= 0"), -1;
    if (writer->bytes == NULL) writer->bytes = new_bytes(NULL, b);
    else if (b > Py_SIZE(writer->bytes)) _PyBytes_Resize(&writer->bytes, b < PY_SSIZE_T_MAX / 2 ? b + b / 4 : b);
    writer->size = b;
    return writer->bytes == NULL ? -1 : 0;`,
  );
  inC(
    "int PyBytesWriter_Grow(PyBytesWriter *, Py_ssize_t)",
    "return PyBytesWriter_Resize(a, PyBytesWriter_GetSize(a) + b);",
  );
  inC(
    "void *PyBytesWriter_GrowAndUpdatePointer(PyBytesWriter *, Py_ssize_t, void *)",
    `Py_ssize_t at = (char *)c - (char *)PyBytesWriter_GetData(a);
    return PyBytesWriter_Grow(a, b) < 0 ? NULL : (char *)PyBytesWriter_GetData(a) + at;`,
  );
  inC(
    "int PyBytesWriter_WriteBytes(PyBytesWriter *, const void *, Py_ssize_t)",
    `Py_ssize_t at = PyBytesWriter_GetSize(a), size = ${LENGTH};
    return PyBytesWriter_Grow(a, size) < 0 ? -1 : (memcpy((char *)PyBytesWriter_GetData(a) + at, b, size), 0);`,
  );
  inC(
    "raw PyBytesWriter_FinishWithSize(PyBytesWriter *, Py_ssize_t)",
    `${WRITER} PyObject *bytes = writer->bytes; free(a); _PyBytes_Resize(&bytes, b); return bytes;`,
  );
  inC("raw PyBytesWriter_Finish(PyBytesWriter *)", "return PyBytesWriter_FinishWithSize(a, PyBytesWriter_GetSize(a));");
  inC(
    "raw PyBytesWriter_FinishWithPointer(PyBytesWriter *, void *)",
    "return PyBytesWriter_FinishWithSize(a, (char *)b - (char *)PyBytesWriter_GetData(a));",
  );
});
