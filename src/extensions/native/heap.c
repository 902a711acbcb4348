/*
 * The memory of objects. Small ones are in the interpreter's arena: pages that each hold blocks of one size, with a
 * free list for each size that TypeScript takes from too. Larger ones come from malloc.
 *
 * An object that Python can see has a link (links.ts), which owns a reference. So a count reaches zero only when
 * nothing in JavaScript knows of the object, and destroying it is C's business alone.
 */
#include "layer.h"

#include <dlfcn.h>

#define PAGE_SIZE 16384
#define BLOCK_STEP 16
#define DEEPEST_DESTRUCTION 100

static void add_page(PyInterpreterState *here, size_t size_class) {
    size_t size = size_class * BLOCK_STEP, page = here->arena_used;
    here->arena_used += PAGE_SIZE;
    for (size_t i = (PAGE_SIZE - BLOCK_STEP) / size; i-- > 0;) {
        uint32_t offset = (uint32_t)(page + BLOCK_STEP + i * size);
        *block_of(here, here->arena + offset) = (Block){here->free_blocks[size_class], (uint8_t)size_class, 0, 0};
        here->free_blocks[size_class] = offset;
    }
}

static void *allocate(size_t size) {
    return size > PY_SSIZE_T_MAX ? NULL : malloc(size == 0 ? 1 : size);
}

void *PyObject_Malloc(size_t size) {
    if (size > (SIZE_CLASSES - 1) * BLOCK_STEP - sizeof(Block) || held == NULL) return allocate(size);
    PyInterpreterState *here = held->interpreter;
    size_t size_class = (size + sizeof(Block) + BLOCK_STEP - 1) / BLOCK_STEP;
    if (here->free_blocks[size_class] == 0) {
        if (here->arena_used == ARENA_SIZE) return allocate(size);
        add_page(here, size_class);
    }
    char *memory = here->arena + here->free_blocks[size_class];
    Block *block = (Block *)memory - 1;
    here->free_blocks[size_class] = block->link;
    block->link = 0;
    return memory;
}

typedef struct Finalized {
    void *object;
    struct Finalized *next;
} Finalized;

static Finalized **find_finalized(PyInterpreterState *here, void *object) {
    Finalized **place = &here->finalized;
    while (*place != NULL && (*place)->object != object) place = &(*place)->next;
    return place;
}

/* A destructor may have shown the object to Python, which must not find its way back to this memory. */
static void forget_if_shown(PyInterpreterState *here, void *memory) {
    for (Dying *dying = here->thread->dying; dying != NULL; dying = dying->outer) {
        if (dying->object != memory) continue;
        if (dying->link != 0) ask(DO_FORGET, dying->link);
        dying->link = 0;
        dying->object = NULL;
    }
}

void PyObject_Free(void *memory) {
    PyInterpreterState *here = held == NULL ? main_interpreter : held->interpreter;
    Block *block = block_of(here, memory);
    if (held != NULL && memory != NULL) forget_if_shown(here, memory);
    if (block == NULL) {
        Finalized **place = held == NULL ? NULL : find_finalized(here, memory), *found = place == NULL ? NULL : *place;
        if (found != NULL) *place = found->next;
        free(found);
        free(memory);
        return;
    }
    if (block->link != 0) ask(DO_FORGET, block->link);
    *block = (Block){here->free_blocks[block->size_class], block->size_class, 0, 0};
    here->free_blocks[block->size_class] = (uint32_t)((char *)memory - here->arena);
}

void *PyObject_Calloc(size_t count, size_t size) {
    if (size != 0 && count > PY_SSIZE_T_MAX / size) return NULL;
    void *memory = count * size > PAGE_SIZE ? calloc(count, size) : PyObject_Malloc(count * size);
    return memory == NULL || count * size > PAGE_SIZE ? memory : memset(memory, 0, count * size);
}

void *PyObject_Realloc(void *memory, size_t size) {
    Block *block = held == NULL ? NULL : block_of(held->interpreter, memory);
    if (block == NULL) return size > PY_SSIZE_T_MAX ? NULL : realloc(memory, size == 0 ? 1 : size);
    size_t room = block->size_class * BLOCK_STEP - sizeof(Block);
    if (size <= room) return memory;
    void *moved = PyObject_Malloc(size);
    if (moved == NULL) return NULL;
    memcpy(moved, memory, room);
    PyObject_Free(memory);
    return moved;
}

