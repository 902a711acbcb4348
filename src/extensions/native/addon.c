/* The two ways across: `call` runs a C function for JavaScript, and `cross` runs TypeScript for C. */
#include "layer.h"

#include <dlfcn.h>
#include <fenv.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <time.h>

/* The little of Node-API that is used, so that Node's headers need not be installed. */
typedef struct napi_value__ *napi_value;
typedef struct napi_callback_info__ *napi_callback_info;
typedef napi_value (*napi_callback)(napi_env, napi_callback_info);
int napi_call_function(napi_env, napi_value self, napi_value function, size_t, const napi_value *, napi_value *);
int napi_close_handle_scope(napi_env, void *scope);
int napi_create_double(napi_env, double, napi_value *);
int napi_create_external_arraybuffer(napi_env, void *, size_t, void *finalizer, void *hint, napi_value *);
int napi_create_function(napi_env, const char *, size_t, napi_callback, void *data, napi_value *);
int napi_get_and_clear_last_exception(napi_env, napi_value *);
int napi_get_cb_info(napi_env, napi_callback_info, size_t *count, napi_value *args, napi_value *self, void **data);
int napi_get_named_property(napi_env, napi_value, const char *, napi_value *);
int napi_get_typedarray_info(napi_env, napi_value, int *, size_t *, void **data, napi_value *, size_t *);
int napi_get_value_double(napi_env, napi_value, double *);
int napi_open_handle_scope(napi_env, void **scope);
int napi_set_named_property(napi_env, napi_value, const char *, napi_value);

PyInterpreterState *main_interpreter;
static PyInterpreterState *newest_interpreter;

PyInterpreterState *find_interpreter(int64_t id) {
    PyInterpreterState *interpreter = newest_interpreter;
    while (interpreter != NULL && interpreter->id != id) interpreter = interpreter->older;
    return interpreter;
}

intptr_t cross(const char *function, int request, intptr_t error_value, int count, ...) {
    PyInterpreterState *interpreter = interpreter_for(function);
    int error_number = interpreter->saved_errno = errno;
    /* NumPy reports these flags after a loop, and the engine raises them just by comparing a NaN. */
    int raised = fetestexcept(FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW | FE_DIVBYZERO);
    va_list arguments;
    va_start(arguments, count);
    interpreter->words[0].integer = request;
    for (int i = 1; i <= count; i++) interpreter->words[i].integer = va_arg(arguments, intptr_t);
    va_end(arguments);

    /* Each crossing leaves a handle behind, and a scope to free it costs as much as the call. So the first few do without. */
    void *scope = NULL;
    napi_value dispatch = (napi_value)interpreter->dispatch, thrown;
    if (held->unscoped > 0) held->unscoped--;
    else napi_open_handle_scope(interpreter->scope_env, &scope);
    if (napi_call_function(interpreter->env, dispatch, dispatch, 0, NULL, NULL) != 0) {
        napi_get_and_clear_last_exception(interpreter->env, &thrown);
        interpreter->thread->state.current_exception = interpreter->overflow;
        interpreter->words[0].integer = error_value;
    }
    if (scope != NULL) napi_close_handle_scope(interpreter->scope_env, scope);
    if ((raised = fetestexcept(FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW | FE_DIVBYZERO) & ~raised) != 0) feclearexcept(raised);
    errno = error_number;
    return interpreter->words[0].integer;
}

/* Every function that an extension supplies takes and returns words, and ignores those that it does not need. */
typedef intptr_t (*Function)(intptr_t, intptr_t, intptr_t, intptr_t, intptr_t);

static napi_value call(napi_env env, napi_callback_info info) {
    Seat *seat = held;
    Word *w = seat->interpreter->words;
    int outer_unscoped = seat->unscoped;
    seat->unscoped = 200;
    seat->calls++;
    intptr_t result = ((Function)w[0].integer)(w[1].integer, w[2].integer, w[3].integer, w[4].integer, w[5].integer);
    if (held != seat) Py_FatalError("an extension returned to Python without its thread state attached");
    seat->calls--;
    seat->unscoped = outer_unscoped;
    w[0].integer = result;
    struct timespec now;
    static time_t first;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    if (first == 0) first = now.tv_sec;
    seat->interpreter->now = (int32_t)(((now.tv_sec - first) * 1000 + now.tv_nsec / 1000000) & 0x3fffffff);
    return NULL;
}

/*
 * Weak handles, by V8's own names. Unlike a WeakRef, one is cleared by a collection of the young generation, at any
 * time. Early versions take the place of a value, and later ones the value.
 */
