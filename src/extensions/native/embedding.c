/*
 * A C program that embeds Taipan. It links against this layer and a shared Node. Starting Python starts Node on a
 * thread of its own, where the command runs lib/_hosted.py; the program's thread then takes the lock, as any guest does.
 */
#include "layer.h"

#include <semaphore.h>

int node_start(int count, char **arguments) __asm__("_ZN4node5StartEiPPc") __attribute__((weak));

#define NODE_STACK (16 * 1024 * 1024)
#define MOST_ARGUMENTS 256
#define MOST_MODULES 256

static enum { NOT_STARTED, RUNNING, FINALIZED } stage;
static pthread_t node_thread;
static sem_t answered;
static int node_status, has_node_ended;
static struct { int count; char *items[MOST_ARGUMENTS + 1]; } command;
static struct { const char *name; _Py_init_function init; } modules[MOST_MODULES];
static size_t module_count;

/* It is always so in the `taipan` command. */
int Py_IsInitialized(void) {
    return stage == RUNNING || (stage == NOT_STARTED && main_interpreter != NULL);
}

int PyImport_AppendInittab(const char *name, _Py_init_function init) {
    if (Py_IsInitialized()) _Py_FatalErrorFunc(__func__, "PyImport_AppendInittab() may not be called after Py_Initialize()");
    if (module_count == MOST_MODULES) return -1;
    modules[module_count].name = name;
    modules[module_count++].init = init;
    return 0;
}

/* For TypeScript: a module's name or its function, or NULL past the last. */
const void *appended_module(size_t index, int wants_function) {
    return index >= module_count ? NULL : wants_function ? (const void *)modules[index].init : modules[index].name;
}

/* For TypeScript: Python has started, or has shut down with this status. */
void answer_program(int status) {
    node_status = status;
    sem_post(&answered);
}

static void await_answer(void) {
    while (sem_wait(&answered) != 0) {}
}

/* Status and configuration */

PyStatus PyStatus_Ok(void) { return (PyStatus){_PyStatus_TYPE_OK, NULL, NULL, 0}; }
PyStatus PyStatus_Error(const char *message) { return (PyStatus){_PyStatus_TYPE_ERROR, NULL, message, 0}; }
PyStatus PyStatus_NoMemory(void) { return PyStatus_Error("memory allocation failed"); }
PyStatus PyStatus_Exit(int code) { return (PyStatus){_PyStatus_TYPE_EXIT, NULL, NULL, code}; }
int PyStatus_IsError(PyStatus status) { return status._type == _PyStatus_TYPE_ERROR; }
int PyStatus_IsExit(PyStatus status) { return status._type == _PyStatus_TYPE_EXIT; }
int PyStatus_Exception(PyStatus status) { return status._type != _PyStatus_TYPE_OK; }

void Py_ExitStatusException(PyStatus status) {
    if (!PyStatus_IsExit(status)) fprintf(stderr, "Fatal Python error: %s\n", status.err_msg);
    exit(PyStatus_IsExit(status) ? status.exitcode : 1);
}

void PyConfig_InitPythonConfig(PyConfig *config) {
    *config = (PyConfig){.use_environment = 1, .install_signal_handlers = 1, .parse_argv = 1, .site_import = 1,
                         .user_site_directory = 1, .write_bytecode = 1, .buffered_stdio = 1};
}

void PyConfig_InitIsolatedConfig(PyConfig *config) {
    *config = (PyConfig){.isolated = 1, .safe_path = 1, .site_import = 1, .write_bytecode = 1, .buffered_stdio = 1};
}

static void clear_list(PyWideStringList *list) {
    while (list->length > 0) free(list->items[--list->length]);
    free(list->items);
    list->items = NULL;
}

void PyConfig_Clear(PyConfig *config) {
    free(config->program_name);
    config->program_name = NULL;
    clear_list(&config->argv), clear_list(&config->xoptions), clear_list(&config->warnoptions);
    clear_list(&config->module_search_paths);
}

