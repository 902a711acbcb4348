/* What the files of the native layer share. TypeScript knows the layouts that are marked as shared. */
#include "Python.h"

#include <float.h>
#include <pthread.h>
#include <signal.h>
#include <strings.h>
#include <time.h>

#define INTERNAL __attribute__((visibility("hidden")))
#ifdef __GLIBC__
#define FAST_THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))
#else
#define FAST_THREAD_LOCAL __thread
#endif

typedef union {
    intptr_t integer;
    double real;
} Word;

/* Shared. It comes before each object in the arena (heap.c). */
typedef struct {
    /* The number of the object's link, or 0. In a free block, where the next free one is. */
    uint32_t link;
    uint8_t size_class, flags;
    uint16_t unused;
} Block;

enum { IS_TRACKED = 1, IS_FINALIZED = 2 };
enum { SIZE_CLASSES = 65, FIRST_SMALL_INT = -5, LAST_SMALL_INT = 256 };
#define ARENA_SIZE ((size_t)1 << 30)
#define MOST_LINKS ((size_t)1 << 27)

/* The numbers of what TypeScript does for this layer. The API's functions follow. */
enum { DO_FORGET, DO_ATTACH, DO_DETACH, DO_STAND_IN, DO_THUNK };

typedef struct napi_env__ *napi_env;

/* Shared. An object whose destructor is running. TypeScript notes here if it gives that a link all the same. */
typedef struct Dying {
    PyObject *object;
    struct Dying *outer;
    int link;
} Dying;

/* Shared, down to `dying`. */
typedef struct {
    PyThreadState state;
    Dying *dying;
    /* How deeply destructors nest, and the objects that wait for that to end. */
    int destructors;
    size_t waiting_count, waiting_room;
    PyObject **waiting;
    int recursion;
    /* It is one of Python's own, and not a thread that C started. */
    int is_green;
    size_t stored_room;
    struct Stored { int serial; void *value; } *stored;
} Thread;

struct _is {
    /* Shared, down to `now`. A call's arguments follow its number or address, which the result replaces. */
    Word words[12];
    Thread *thread;
    int32_t saved_errno;
    /* How many threads want the lock. */
    int32_t waiting;
    uint32_t dead_count;
    int32_t doorbell;
    int64_t id;
    char *arena;
    /* By link: a weak handle of its JavaScript object, or NULL. */
    uintptr_t **handles;
    /* The links whose objects the engine has collected. */
    uint32_t *dead;
    /* The exception for when the stack has no room to make one. */
    PyObject *overflow;
    PyObject **referents;
    /* By size class, as offsets in the arena. */
    uint32_t free_blocks[SIZE_CLASSES];
    /* When the last call from JavaScript ended, roughly, in milliseconds. */
    int32_t now;

    size_t arena_used, referent_count, referent_room;
    /* Objects outside the arena whose finalizers have run. */
    struct Finalized *finalized;

    PyInterpreterState *older;
    napi_env env, scope_env;
    uintptr_t *dispatch;
    void *isolate;

    /* A ticket lock: it is free while both numbers are equal. */
    pthread_mutex_t mutex;
    pthread_cond_t turn, vacancy;
    unsigned long next_ticket, serving;
    int wants_stand_in, idle_stand_ins;
};

/* One system thread's part in one interpreter. */
typedef struct Seat {
    PyInterpreterState *interpreter;
    /* How many calls from JavaScript to C it is inside. */
    int calls;
    /* How many more crossings the innermost of those may make without a handle scope. */
    int unscoped;
    int isolate_entries;
    /* Room for a v8::Locker and a v8::Unlocker. */
    void *locker[4], *unlocker[4];
    struct Seat *next;
} Seat;

/* The seat whose lock this thread holds. */
extern INTERNAL FAST_THREAD_LOCAL Seat *held;
extern INTERNAL PyInterpreterState *main_interpreter;

/* Has TypeScript do a request with `count` words. Gives `error_value` if the stack has no room for that. */
INTERNAL intptr_t cross(const char *function, int request, intptr_t error_value, int count, ...);
#define ask(request, argument) cross(__func__, request, 0, 1, (intptr_t)(argument))
INTERNAL void seat_home_thread(PyInterpreterState *interpreter);
INTERNAL void give_way(long microseconds, int needs_stand_in);
INTERNAL void take_lock(PyInterpreterState *interpreter);
enum { NO_STAND_IN, STAND_IN_SOON, STAND_IN_NOW };
INTERNAL void drop_lock(int wants_stand_in);
INTERNAL PyThreadState *thread_state_for(unsigned long ident);
INTERNAL _Py_NO_RETURN void lacks_lock(const char *function);

/* Ends the process if this thread does not hold the lock. */
static inline PyInterpreterState *interpreter_for(const char *function) {
    if (held == NULL) lacks_lock(function);
    return held->interpreter;
}

