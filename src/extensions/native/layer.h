/* What the files of the native layer share. memory.ts and native.ts know the layouts that are marked as shared. */
#include "Python.h"

#include <float.h>
#include <pthread.h>
#include <signal.h>
#include <strings.h>

#define INTERNAL __attribute__((visibility("hidden")))

/* Shared. TypeScript fills it; the fields have CPython's offsets, since some binaries peek at them. */
struct _typeobject {
    PyVarObject ob_base;
    const char *tp_name;
    Py_ssize_t tp_basicsize, tp_itemsize;
    void *unused[15];
    unsigned long tp_flags;
    void *more_unused[32];
};

typedef union {
    intptr_t integer;
    double real;
} Word;

/* Shared. What C sees of an object that lives in JavaScript. Cells are numbered, and 0 is none. */
typedef struct {
    PyObject ob_base;
    /* The value of a float or a small int, and otherwise ob_size. */
    Word content;
    uint32_t flags;
    uint32_t next;
} Cell;

enum { CELL_HOLDS_INT = 1, CELL_HOLDS_FLOAT = 2, CELL_IS_DYING = 4, CELL_DIED_AGAIN = 8 };
enum { FIRST_SMALL_INT = -5, LAST_SMALL_INT = 256, DYING_LIMIT = 4096 };

/* The numbers of what TypeScript does for this layer. The API's functions follow. */
enum { DO_RECLAIM, DO_RELEASE, DO_ATTACH, DO_DETACH, DO_STAND_IN, DO_THUNK };

typedef struct napi_env__ *napi_env;
typedef struct napi_ref__ *napi_ref;

struct _is {
    /* Shared, down to `cells`. A call's arguments follow its number or address, which the result replaces. */
    Word words[12];
    PyObject *error_type;
    int32_t saved_errno;
    /* How many threads want the lock. */
    int32_t waiting;
    uint32_t free_cells, dying_cells, dying_weight;
    int32_t doorbell;
    int64_t id;
    Cell *cells;

    napi_env env, scope_env;
    napi_ref dispatch;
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
    int isolate_entries;
    /* Room for a v8::Locker and a v8::Unlocker. */
    void *locker[4], *unlocker[4];
    struct Seat *next;
} Seat;

/* The seat whose lock this thread holds. */
extern INTERNAL __thread Seat *held;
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
/* Ends the process if this thread does not hold the lock. */
INTERNAL PyInterpreterState *interpreter_for(const char *function);

#define CELL_COUNT ((size_t)1 << 26)

static inline Cell *as_cell(PyInterpreterState *interpreter, PyObject *object) {
    return (uintptr_t)object - (uintptr_t)interpreter->cells < CELL_COUNT * sizeof(Cell) ? (Cell *)object : NULL;
}

static inline Cell *cell_holding(PyInterpreterState *interpreter, PyObject *object, uint32_t kind) {
    Cell *cell = as_cell(interpreter, object);
    return cell != NULL && cell->flags & kind ? cell : NULL;
}

/* These give NULL where TypeScript must do it. */
INTERNAL PyObject *new_int_cell(PyInterpreterState *interpreter, long value);
INTERNAL PyObject *new_float_cell(PyInterpreterState *interpreter, double value);

#define THUNK_COUNT 256
extern INTERNAL void *const thunks[THUNK_COUNT];