void *PyMem_RawMalloc(size_t size) { return allocate(size); }
void *PyMem_RawCalloc(size_t count, size_t size) { return count && size ? calloc(count, size) : allocate(0); }
void *PyMem_RawRealloc(void *memory, size_t size) { return realloc(memory, size == 0 ? 1 : size); }
void PyMem_RawFree(void *memory) { free(memory); }
/* In CPython these are the allocator of objects, and some extensions mix the two families. */
void *PyMem_Malloc(size_t size) { return allocate(size); }
void *PyMem_Calloc(size_t count, size_t size) { return PyMem_RawCalloc(count, size); }
void *PyMem_Realloc(void *memory, size_t size) { return PyObject_Realloc(memory, size); }
void PyMem_Free(void *memory) { PyObject_Free(memory); }
void PyObject_GC_Del(void *memory) { PyObject_Free(memory); }

/* What malloc has given out, or 0 if the C library cannot tell. */
size_t memory_in_use(void) {
    typedef struct { size_t before[4], mapped, between[2], in_heap, after[2]; } Usage;
    static Usage (*measure)(void);
    if (measure == NULL && (measure = (Usage(*)(void))dlsym(RTLD_DEFAULT, "mallinfo2")) == NULL) return 0;
    Usage usage = measure();
    return usage.mapped + usage.in_heap + held->interpreter->arena_used;
}

/* Making objects */

PyObject *new_object(PyTypeObject *type, size_t size) {
    PyObject *object = PyObject_Malloc(size);
    if (object == NULL) return PyErr_NoMemory();
    *object = (PyObject){1, type};
    return object;
}

void _Py_NewReference(PyObject *object) {
    PyInterpreterState *here = interpreter_for(__func__);
    Block *block = block_of(here, object);
    forget_if_shown(here, object);
    if (block != NULL) block->flags &= ~IS_FINALIZED;
    object->ob_refcnt = 1;
}

PyObject *PyObject_Init(PyObject *object, PyTypeObject *type) {
    if (object == NULL) return PyErr_NoMemory();
    _Py_NewReference(object);
    object->ob_type = (PyTypeObject *)Py_NewRef(type);
    return object;
}

PyVarObject *PyObject_InitVar(PyVarObject *object, PyTypeObject *type, Py_ssize_t count) {
    if (PyObject_Init((PyObject *)object, type) != NULL) object->ob_size = count;
    return object;
}

/* Too much to allocate, if the count is absurd. */
static size_t size_with_items(PyTypeObject *type, Py_ssize_t count) {
    if (count < 0 || (type->tp_itemsize > 0 && count >= PY_SSIZE_T_MAX / 2 / type->tp_itemsize)) return SIZE_MAX;
    return ((size_t)(type->tp_basicsize + (count + 1) * type->tp_itemsize) + 7) & ~(size_t)7;
}

PyObject *_PyObject_New(PyTypeObject *type) {
    return PyObject_Init(PyObject_Calloc(1, size_with_items(type, 0)), type);
}

PyVarObject *_PyObject_NewVar(PyTypeObject *type, Py_ssize_t count) {
    return PyObject_InitVar(PyObject_Calloc(1, size_with_items(type, count)), type, count);
}

PyVarObject *_PyObject_GC_Resize(PyVarObject *object, Py_ssize_t count) {
    object = PyObject_Realloc(object, size_with_items(Py_TYPE(object), count));
    if (object == NULL) return (PyVarObject *)PyErr_NoMemory();
    object->ob_size = count;
    return object;
}

PyObject *PyType_GenericAlloc(PyTypeObject *type, Py_ssize_t count) {
    PyObject *object = type->tp_itemsize == 0 ? _PyObject_New(type) : (PyObject *)_PyObject_NewVar(type, count);
    if (object != NULL && type->tp_flags & Py_TPFLAGS_HAVE_GC) PyObject_GC_Track(object);
    return object;
}

/* What the collector of cycles (cycles.ts) needs. An object outside the arena counts as tracked while it lives. */

