/* Thread states, and the locks and thread-local storage of pythread.h. All of this may be called without the lock. */
#include "layer.h"

#include <semaphore.h>
#include <sys/syscall.h>
#include <time.h>

/* What PyGILState_Ensure attaches on this thread. */
static __thread PyThreadState *own;

static PyThreadState *new_thread_state(PyInterpreterState *interpreter, unsigned long ident) {
    static uint64_t last_id;
    PyThreadState *state = calloc(1, sizeof(Thread));
    if (state == NULL) return NULL;
    state->id = __atomic_add_fetch(&last_id, 1, __ATOMIC_RELAXED);
    state->thread_id = ident;
    state->interp = interpreter;
    state->gilstate_counter = 1;
    state->exc_info = &state->exc_state;
    return state;
}

PyThreadState *thread_state_for(unsigned long ident) {
    PyThreadState *state = new_thread_state(held->interpreter, ident);
    if (state != NULL) ((Thread *)state)->is_green = 1;
    return state;
}

PyThreadState *PyThreadState_New(PyInterpreterState *interpreter) {
    PyThreadState *state = new_thread_state(interpreter, (unsigned long)pthread_self());
    if (own == NULL && held == NULL) own = state;
    return state;
}

void PyThreadState_Delete(PyThreadState *state) {
    if (own == state) own = NULL;
    free(((Thread *)state)->waiting);
    free(state);
}

static PyThreadState *detach(const char *function, int is_for_good) {
    PyInterpreterState *interpreter = interpreter_for(function);
    PyThreadState *state = (PyThreadState *)ask(DO_DETACH, is_for_good);
    if (state == NULL) Py_FatalError("no stack left to release the interpreter lock");
    int error_number = errno;
    drop_lock(interpreter->words[1].integer ? STAND_IN_SOON : NO_STAND_IN);
    errno = error_number;
    return own = state;
}

PyThreadState *PyEval_SaveThread(void) {
    return detach(__func__, 0);
}

void PyEval_RestoreThread(PyThreadState *state) {
    if (state == NULL || held != NULL) Py_FatalError("PyEval_RestoreThread: no thread state, or one is attached already");
    int error_number = errno;
    take_lock(state->interp);
    ask(DO_ATTACH, (intptr_t)state);
    errno = error_number;
}

void PyEval_AcquireThread(PyThreadState *state) {
    PyEval_RestoreThread(state);
}

void PyEval_ReleaseThread(PyThreadState *state) {
    detach(__func__, 0);
}

void PyThreadState_DeleteCurrent(void) {
    PyThreadState_Delete(detach(__func__, 1));
}

PyThreadState *PyThreadState_Swap(PyThreadState *state) {
    PyThreadState *previous = held == NULL ? NULL : detach(__func__, 0);
    if (state != NULL) PyEval_RestoreThread(state);
    return previous;
}

PyThreadState *PyThreadState_Get(void) {
    return &THIS_THREAD->state;
}

PyThreadState *PyThreadState_GetUnchecked(void) {
    return held == NULL ? NULL : PyThreadState_Get();
}

PyThreadState *PyGILState_GetThisThreadState(void) {
    return held == NULL ? own : PyThreadState_Get();
}

int PyGILState_Check(void) {
    return held != NULL;
}

PyGILState_STATE PyGILState_Ensure(void) {
    if (held != NULL) return PyGILState_LOCKED;
    if (own == NULL) {
        if (PyThreadState_New(main_interpreter) == NULL) Py_FatalError("no memory for a thread state");
        own->gilstate_counter = 0;
    }
    own->gilstate_counter++;
    PyEval_RestoreThread(own);
    return PyGILState_UNLOCKED;
}

void PyGILState_Release(PyGILState_STATE previous) {
    if (previous == PyGILState_LOCKED) return;
    PyThreadState *state = PyThreadState_Get();
    if (--state->gilstate_counter == 0) PyThreadState_DeleteCurrent();
    else detach(__func__, 0);
}