uintptr_t *v8_handle_at(void *isolate, uintptr_t *value) __asm__("_ZN2v812api_internal18GlobalizeReferenceEPNS_8internal7IsolateEPm") __attribute__((weak));
uintptr_t *v8_handle_of(void *isolate, uintptr_t value) __asm__("_ZN2v812api_internal18GlobalizeReferenceEPNS_8internal7IsolateEm") __attribute__((weak));
void v8_dispose(uintptr_t *handle) __asm__("_ZN2v812api_internal13DisposeGlobalEPm");
typedef struct { void *isolate, *parameter; } Death;
void v8_weaken(uintptr_t *handle, void *parameter, void (*)(const Death *), int kind) __asm__("_ZN2v812api_internal8MakeWeakEPmPvPFvRKNS_16WeakCallbackInfoIvEEENS_16WeakCallbackTypeE");
void v8_end_job(void *isolate) __asm__("_ZN2v87Isolate16ClearKeptObjectsEv");

static uintptr_t *new_handle(PyInterpreterState *interpreter, napi_value object) {
    uintptr_t *value = (uintptr_t *)object;
    return v8_handle_at ? v8_handle_at(interpreter->isolate, value) : v8_handle_of(interpreter->isolate, *value);
}

static void dispose_handle(size_t link) {
    v8_dispose(held->interpreter->handles[link]);
    held->interpreter->handles[link] = NULL;
}

static void note_death(const Death *death) {
    PyInterpreterState *interpreter = held->interpreter;
    dispose_handle((size_t)death->parameter);
    interpreter->dead[interpreter->dead_count++] = (uint32_t)(size_t)death->parameter;
}

/* watch(object), for the link in word 0. */
static napi_value watch(napi_env env, napi_callback_info info) {
    PyInterpreterState *interpreter = held->interpreter;
    size_t count = 1, link = (size_t)interpreter->words[0].integer;
    napi_value object;
    napi_get_cb_info(env, info, &count, &object, NULL, NULL);
    interpreter->handles[link] = new_handle(interpreter, object);
    v8_weaken(interpreter->handles[link], (void *)link, note_death, 0);
    return NULL;
}

/* watched(): the object of the link in word 0, or undefined. A handle is a napi_value. */
static napi_value watched(napi_env env, napi_callback_info info) {
    return (napi_value)held->interpreter->handles[held->interpreter->words[0].integer];
}

/* Lets go of what the engine keeps only because a WeakRef has given it out. */
static void end_job(void) {
    v8_end_job(held->interpreter->isolate);
}

static int do_nothing(void) {
    return 0;
}

static napi_value number(napi_env env, const void *address) {
    napi_value value;
    napi_create_double(env, (double)(uintptr_t)address, &value);
    return value;
}

/* memoryAt(address, length): an ArrayBuffer over memory that it does not own. */
static napi_value memory_at(napi_env env, napi_callback_info info) {
    size_t count = 2;
    napi_value args[2], buffer = NULL;
    double address, length;
    napi_get_cb_info(env, info, &count, args, NULL, NULL);
    napi_get_value_double(env, args[0], &address);
    napi_get_value_double(env, args[1], &length);
    napi_create_external_arraybuffer(env, (void *)(uintptr_t)address, (size_t)length, NULL, NULL, &buffer);
    return buffer;
}

/* addressOf(array). Asking moves a small array out of the engine's heap, so it stays where it is. */
static napi_value address_of(napi_env env, napi_callback_info info) {
    size_t count = 1;
    napi_value array;
    void *data = NULL;
    napi_get_cb_info(env, info, &count, &array, NULL, NULL);
    napi_get_typedarray_info(env, array, NULL, NULL, &data, NULL, NULL);
    return number(env, data);
}

static intptr_t next_word(va_list *list) {
    return va_arg(*list, intptr_t);
}

static intptr_t next_real(va_list *list) {
    return (Word){.real = va_arg(*list, double)}.integer;
}

static void *find_symbol(void *library, const char *name) {
    return dlsym(library == NULL ? RTLD_DEFAULT : library, name);
}

#ifdef RTLD_DEEPBIND
/* Node has taken `environ` over, and left empty the one that a library sees if it looks in libc first. */
static void fill_environ_of(void *library) {
    char ***theirs = dlsym(library, "environ");
    if (theirs == NULL || theirs == &environ || *theirs != NULL) return;
    size_t count = 0;
    while (environ[count] != NULL) count++;
    *theirs = calloc(count + 1, sizeof(char *));
    if (*theirs != NULL) memcpy(*theirs, environ, count * sizeof(char *));
}
#endif