void PyObject_GC_Track(void *object) {
    Block *block = block_of(interpreter_for(__func__), object);
    if (block != NULL) block->flags |= IS_TRACKED;
}

void PyObject_GC_UnTrack(void *object) {
    Block *block = block_of(interpreter_for(__func__), object);
    if (block != NULL) block->flags &= ~IS_TRACKED;
}

/* The next tracked object in the arena, or with NULL the first. */
void *tracked_after(char *object) {
    PyInterpreterState *here = held->interpreter;
    for (size_t at = object == NULL ? 0 : (size_t)(object - here->arena);;) {
        size_t page = at & -PAGE_SIZE;
        if (page == here->arena_used) return NULL;
        size_t size = block_of(here, here->arena + page + BLOCK_STEP)->size_class * BLOCK_STEP;
        at += at == page ? BLOCK_STEP : size;
        if (at + size > page + PAGE_SIZE) at = page + PAGE_SIZE;
        else if (block_of(here, here->arena + at)->flags & IS_TRACKED) return here->arena + at;
    }
}

static int note_referent(PyObject *object, void *argument) {
    PyInterpreterState *here = argument;
    if (object == NULL || _Py_IsImmortal(object)) return 0;
    if (here->referent_count == here->referent_room) {
        PyObject **more = realloc(here->referents, (2 * here->referent_room + 64) * sizeof *more);
        if (more == NULL) return -1;
        here->referents = more;
        here->referent_room = 2 * here->referent_room + 64;
    }
    here->referents[here->referent_count++] = object;
    return 0;
}

/* Fills `referents` with the mortal objects that it holds, and gives their number. */
size_t list_referents(PyObject *object) {
    PyInterpreterState *here = held->interpreter;
    PyTypeObject *type = Py_TYPE(object);
    Block *block = block_of(here, object);
    here->referent_count = 0;
    if (type->tp_flags & Py_TPFLAGS_HAVE_GC && type->tp_traverse != NULL && (block == NULL || block->flags & IS_TRACKED))
        type->tp_traverse(object, note_referent, here);
    size_t i = 0;
    while (i < here->referent_count && here->referents[i] != (PyObject *)type) i++;
    if (i == here->referent_count) note_referent((PyObject *)type, here);
    if (PyList_Check(object) || PyTuple_Check(object))
        for (Py_ssize_t k = 0; k < Py_SIZE(object); k++) note_referent(PySequence_Fast_GET_ITEM(object, k), here);
    return here->referent_count;
}

/* Destroying objects */

int PyObject_GC_IsFinalized(PyObject *object) {
    PyInterpreterState *here = interpreter_for(__func__);
    Block *block = block_of(here, object);
    return block == NULL ? *find_finalized(here, object) != NULL : (block->flags & IS_FINALIZED) != 0;
}

/* Returns whether there was one still to run. */
int run_finalizer(PyObject *object) {
    if (Py_TYPE(object)->tp_finalize == NULL || PyObject_GC_IsFinalized(object)) return 0;
    PyInterpreterState *here = held->interpreter;
    Block *block = block_of(here, object);
    Finalized *entry = block == NULL ? malloc(sizeof *entry) : NULL;
    if (block != NULL) block->flags |= IS_FINALIZED;
    if (entry != NULL) {
        *entry = (Finalized){object, here->finalized};
        here->finalized = entry;
    }
    Py_TYPE(object)->tp_finalize(object);
    return 1;
}

void PyObject_CallFinalizer(PyObject *object) {
    run_finalizer(object);
}

/* A finalizer that has shown the object to Python has revived it, until Python lets go. */
int PyObject_CallFinalizerFromDealloc(PyObject *object) {
    object->ob_refcnt++;
    run_finalizer(object);
    if ((uint32_t)--object->ob_refcnt == 0) return 0;
    Dying *dying = THIS_THREAD->dying;
    if (dying != NULL && dying->object == object) dying->link = 0;
    return -1;
}

static void destroy(Thread *thread, PyObject *object) {
    Dying dying = {object, thread->dying, 0};
    thread->dying = &dying;
    Py_TYPE(object)->tp_dealloc(object);
    thread->dying = dying.outer;
    if (dying.link != 0) ask(DO_FORGET, dying.link);
}

