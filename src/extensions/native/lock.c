/*
 * The global interpreter lock. Whichever system thread holds it holds V8's own lock too, and runs JavaScript on its
 * own stack. The thread that Node started has both, except while C has released them or it is giving way.
 *
 * A stand-in is a thread that runs Python's other threads while each thread that could is busy in C.
 */
#include "layer.h"

#include <time.h>

/* V8's embedding interface, by its C++ names, so that neither its headers nor a C++ compiler is needed. */
void v8_lock(void *locker, void *isolate) __asm__("_ZN2v86Locker10InitializeEPNS_7IsolateE");
void v8_end_lock(void *locker) __asm__("_ZN2v86LockerD1Ev");
void v8_unlock(void *unlocker, void *isolate) __asm__("_ZN2v88Unlocker10InitializeEPNS_7IsolateE");
void v8_end_unlock(void *unlocker) __asm__("_ZN2v88UnlockerD1Ev");
void v8_enter(void *isolate) __asm__("_ZN2v87Isolate5EnterEv");
void v8_exit(void *isolate) __asm__("_ZN2v87Isolate4ExitEv");
void *v8_current_isolate(void) __asm__("_ZN2v87Isolate13TryGetCurrentEv");
void v8_set_stack_limit(void *isolate, uintptr_t limit) __asm__("_ZN2v87Isolate13SetStackLimitEm");

/* V8 takes about this much of a stack for granted. */
#define ENGINE_STACK (1024 * 1024)
#define STACK_RESERVE (64 * 1024)
#define STAND_IN_STACK (8 * 1024 * 1024)
/* Most releases are over sooner than a stand-in could be of use. */
#define STAND_IN_DELAY_NS 500000

FAST_THREAD_LOCAL Seat *held;
static __thread Seat *seats;

void seat_home_thread(PyInterpreterState *interpreter) {
    static __thread Seat home;
    pthread_mutex_init(&interpreter->mutex, NULL);
    pthread_cond_init(&interpreter->turn, NULL);
    pthread_cond_init(&interpreter->vacancy, NULL);
    interpreter->next_ticket = 1;
    interpreter->isolate = v8_current_isolate();
    home.interpreter = interpreter;
    held = seats = &home;
}

static void fit_engine_to_stack(void *isolate) {
    static __thread char *lowest;
    pthread_attr_t attributes;
    size_t size;
    if (lowest == NULL && pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getstack(&attributes, (void **)&lowest, &size);
        pthread_attr_destroy(&attributes);
    }
    if ((uintptr_t)&size - (uintptr_t)lowest < ENGINE_STACK + STACK_RESERVE)
        v8_set_stack_limit(isolate, (uintptr_t)lowest + STACK_RESERVE);
}

static void enter_engine(PyInterpreterState *interpreter) {
    Seat *seat = seats;
    while (seat != NULL && seat->interpreter != interpreter) seat = seat->next;
    if (seat != NULL) {
        v8_end_unlock(seat->unlocker);
        while (seat->isolate_entries-- > 0) v8_enter(interpreter->isolate);
    } else {
        if ((seat = calloc(1, sizeof *seat)) == NULL) Py_FatalError("no memory for a thread");
        seat->interpreter = interpreter;
        seat->next = seats;
        seats = seat;
        v8_lock(seat->locker, interpreter->isolate);
        v8_enter(interpreter->isolate);
        fit_engine_to_stack(interpreter->isolate);
    }
    held = seat;
}

/* A thread with JavaScript on its stack keeps its seat. */
static void leave_engine(void) {
    Seat *seat = held;
    void *isolate = seat->interpreter->isolate;
    held = NULL;
    for (seat->isolate_entries = 0; v8_current_isolate() == isolate; seat->isolate_entries++) v8_exit(isolate);
    if (seat->calls > 0) {
        v8_unlock(seat->unlocker, isolate);
        return;
    }
    v8_end_lock(seat->locker);
    Seat **link = &seats;
    while (*link != seat) link = &(*link)->next;
    *link = seat->next;
    free(seat);
}

void take_lock(PyInterpreterState *interpreter) {
    pthread_mutex_lock(&interpreter->mutex);
    unsigned long ticket = interpreter->next_ticket++;
    if (ticket != interpreter->serving) {
        uint64_t ring = 1;
        interpreter->waiting++;
        (void)!write(interpreter->doorbell, &ring, sizeof ring);
        while (ticket != interpreter->serving) pthread_cond_wait(&interpreter->turn, &interpreter->mutex);
        if (--interpreter->waiting == 0) (void)!read(interpreter->doorbell, &ring, sizeof ring);
    }
    pthread_mutex_unlock(&interpreter->mutex);
    enter_engine(interpreter);
}

static int is_vacant(PyInterpreterState *interpreter) {
    return interpreter->wants_stand_in && interpreter->next_ticket == interpreter->serving;
}

/* Returns with the lock, once that has lain unused for a while. */
static void await_vacancy(PyInterpreterState *interpreter) {
    pthread_mutex_lock(&interpreter->mutex);
    for (;;) {
        while (!is_vacant(interpreter)) pthread_cond_wait(&interpreter->vacancy, &interpreter->mutex);
        if (interpreter->wants_stand_in == STAND_IN_NOW) break;
        unsigned long ticket = interpreter->next_ticket;
        pthread_mutex_unlock(&interpreter->mutex);
        nanosleep(&(struct timespec){0, STAND_IN_DELAY_NS}, NULL);
        pthread_mutex_lock(&interpreter->mutex);
        if (is_vacant(interpreter) && ticket == interpreter->next_ticket) break;
    }
    interpreter->next_ticket++;
    interpreter->idle_stand_ins--;
    interpreter->wants_stand_in = NO_STAND_IN;
    pthread_mutex_unlock(&interpreter->mutex);
    enter_engine(interpreter);
}

static void *stand_in(void *argument) {
    PyInterpreterState *interpreter = argument;
    for (;;) {
        await_vacancy(interpreter);
        ask(DO_STAND_IN, 0);
        pthread_mutex_lock(&interpreter->mutex);
        interpreter->idle_stand_ins++;
        pthread_mutex_unlock(&interpreter->mutex);
        drop_lock(NO_STAND_IN);
    }
    return NULL;
}

static void start_stand_in(PyInterpreterState *interpreter) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STAND_IN_STACK);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    if (pthread_create(&thread, &attributes, stand_in, interpreter) == 0) interpreter->idle_stand_ins++;
    pthread_attr_destroy(&attributes);
}

void drop_lock(int wants_stand_in) {
    PyInterpreterState *interpreter = held->interpreter;
    leave_engine();
    pthread_mutex_lock(&interpreter->mutex);
    interpreter->serving++;
    interpreter->wants_stand_in = wants_stand_in;
    if (interpreter->waiting > 0) pthread_cond_broadcast(&interpreter->turn);
    else if (wants_stand_in && interpreter->idle_stand_ins == 0) start_stand_in(interpreter);
    else if (wants_stand_in) pthread_cond_signal(&interpreter->vacancy);
    pthread_mutex_unlock(&interpreter->mutex);
}

/* Lets those who wait go first, and stays away for at least `microseconds`. */
void give_way(long microseconds, int needs_stand_in) {
    PyInterpreterState *interpreter = held->interpreter;
    drop_lock(needs_stand_in ? STAND_IN_NOW : interpreter->wants_stand_in);
    if (microseconds > 0) nanosleep(&(struct timespec){0, microseconds * 1000}, NULL);
    take_lock(interpreter);
}