PyStatus PyWideStringList_Append(PyWideStringList *list, const wchar_t *item) {
    wchar_t **items = realloc(list->items, (list->length + 1) * sizeof *items);
    if (items == NULL || ((list->items = items)[list->length] = wcsdup(item)) == NULL) return PyStatus_NoMemory();
    list->length++;
    return PyStatus_Ok();
}

PyStatus PyConfig_SetString(PyConfig *config, wchar_t **field, const wchar_t *text) {
    free(*field);
    *field = text == NULL ? NULL : wcsdup(text);
    return text != NULL && *field == NULL ? PyStatus_NoMemory() : PyStatus_Ok();
}

/* Bytes past ASCII become the surrogates that stand for them, and are bytes again on the command line. */
PyStatus PyConfig_SetBytesString(PyConfig *config, wchar_t **field, const char *text) {
    if (text == NULL) return PyConfig_SetString(config, field, NULL);
    wchar_t *wide = calloc(strlen(text) + 1, sizeof *wide);
    if (wide == NULL) return PyStatus_NoMemory();
    for (size_t i = 0; text[i] != 0; i++) wide[i] = (unsigned char)text[i] + (text[i] & 0x80 ? 0xdc00 : 0);
    free(*field);
    *field = wide;
    return PyStatus_Ok();
}

PyStatus PyConfig_SetArgv(PyConfig *config, Py_ssize_t count, wchar_t *const *items) {
    PyStatus status = PyStatus_Ok();
    clear_list(&config->argv);
    for (Py_ssize_t i = 0; i < count && !PyStatus_Exception(status); i++) status = PyWideStringList_Append(&config->argv, items[i]);
    return status;
}

PyStatus PyConfig_SetBytesArgv(PyConfig *config, Py_ssize_t count, char *const *items) {
    PyStatus status = PyStatus_Ok();
    wchar_t *wide = NULL;
    clear_list(&config->argv);
    for (Py_ssize_t i = 0; i < count && !PyStatus_Exception(status); i++)
        if (!PyStatus_Exception(status = PyConfig_SetBytesString(config, &wide, items[i]))) status = PyWideStringList_Append(&config->argv, wide);
    free(wide);
    return status;
}

/* The command line that Node is started with. Its strings must lie one after another, as a process's own do. */

static struct { char text[1 << 17]; size_t used; int is_full; } line;

static void add_byte(unsigned int byte) {
    if (line.used + 1 < sizeof line.text) line.text[line.used++] = (char)byte;
    else line.is_full = 1;
}

static void add_argument(const char *start, const wchar_t *rest) {
    if (command.count < MOST_ARGUMENTS) command.items[command.count++] = line.text + line.used;
    else line.is_full = 1;
    while (*start != 0) add_byte((unsigned char)*start++);
    for (; rest != NULL && *rest != 0; rest++) {
        unsigned int point = (unsigned int)*rest;
        int more = point < 0x80 || (point >= 0xdc80 && point <= 0xdcff) ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
        add_byte(more == 0 ? point & 0xff : (0xff80u >> more & 0xff) | point >> 6 * more);
        while (more-- > 0) add_byte(0x80 | (point >> 6 * more & 0x3f));
    }
    add_byte(0);
}

static void add_each(const char *prefix, const PyWideStringList *list) {
    for (Py_ssize_t i = 0; i < list->length; i++) add_argument(prefix, list->items[i]);
}