static int put_off(Thread *thread, PyObject *object) {
    if (thread->waiting_count == thread->waiting_room) {
        PyObject **more = realloc(thread->waiting, (2 * thread->waiting_room + 16) * sizeof *more);
        if (more == NULL) return 0;
        thread->waiting = more;
        thread->waiting_room = 2 * thread->waiting_room + 16;
    }
    PyObject_GC_UnTrack(object);
    thread->waiting[thread->waiting_count++] = object;
    return 1;
}

void _Py_Dealloc(PyObject *object) {
    PyInterpreterState *here = interpreter_for("Py_DECREF");
    Thread *thread = here->thread;
    Block *block = block_of(here, object);
    /* The extension has dropped a reference that it did not own, which CPython often survives. */
    if (block != NULL && block->link != 0) {
        object->ob_refcnt = 1;
        return;
    }
    if (thread->destructors >= DEEPEST_DESTRUCTION && put_off(thread, object)) return;
    thread->destructors++;
    destroy(thread, object);
    while (thread->destructors == 1 && thread->waiting_count > 0) destroy(thread, thread->waiting[--thread->waiting_count]);
    thread->destructors--;
}

void plain_dealloc(PyObject *object) {
    Py_TYPE(object)->tp_free(object);
}

static void clear_field(PyObject *object, Py_ssize_t offset) {
    Py_CLEAR(*(PyObject **)((char *)object + offset));
}

void memory_view_dealloc(PyObject *object) {
    if (((PyMemoryViewObject *)object)->_owns_view) PyBuffer_Release(PyMemoryView_GET_BUFFER(object));
    plain_dealloc(object);
}

/* A view of a dict. */
void view_dealloc(PyObject *object) {
    clear_field(object, sizeof *object);
    plain_dealloc(object);
}

/* For a class, or a type made from a spec that has no destructor of its own. */
void subtype_dealloc(PyObject *object) {
    PyTypeObject *type = Py_TYPE(object), *first = type, *base;
    while (first->tp_dealloc != subtype_dealloc) first = first->tp_base;
    if (first == type && PyObject_CallFinalizerFromDealloc(object) < 0) return;
    PyObject_GC_UnTrack(object);
    for (base = first; base->tp_dealloc == subtype_dealloc; base = base->tp_base) {
        for (PyMemberDef *member = base->tp_members; member != NULL && member->name != NULL; member++)
            if (member->type == Py_T_OBJECT_EX && !(member->flags & Py_READONLY)) clear_field(object, member->offset);
    }
    if (first->tp_dictoffset > 0 && base->tp_dictoffset <= 0) clear_field(object, first->tp_dictoffset);
    base->tp_dealloc(object);
    if (!(base->tp_flags & Py_TPFLAGS_HEAPTYPE)) Py_DECREF(type);
}

/* A class does not count its own place in its MRO. */
void type_dealloc(PyObject *object) {
    PyHeapTypeObject *heap = (PyHeapTypeObject *)object;
    PyTypeObject *type = &heap->ht_type;
    for (Py_ssize_t i = 0; type->tp_mro != NULL && i < Py_SIZE(type->tp_mro); i++)
        if (PyTuple_GET_ITEM(type->tp_mro, i) == object) PyTuple_SET_ITEM(type->tp_mro, i, Py_None);
    Py_XDECREF(type->tp_mro);
    Py_XDECREF(type->tp_bases);
    Py_XDECREF(heap->ht_name);
    Py_XDECREF(heap->ht_qualname);
    plain_dealloc(object);
}

void module_dealloc(PyObject *object) {
    Module *module = (Module *)object;
    if (module->free_state != NULL) module->free_state(object);
    free(module->state);
    plain_dealloc(object);
}

int module_traverse(PyObject *object, visitproc visit, void *argument) {
    return ((Module *)object)->traverse == NULL ? 0 : ((Module *)object)->traverse(object, visit, argument);
}

int module_clear(PyObject *object) {
    return ((Module *)object)->clear == NULL ? 0 : ((Module *)object)->clear(object);
}

void capsule_dealloc(PyObject *object) {
    if (((Capsule *)object)->destructor != NULL) ((Capsule *)object)->destructor(object);
    plain_dealloc(object);
}