struct PyThreadStateToken {
    PyThreadState *attached, *own;
    enum { KEPT, REATTACHED, MADE } action;
};

PyThreadStateToken *PyThreadState_Ensure(PyInterpreterGuard *guard) {
    PyInterpreterState *interpreter = (PyInterpreterState *)guard;
    PyThreadStateToken *token = malloc(sizeof *token);
    if (token == NULL) return NULL;
    *token = (PyThreadStateToken){PyThreadState_GetUnchecked(), own, KEPT};
    if (held != NULL && held->interpreter == interpreter) return token;
    token->action = held == NULL && own != NULL && own->interp == interpreter ? REATTACHED : MADE;
    PyThreadState_Swap(token->action == MADE ? PyThreadState_New(interpreter) : own);
    return token;
}

void PyThreadState_Release(PyThreadStateToken *token) {
    if (token->action == MADE) PyThreadState_DeleteCurrent();
    if (token->action != KEPT) PyThreadState_Swap(token->attached);
    own = token->own;
    free(token);
}

typedef struct {
    int (*run)(void *);
    void *argument;
} PendingCall;

static void deliver(void *given) {
    PendingCall *call = given;
    PyGILState_STATE previous = PyGILState_Ensure();
    _Py_CallInMainThread(call->run, call->argument);
    PyGILState_Release(previous);
    free(call);
}

/* The caller must not be kept waiting for the lock, so a thread does that for it. */
int Py_AddPendingCall(int (*run)(void *), void *argument) {
    if (held != NULL && held->interpreter == main_interpreter) return _Py_CallInMainThread(run, argument);
    PendingCall *call = malloc(sizeof *call);
    if (call == NULL) return -1;
    *call = (PendingCall){run, argument};
    if (PyThread_start_new_thread(deliver, call) != PYTHREAD_INVALID_THREAD_ID) return 0;
    free(call);
    return -1;
}

PyInterpreterState *PyThreadState_GetInterpreter(PyThreadState *state) {
    return state->interp;
}

uint64_t PyThreadState_GetID(PyThreadState *state) {
    return state->id;
}

PyInterpreterState *PyInterpreterState_Get(void) {
    return interpreter_for(__func__);
}

int64_t PyInterpreterState_GetID(PyInterpreterState *interpreter) {
    return interpreter->id;
}

unsigned long PyThread_get_thread_ident(void) {
    PyThreadState *state = PyGILState_GetThisThreadState();
    return state == NULL ? (unsigned long)pthread_self() : state->thread_id;
}

unsigned long PyThread_get_thread_native_id(void) {
    return (unsigned long)syscall(SYS_gettid);
}

typedef struct {
    void (*run)(void *);
    void *argument;
} Start;

static void *run_thread(void *given) {
    Start start = *(Start *)given;
    free(given);
    start.run(start.argument);
    return NULL;
}

unsigned long PyThread_start_new_thread(void (*run)(void *), void *argument) {
    pthread_t thread;
    Start *start = malloc(sizeof *start);
    if (start == NULL) return PYTHREAD_INVALID_THREAD_ID;
    *start = (Start){run, argument};
    if (pthread_create(&thread, NULL, run_thread, start) != 0) {
        free(start);
        return PYTHREAD_INVALID_THREAD_ID;
    }
    pthread_detach(thread);
    return (unsigned long)thread;
}

PyThread_type_lock PyThread_allocate_lock(void) {
    sem_t *lock = malloc(sizeof *lock);
    if (lock != NULL) sem_init(lock, 0, 1);
    return lock;
}

void PyThread_free_lock(PyThread_type_lock lock) {
    if (lock != NULL) sem_destroy(lock);
    free(lock);
}