static void write_command(const PyConfig *config, const char *node, const char *taipan) {
    const struct { int is_wanted; const char *option; } options[] = {
        {config->isolated > 0, "-I"}, {!config->use_environment, "-E"}, {config->dev_mode > 0, "-Xdev"}, {!config->site_import, "-S"},
        {!config->user_site_directory, "-s"}, {config->safe_path, "-P"}, {config->optimization_level > 0, "-O"},
        {config->optimization_level > 1, "-O"}, {!config->write_bytecode, "-B"}, {!config->buffered_stdio, "-u"},
    };
    add_argument(node, NULL), add_argument("--", NULL), add_argument(taipan, NULL);
    for (size_t i = 0; i < Py_ARRAY_LENGTH(options); i++)
        if (options[i].is_wanted) add_argument(options[i].option, NULL);
    add_each("-X", &config->xoptions), add_each("-W", &config->warnoptions);
    add_argument("-c", NULL), add_argument("__import__('_hosted').serve()", NULL);
    if (config->parse_argv) add_argument("parse=", NULL);
    if (!config->install_signal_handlers) add_argument("signals=", NULL);
    if (config->module_search_paths_set) add_argument("paths=", NULL), add_each("path=", &config->module_search_paths);
    add_each("argument=", &config->argv);
}

/* Starting and ending */

static void *run_node(void *unused) {
    int status = node_start(command.count, command.items);
    has_node_ended = 1;
    answer_program(status);
    return NULL;
}

/* `taipan -m embed_config` put these into the program, with the flags that it gave. */
extern const char taipan_node[] __attribute__((weak)), taipan_command[] __attribute__((weak));

PyStatus Py_InitializeFromConfig(const PyConfig *config) {
    if (Py_IsInitialized()) return PyStatus_Ok();
    if (stage == FINALIZED) return PyStatus_Error("Taipan cannot be initialized again in one process, since Node cannot");
    if (node_start == NULL || taipan_node == NULL) return PyStatus_Error("this program was not linked with the flags of `taipan -m embed_config`");
    write_command(config, taipan_node, taipan_command);
    if (line.is_full) return PyStatus_Error("the configuration is too long");
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, NODE_STACK);
    sem_init(&answered, 0, 0);
    if (pthread_create(&node_thread, &attributes, run_node, NULL) != 0) return PyStatus_Error("cannot start a thread for Node");
    await_answer();
    stage = has_node_ended ? FINALIZED : RUNNING;
    if (has_node_ended) return PyStatus_Error("Taipan could not start");
    /* With no ident, it is taken for the main thread. */
    PyThreadState *main_state = PyThreadState_New(main_interpreter);
    main_state->thread_id = 0;
    PyEval_RestoreThread(main_state);
    return PyStatus_Ok();
}

void Py_InitializeEx(int installs_handlers) {
    PyConfig config;
    PyConfig_InitPythonConfig(&config);
    config.install_signal_handlers = installs_handlers;
    config.parse_argv = 0;
    PyStatus status = Py_InitializeFromConfig(&config);
    if (PyStatus_Exception(status)) Py_ExitStatusException(status);
}

int Py_FinalizeEx(void) {
    if (stage != RUNNING) return 0;
    _Py_EndHosting();
    PyEval_SaveThread();
    await_answer();
    stage = FINALIZED;
    return node_status == 0 ? 0 : -1;
}

/* Interpreters. Each has a thread and a lock of its own. */

PyThreadState *Py_NewInterpreter(void) {
    PyObject *id = _Py_CallHosted("new_interpreter", -1);
    if (id == NULL) return PyErr_Print(), NULL;
    PyInterpreterState *interpreter = find_interpreter(PyLong_AsLong(id));
    Py_DECREF(id);
    PyThreadState *state = PyThreadState_New(interpreter);
    PyThreadState_Swap(state);
    return state;
}

void Py_EndInterpreter(PyThreadState *state) {
    if (state != PyThreadState_GetUnchecked()) _Py_FatalErrorFunc(__func__, "thread is not current");
    if (state->interp == main_interpreter) _Py_FatalErrorFunc(__func__, "cannot end the main interpreter");
    int64_t id = state->interp->id;
    Py_XDECREF(_Py_CallHosted("flush", -1));
    PyThreadState_Clear(state);
    PyThreadState_DeleteCurrent();
    PyThreadState *visitor = PyThreadState_New(main_interpreter);
    PyEval_RestoreThread(visitor);
    PyObject *result = _Py_CallHosted("end_interpreter", id);
    if (result == NULL) PyErr_Print();
    Py_XDECREF(result);
    PyThreadState_DeleteCurrent();
}
