/* `str` and `bytes`, which C makes and reads without TypeScript. */
#include "layer.h"

PyObject *PyUnicode_New(Py_ssize_t length, Py_UCS4 greatest) {
    if (greatest > 0x10ffff) return PyErr_Format(PyExc_SystemError, "invalid maximum character passed to PyUnicode_New");
    if (length < 0) return PyErr_Format(PyExc_SystemError, "Negative size passed to PyUnicode_New");
    if (length > PY_SSIZE_T_MAX / 8) return PyErr_NoMemory();
    if (length == 0) greatest = 0;
    int kind = greatest < 0x100 ? 1 : greatest < 0x10000 ? 2 : 4;
    size_t header = greatest < 0x80 ? sizeof(PyASCIIObject) : sizeof(PyCompactUnicodeObject);
    PyObject *object = new_object(&PyUnicode_Type, header + (size_t)(length + 1) * kind);
    if (object == NULL) return NULL;
    memset(object + 1, 0, header - sizeof *object);
    PyASCIIObject *text = (PyASCIIObject *)object;
    text->length = length;
    text->hash = -1;
    text->state.kind = kind;
    text->state.compact = 1;
    text->state.ascii = greatest < 0x80;
    memset((char *)object + header + length * kind, 0, kind);
    return object;
}

void unicode_dealloc(PyObject *object) {
    PyASCIIObject *text = (PyASCIIObject *)object;
    char *utf8 = text->state.compact && text->state.ascii ? NULL : ((PyCompactUnicodeObject *)text)->utf8;
    if (utf8 != PyUnicode_DATA(text)) free(utf8);
    if (!text->state.compact) PyMem_Free(PyUnicode_DATA(text));
    plain_dealloc(object);
}

PyObject *new_ascii(const char *text, Py_ssize_t length) {
    if (text == NULL || length < 0) return NULL;
    for (Py_ssize_t i = 0; i < length; i++)
        if (text[i] & 0x80) return NULL;
    PyObject *object = PyUnicode_New(length, 0x7f);
    if (object != NULL) memcpy(PyUnicode_DATA(object), text, length);
    return object;
}

static void copy_characters(PyObject *target, Py_ssize_t start, int kind, const void *source, Py_ssize_t count) {
    int target_kind = PyUnicode_KIND(target);
    char *data = (char *)PyUnicode_DATA(target) + start * target_kind;
    if (kind == target_kind) memmove(data, source, count * kind);
    else
        for (Py_ssize_t i = 0; i < count; i++) PyUnicode_WRITE(target_kind, data, i, PyUnicode_READ(kind, source, i));
}

PyObject *PyUnicode_FromKindAndData(int kind, const void *data, Py_ssize_t length) {
    if (length < 0) return PyErr_Format(PyExc_ValueError, "size must be positive");
    if (kind != 1 && kind != 2 && kind != 4) return PyErr_Format(PyExc_SystemError, "invalid kind");
    Py_UCS4 greatest = 0;
    for (Py_ssize_t i = 0; i < length; i++) greatest = Py_MAX(greatest, PyUnicode_READ(kind, data, i));
    PyObject *text = PyUnicode_New(length, Py_MIN(greatest, 0x10ffff));
    if (text != NULL) copy_characters(text, 0, kind, data, length);
    return text;
}

Py_ssize_t PyUnicode_CopyCharacters(PyObject *target, Py_ssize_t to, PyObject *source, Py_ssize_t from, Py_ssize_t count) {
    if (!PyUnicode_Check(target) || !PyUnicode_Check(source)) return PyErr_BadInternalCall(), -1;
    if ((size_t)from > (size_t)PyUnicode_GET_LENGTH(source) || (size_t)to > (size_t)PyUnicode_GET_LENGTH(target) || count < 0)
        return PyErr_Format(PyExc_IndexError, "string index out of range"), -1;
    count = Py_MIN(count, PyUnicode_GET_LENGTH(source) - from);
    if (to + count > PyUnicode_GET_LENGTH(target))
        return PyErr_Format(PyExc_SystemError, "Cannot write %zi characters at %zi in a string of %zi characters", count,
                            to, PyUnicode_GET_LENGTH(target)), -1;
    int kind = PyUnicode_KIND(source);
    copy_characters(target, to, kind, (char *)PyUnicode_DATA(source) + from * kind, count);
    return count;
}

int PyUnicode_Resize(PyObject **place, Py_ssize_t length) {
    PyObject *old = place == NULL ? NULL : *place;
    if (old == NULL || !PyUnicode_Check(old) || length < 0) return PyErr_BadInternalCall(), -1;
    Py_ssize_t kept = Py_MIN(length, PyUnicode_GET_LENGTH(old));
    PyObject *text = PyUnicode_New(length, PyUnicode_MAX_CHAR_VALUE(old));
    if (text == NULL) return -1;
    int kind = PyUnicode_KIND(text);
    copy_characters(text, 0, PyUnicode_KIND(old), PyUnicode_DATA(old), kept);
    memset((char *)PyUnicode_DATA(text) + kept * kind, 0, (length - kept) * kind);
    Py_SETREF(*place, text);
    return 0;
}