#define THIS_THREAD (interpreter_for(__func__)->thread)
#define RAISED (THIS_THREAD->state.current_exception)

INTERNAL PyInterpreterState *find_interpreter(int64_t id);

/* embedding.c */

INTERNAL const void *appended_module(size_t index, int wants_function);
INTERNAL void answer_program(int status);

/* heap.c */

static inline Block *block_of(PyInterpreterState *interpreter, const void *object) {
    return (uintptr_t)object - (uintptr_t)interpreter->arena < ARENA_SIZE ? (Block *)object - 1 : NULL;
}

/* An object with a count of 1, and anything after its header. */
INTERNAL PyObject *new_object(PyTypeObject *type, size_t size);
INTERNAL void *tracked_after(char *object);
INTERNAL size_t list_referents(PyObject *object);
INTERNAL size_t memory_in_use(void);
INTERNAL int run_finalizer(PyObject *object);
INTERNAL void plain_dealloc(PyObject *), subtype_dealloc(PyObject *), type_dealloc(PyObject *), module_dealloc(PyObject *);

/* numbers.c */

extern INTERNAL PyLongObject small_ints[LAST_SMALL_INT - FIRST_SMALL_INT + 1];
INTERNAL void make_small_ints(void);
INTERNAL PyObject *new_int(unsigned long magnitude, int is_negative);
INTERNAL Py_hash_t hash_int(long value);

/* Whether it is an int that fits. */
static inline int read_long(PyObject *object, long *out) {
    if (object == NULL || !(object->ob_type->tp_flags & Py_TPFLAGS_LONG_SUBCLASS)) return 0;
    uintptr_t tag = ((PyLongObject *)object)->long_value.lv_tag;
    const digit *digits = (digit *)((char *)object + offsetof(PyLongObject, long_value.ob_digit));
    size_t count = tag >> 3;
    if (count > 3 || (count == 3 && digits[2] >= 8)) return 0;
    long magnitude = 0;
    while (count > 0) magnitude = magnitude << PyLong_SHIFT | digits[--count];
    *out = tag & 2 ? -magnitude : magnitude;
    return 1;
}

/* text.c */

INTERNAL void unicode_dealloc(PyObject *);
/* NULL unless the bytes are all ASCII. */
INTERNAL PyObject *new_ascii(const char *text, Py_ssize_t length);
INTERNAL int compare_text(PyObject *a, PyObject *b);
INTERNAL int equal_text(PyObject *a, PyObject *b);
INTERNAL PyObject *new_bytes(const char *data, Py_ssize_t size);

/* sequences.c */

extern INTERNAL PyTupleObject empty_tuple;
INTERNAL void tuple_dealloc(PyObject *), list_dealloc(PyObject *);
INTERNAL int reserve_items(PyObject *list, Py_ssize_t count);
INTERNAL void drop_items(PyObject *list);
#define IS_EXACT_SEQUENCE(object) ((object) != NULL && (PyList_CheckExact(object) || PyTuple_CheckExact(object)))

/* protocols.c. A thunk is a slot that leads back to TypeScript, so calling one from here would gain nothing. */

#define THUNK_COUNT 32768
#define THUNK_SIZE 16
extern INTERNAL const char thunks[];
#define IS_COMPILED(slot) ((slot) != NULL && (uintptr_t)(slot) - (uintptr_t)thunks >= THUNK_COUNT * THUNK_SIZE)
/* A slot in one of a type's tables, or NULL. */
#define SLOT(object, table, name) (Py_TYPE(object)->tp_as_##table == NULL ? NULL : Py_TYPE(object)->tp_as_##table->name)

/* These give 0 where TypeScript must do it. */
INTERNAL int call_directly(PyObject *callee, PyObject *const *args, size_t count, PyObject *names, PyObject **result);
INTERNAL int call_with_tuple(PyObject *callee, PyObject *args, PyObject *keywords, PyObject **result);
INTERNAL int compare_directly(PyObject *a, PyObject *b, int comparison, PyObject **result);
INTERNAL int operate_directly(PyObject *a, PyObject *b, size_t offset, PyObject **result);
INTERNAL PyObject *call_function(PyObject *function, PyObject *const *args, size_t count, PyObject *names);
INTERNAL PyObject *call_method_descriptor(PyObject *descriptor, PyObject *const *args, size_t count, PyObject *names);

/* Shared. Extensions know neither layout. */
typedef struct {
    PyObject_HEAD
    PyObject *dict;
    PyModuleDef *definition;
    void *state;
    freefunc free_state;
    traverseproc traverse;
    inquiry clear;
} Module;

typedef struct {
    PyObject_HEAD
    void *pointer;
    const char *name;
    void *context;
    PyCapsule_Destructor destructor;
} Capsule;

INTERNAL void capsule_dealloc(PyObject *), view_dealloc(PyObject *), memory_view_dealloc(PyObject *);
INTERNAL int module_traverse(PyObject *, visitproc, void *), module_clear(PyObject *);