/* Node exports its own OpenSSL and zlib. With `prefers_own`, a library gets the ones that it was linked with. */
static void *open_library(const char *path, int prefers_own) {
#ifdef RTLD_DEEPBIND
    if (prefers_own) {
        void *library = dlopen(path, RTLD_NOW | RTLD_DEEPBIND);
        if (library != NULL) fill_environ_of(library);
        return library;
    }
#endif
    return dlopen(path, RTLD_NOW);
}

static void export_function(napi_env env, napi_value exports, const char *name, napi_callback function) {
    napi_value value;
    napi_create_function(env, name, strlen(name), function, NULL, &value);
    napi_set_named_property(env, exports, name, value);
}

static void *reserve(void *wanted, size_t size) {
    void *memory = mmap(wanted, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

static PyInterpreterState *new_interpreter(napi_env env, napi_value exports) {
    PyInterpreterState *interpreter = calloc(1, sizeof *interpreter);
    if (interpreter == NULL) return NULL;
    /* The engine holds an address below 2 GB without allocating. */
    interpreter->arena = reserve((void *)ARENA_SIZE, ARENA_SIZE);
    interpreter->handles = reserve(NULL, MOST_LINKS * sizeof *interpreter->handles);
    interpreter->dead = reserve(NULL, MOST_LINKS * sizeof *interpreter->dead);
    interpreter->doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (!interpreter->arena || !interpreter->handles || !interpreter->dead || interpreter->doorbell < 0) return NULL;
    if (main_interpreter == NULL) make_small_ints();
    napi_value dispatch, id;
    double id_number;
    napi_get_named_property(env, exports, "dispatch", &dispatch);
    napi_get_named_property(env, exports, "id", &id);
    napi_get_value_double(env, id, &id_number);
    interpreter->id = (int64_t)id_number;
    interpreter->env = env;
    if (interpreter->id == 0 || main_interpreter == NULL) main_interpreter = interpreter;
    interpreter->older = __atomic_exchange_n(&newest_interpreter, interpreter, __ATOMIC_ACQ_REL);
    seat_home_thread(interpreter);
    interpreter->dispatch = new_handle(interpreter, dispatch);
    return interpreter;
}

/*
 * Each interpreter loads this twice, to get two environments. Node checks that a call leaves its environment with as
 * many scopes open as it found, which threads that take turns would upset; so scopes are opened in the second.
 */
__attribute__((visibility("default"))) napi_value napi_register_module_v1(napi_env env, napi_value exports) {
    if (held != NULL) {
        held->interpreter->scope_env = env;
        return exports;
    }
    PyInterpreterState *interpreter = new_interpreter(env, exports);
    if (interpreter == NULL) return exports;
    export_function(env, exports, "call", call);
    export_function(env, exports, "watch", watch);
    export_function(env, exports, "watched", watched);
    export_function(env, exports, "memoryAt", memory_at);
    export_function(env, exports, "addressOf", address_of);
    const struct {
        const char *name;
        const void *address;
    } addresses[] = {
        {"interpreter", interpreter}, {"nextWord", next_word}, {"nextReal", next_real}, {"thunks", thunks},
        {"findSymbol", find_symbol}, {"openLibrary", open_library}, {"libraryError", dlerror}, {"giveWay", give_way},
        {"threadStateFor", thread_state_for}, {"calloc", calloc}, {"free", free}, {"allocateObject", PyObject_Malloc},
        {"destroy", _Py_Dealloc}, {"disposeHandle", dispose_handle}, {"endJob", end_job}, {"memoryInUse", memory_in_use},
        {"trackedAfter", tracked_after}, {"listReferents", list_referents}, {"runFinalizer", run_finalizer},
        {"smallInts", small_ints}, {"emptyTuple", &empty_tuple}, {"reserveItems", reserve_items}, {"dropItems", drop_items},
        {"callFunction", call_function}, {"callMethodDescriptor", call_method_descriptor}, {"doNothing", do_nothing},
        {"plainDealloc", plain_dealloc}, {"subtypeDealloc", subtype_dealloc}, {"typeDealloc", type_dealloc},
        {"moduleDealloc", module_dealloc}, {"capsuleDealloc", capsule_dealloc}, {"unicodeDealloc", unicode_dealloc},
        {"tupleDealloc", tuple_dealloc}, {"listDealloc", list_dealloc}, {"moduleTraverse", module_traverse},
        {"moduleClear", module_clear}, {"viewDealloc", view_dealloc},
        {"appendedModule", appended_module}, {"answerProgram", answer_program}, {"memoryViewDealloc", memory_view_dealloc},
    };
    for (size_t i = 0; i < sizeof addresses / sizeof *addresses; i++)
        napi_set_named_property(env, exports, addresses[i].name, number(env, addresses[i].address));
    return exports;
}