int PyUnicode_WriteChar(PyObject *text, Py_ssize_t index, Py_UCS4 point) {
    if (!PyUnicode_Check(text)) return PyErr_BadArgument(), -1;
    if ((size_t)index >= (size_t)PyUnicode_GET_LENGTH(text)) return PyErr_Format(PyExc_IndexError, "string index out of range"), -1;
    if (Py_REFCNT(text) != 1) return PyErr_Format(PyExc_SystemError, "Cannot modify a string currently used"), -1;
    if (point > PyUnicode_MAX_CHAR_VALUE(text)) return PyErr_Format(PyExc_ValueError, "character out of range"), -1;
    PyUnicode_WRITE(PyUnicode_KIND(text), PyUnicode_DATA(text), index, point);
    return 0;
}

int compare_text(PyObject *a, PyObject *b) {
    Py_ssize_t left = PyUnicode_GET_LENGTH(a), right = PyUnicode_GET_LENGTH(b);
    for (Py_ssize_t i = 0; i < left && i < right; i++) {
        Py_UCS4 x = PyUnicode_READ_CHAR(a, i), y = PyUnicode_READ_CHAR(b, i);
        if (x != y) return x < y ? -1 : 1;
    }
    return (left > right) - (left < right);
}

int equal_text(PyObject *a, PyObject *b) {
    if (PyUnicode_GET_LENGTH(a) != PyUnicode_GET_LENGTH(b)) return 0;
    if (PyUnicode_KIND(a) != PyUnicode_KIND(b)) return compare_text(a, b) == 0;
    return memcmp(PyUnicode_DATA(a), PyUnicode_DATA(b), PyUnicode_GET_LENGTH(a) * PyUnicode_KIND(a)) == 0;
}

/* With no data, the caller fills it in, and a byte after the final zero says so. */
PyObject *new_bytes(const char *data, Py_ssize_t size) {
    if (size < 0) return PyErr_Format(PyExc_SystemError, "Negative size passed to PyBytes_FromStringAndSize");
    if (size > PY_SSIZE_T_MAX - (Py_ssize_t)sizeof(PyBytesObject)) return PyErr_Format(PyExc_OverflowError, "byte string is too large");
    PyBytesObject *bytes = (PyBytesObject *)new_object(&PyBytes_Type, offsetof(PyBytesObject, ob_sval) + size + 2);
    if (bytes == NULL) return NULL;
    char *contents = (char *)bytes + offsetof(PyBytesObject, ob_sval);
    bytes->ob_base.ob_size = size;
    bytes->ob_shash = -1;
    if (data != NULL) memcpy(contents, data, size);
    contents[size] = 0;
    contents[size + 1] = data == NULL;
    return (PyObject *)bytes;
}

int _PyBytes_Resize(PyObject **place, Py_ssize_t size) {
    PyObject *old = *place;
    int is_valid = PyBytes_Check(old) && size >= 0;
    if (is_valid && Py_REFCNT(old) == 1 && PyBytes_CheckExact(old)) {
        *place = PyObject_Realloc(old, sizeof(PyBytesObject) + size);
        if (*place == NULL) return Py_DECREF(old), PyErr_NoMemory(), -1;
        Py_SET_SIZE(*place, size);
        ((char *)*place + offsetof(PyBytesObject, ob_sval))[size] = 0;
        return 0;
    }
    *place = is_valid ? new_bytes(NULL, size) : (PyErr_BadInternalCall(), NULL);
    if (*place != NULL) memcpy(PyBytes_AS_STRING(*place), PyBytes_AS_STRING(old), Py_MIN(size, Py_SIZE(old)));
    Py_DECREF(old);
    return *place == NULL ? -1 : 0;
}

/* The tables behind Py_ISALPHA, Py_TOLOWER, Py_UNICODE_ISSPACE and their kin. */
enum { LOWER = 1, UPPER = 2, DIGIT = 4, SPACE = 8, HEX = 16 };
const unsigned int _Py_ctype_table[256] = {
    ['\t' ... '\r'] = SPACE, [' '] = SPACE, ['0' ... '9'] = DIGIT | HEX, ['A' ... 'F'] = UPPER | HEX, ['G' ... 'Z'] = UPPER,
    ['a' ... 'f'] = LOWER | HEX, ['g' ... 'z'] = LOWER,
};
const unsigned char _Py_ascii_whitespace[128] = {['\t' ... '\r'] = 1, [0x1c ... ' '] = 1};

#define FOUR(each, n) each(n), each(n + 1), each(n + 2), each(n + 3)
#define SIXTEEN(each, n) FOUR(each, n), FOUR(each, n + 4), FOUR(each, n + 8), FOUR(each, n + 12)
#define SIXTY_FOUR(each, n) SIXTEEN(each, n), SIXTEEN(each, n + 16), SIXTEEN(each, n + 32), SIXTEEN(each, n + 48)
#define EACH_BYTE(each) {SIXTY_FOUR(each, 0), SIXTY_FOUR(each, 64), SIXTY_FOUR(each, 128), SIXTY_FOUR(each, 192)}
#define LOWERED(c) ((c) + ((c) >= 'A' && (c) <= 'Z' ? 32 : 0))
#define RAISED_CASE(c) ((c) - ((c) >= 'a' && (c) <= 'z' ? 32 : 0))
const unsigned char _Py_ctype_tolower[256] = EACH_BYTE(LOWERED), _Py_ctype_toupper[256] = EACH_BYTE(RAISED_CASE);

int PyOS_vsnprintf(char *buffer, size_t size, const char *format, va_list arguments) {
    return vsnprintf(buffer, size, format, arguments);
}

int PyOS_snprintf(char *buffer, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

const char *const PyStructSequence_UnnamedField = "unnamed field";
const char *Py_FileSystemDefaultEncoding = "utf-8";
const char *Py_FileSystemDefaultEncodeErrors = "surrogateescape";
