/* Reference counts, cells and memory. links.ts describes how long a cell lives. */
#include "layer.h"

void _Py_Dealloc(PyObject *object) {
    PyInterpreterState *interpreter = interpreter_for("Py_DECREF");
    Cell *cell = as_cell(interpreter, object);
    if (cell == NULL) ask(DO_RELEASE, (intptr_t)object);
    else if (cell->flags & CELL_IS_DYING) cell->flags |= CELL_DIED_AGAIN;
    else {
        cell->flags |= CELL_IS_DYING;
        cell->next = interpreter->dying_cells;
        interpreter->dying_cells = (uint32_t)(cell - interpreter->cells);
        if (++interpreter->dying_weight > DYING_LIMIT) ask(DO_RECLAIM, 0);
    }
}

static PyObject *new_cell(PyInterpreterState *interpreter, PyTypeObject *type, Word content, uint32_t kind) {
    if (interpreter->free_cells == 0) return NULL;
    Cell *cell = interpreter->cells + interpreter->free_cells;
    interpreter->free_cells = cell->next;
    *cell = (Cell){{1, type}, content, kind, 0};
    return &cell->ob_base;
}

PyObject *new_int_cell(PyInterpreterState *interpreter, long value) {
    if (value >= FIRST_SMALL_INT && value <= LAST_SMALL_INT) return &interpreter->cells[1 + value - FIRST_SMALL_INT].ob_base;
    if (value <= -(1L << 53) || value >= 1L << 53) return NULL;
    return new_cell(interpreter, &PyLong_Type, (Word){.integer = value}, CELL_HOLDS_INT);
}

PyObject *new_float_cell(PyInterpreterState *interpreter, double value) {
    return isnan(value) ? NULL : new_cell(interpreter, &PyFloat_Type, (Word){.real = value}, CELL_HOLDS_FLOAT);
}

static void *allocate(size_t size) {
    return size > PY_SSIZE_T_MAX ? NULL : malloc(size == 0 ? 1 : size);
}

#define DEFINE_ALLOCATOR(prefix)                                                                       \
    void *prefix##Malloc(size_t size) { return allocate(size); }                                       \
    void *prefix##Calloc(size_t count, size_t size) { return count && size ? calloc(count, size) : allocate(0); } \
    void *prefix##Realloc(void *memory, size_t size) { return realloc(memory, size == 0 ? 1 : size); } \
    void prefix##Free(void *memory) { free(memory); }

DEFINE_ALLOCATOR(PyMem_)
DEFINE_ALLOCATOR(PyMem_Raw)

void *PyObject_Malloc(size_t size) {
    return allocate(size);
}

void *PyObject_Calloc(size_t count, size_t size) {
    return PyMem_Calloc(count, size);
}

void *PyObject_Realloc(void *memory, size_t size) {
    return PyMem_Realloc(memory, size);
}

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

void Py_FatalError(const char *message) {
    fprintf(stderr, "Fatal Python error: %s\n", message);
    abort();
}

/* C functions that stand for slots written in TypeScript or Python. TypeScript decides what each number means. */
#define EIGHT(each, n) each(n##0) each(n##1) each(n##2) each(n##3) each(n##4) each(n##5) each(n##6) each(n##7)
#define SIXTY_FOUR(each, n) \
    EIGHT(each, n##0) EIGHT(each, n##1) EIGHT(each, n##2) EIGHT(each, n##3) \
    EIGHT(each, n##4) EIGHT(each, n##5) EIGHT(each, n##6) EIGHT(each, n##7)
#define EACH_THUNK(each) \
    SIXTY_FOUR(each, 00) SIXTY_FOUR(each, 01) SIXTY_FOUR(each, 02) SIXTY_FOUR(each, 03)
#define DEFINE_THUNK(octal) \
    static intptr_t thunk##octal(intptr_t a, intptr_t b, intptr_t c) { return cross("a slot", DO_THUNK, 0, 4, a, b, c, (intptr_t)octal); }
#define LIST_THUNK(octal) thunk##octal,

EACH_THUNK(DEFINE_THUNK)
void *const thunks[THUNK_COUNT] = {EACH_THUNK(LIST_THUNK)};

const unsigned long Py_Version = PY_VERSION_HEX;
const char *const PyStructSequence_UnnamedField = "unnamed field";
const char *Py_FileSystemDefaultEncoding = "utf-8";
const char *Py_FileSystemDefaultEncodeErrors = "surrogateescape";