PyLockStatus PyThread_acquire_lock_timed(PyThread_type_lock lock, long long microseconds, int is_interruptible) {
    struct timespec deadline;
    if (microseconds > 0) {
        clock_gettime(CLOCK_REALTIME, &deadline);
        long nanoseconds = deadline.tv_nsec + microseconds % 1000000 * 1000;
        deadline.tv_sec += microseconds / 1000000 + nanoseconds / 1000000000;
        deadline.tv_nsec = nanoseconds % 1000000000;
    }
    while (microseconds < 0 ? sem_wait(lock) : microseconds == 0 ? sem_trywait(lock) : sem_timedwait(lock, &deadline)) {
        if (errno != EINTR) return PY_LOCK_FAILURE;
        if (is_interruptible) return PY_LOCK_INTR;
    }
    return PY_LOCK_ACQUIRED;
}

int PyThread_acquire_lock(PyThread_type_lock lock, int waits) {
    return PyThread_acquire_lock_timed(lock, waits ? -1 : 0, 0);
}

void PyThread_release_lock(PyThread_type_lock lock) {
    sem_post(lock);
}

/* Python's threads share system threads, so they keep their values in their thread states, by key. */
static Thread *green_thread(void) {
    Thread *thread = (Thread *)PyGILState_GetThisThreadState();
    return thread != NULL && thread->is_green ? thread : NULL;
}

Py_tss_t *PyThread_tss_alloc(void) {
    return calloc(1, sizeof(Py_tss_t));
}

void PyThread_tss_free(Py_tss_t *storage) {
    if (storage != NULL) PyThread_tss_delete(storage);
    free(storage);
}

int PyThread_tss_is_created(Py_tss_t *storage) {
    return storage->_is_initialized != 0;
}

int PyThread_tss_create(Py_tss_t *storage) {
    static int last_serial;
    if (storage->_is_initialized) return 0;
    if (pthread_key_create(&storage->_key, NULL) != 0) return -1;
    /* The system uses a key again once it has been deleted. */
    storage->_is_initialized = __atomic_add_fetch(&last_serial, 1, __ATOMIC_RELAXED);
    return 0;
}

void PyThread_tss_delete(Py_tss_t *storage) {
    if (storage->_is_initialized) pthread_key_delete(storage->_key);
    storage->_is_initialized = 0;
}

int PyThread_tss_set(Py_tss_t *storage, void *value) {
    Thread *thread = green_thread();
    if (thread == NULL) return pthread_setspecific(storage->_key, value) == 0 ? 0 : -1;
    if (storage->_key >= thread->stored_room) {
        size_t room = storage->_key + 16;
        struct Stored *more = realloc(thread->stored, room * sizeof *more);
        if (more == NULL) return -1;
        memset(more + thread->stored_room, 0, (room - thread->stored_room) * sizeof *more);
        thread->stored = more;
        thread->stored_room = room;
    }
    thread->stored[storage->_key] = (struct Stored){storage->_is_initialized, value};
    return 0;
}

void *PyThread_tss_get(Py_tss_t *storage) {
    Thread *thread = green_thread();
    if (thread == NULL) return pthread_getspecific(storage->_key);
    struct Stored *stored = storage->_key < thread->stored_room ? &thread->stored[storage->_key] : NULL;
    return stored != NULL && stored->serial == storage->_is_initialized ? stored->value : NULL;
}

/* Waiting for a PyMutex is rare, so a waiter only looks again from time to time, without the interpreter lock. */
void PyMutex_Lock(PyMutex *mutex) {
    if (!(__atomic_fetch_or(&mutex->_bits, 1, __ATOMIC_ACQUIRE) & 1)) return;
    PyThreadState *state = held == NULL ? NULL : PyEval_SaveThread();
    while (__atomic_fetch_or(&mutex->_bits, 1, __ATOMIC_ACQUIRE) & 1) nanosleep(&(struct timespec){0, 50000}, NULL);
    if (state != NULL) PyEval_RestoreThread(state);
}

void PyMutex_Unlock(PyMutex *mutex) {
    if (!(__atomic_exchange_n(&mutex->_bits, 0, __ATOMIC_RELEASE) & 1)) Py_FatalError("unlocking mutex that is not locked");
}
