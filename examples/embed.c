/*
 * A C program that embeds Python. It prints the same when it is built against CPython 3.15 and against Taipan:
 *
 *     cc embed.c -o embed $(taipan -m embed_config --cflags --ldflags)
 *     cc embed.c -o embed $(python3.15-config --cflags --ldflags --embed)
 */
#include <Python.h>
#include <pthread.h>

/* A module of the program's own. */

static PyObject *twice(PyObject *module, PyObject *value) {
    return PyNumber_Add(value, value);
}

static PyMethodDef functions[] = {{"twice", twice, METH_O, NULL}, {NULL, NULL, 0, NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "program", .m_methods = functions};

static PyObject *init_program(void) {
    return PyModuleDef_Init(&definition);
}

static void start(int count, char **arguments) {
    PyConfig config;
    PyConfig_InitIsolatedConfig(&config);
    config.buffered_stdio = 0;
    PyConfig_SetBytesArgv(&config, count, arguments);
    PyStatus status = Py_InitializeFromConfig(&config);
    PyConfig_Clear(&config);
    if (PyStatus_Exception(status)) Py_ExitStatusException(status);
}

static void call_python(void) {
    PyRun_SimpleString("import program, sys, threading\n"
                       "print(program.twice('ab'), sys.argv[1:], threading.current_thread().name)");
    PyObject *json = PyImport_ImportModule("json");
    PyObject *text = PyObject_CallMethod(json, "dumps", "({si})", "answer", 42);
    printf("json: %s\n", PyUnicode_AsUTF8(text));
    Py_DECREF(text);
    Py_DECREF(json);
}

/* A hook that sees each frame before it runs. */

static PyObject *announce(PyThreadState *state, struct _PyInterpreterFrame *frame, int throws) {
    PyObject *code = PyUnstable_InterpreterFrame_GetCode(frame);
    PyObject *name = PyObject_GetAttrString(code, "co_name");
    if (PyUnicode_CompareWithASCIIString(name, "factorial") == 0)
        printf("factorial, at line %d and offset %d\n", PyUnstable_InterpreterFrame_GetLine(frame), PyUnstable_InterpreterFrame_GetLasti(frame));
    Py_DECREF(name);
    Py_DECREF(code);
    return _PyEval_EvalFrameDefault(state, frame, throws);
}

static void watch_frames(void) {
    PyInterpreterState *interpreter = PyInterpreterState_Get();
    _PyFrameEvalFunction usual = _PyInterpreterState_GetEvalFrameFunc(interpreter);
    PyRun_SimpleString("\ndef factorial(n):\n    return n * factorial(n - 1) if n else 1\n"
                       "for _ in range(5000): factorial(2)");
    _PyInterpreterState_SetEvalFrameFunc(interpreter, announce);
    PyRun_SimpleString("print(factorial(2))");
    _PyInterpreterState_SetEvalFrameFunc(interpreter, usual);
    PyRun_SimpleString("print(factorial(3))");
}

/* A second interpreter, which a thread of the program's visits. */

static void *visit(void *interpreter) {
    PyThreadState *state = PyThreadState_New(interpreter);
    PyThreadState_Swap(state);
    PyRun_SimpleString("print('a thread finds', place, flush=True)");
    PyThreadState_Clear(state);
    PyThreadState_DeleteCurrent();
    return NULL;
}

static void use_another_interpreter(void) {
    PyThreadState *main_state = PyThreadState_Get();
    PyRun_SimpleString("place = 'the main interpreter'");
    PyThreadState *other = Py_NewInterpreter();
    PyRun_SimpleString("print('place' in globals(), flush=True); place = 'the second interpreter'");
    PyInterpreterState *interpreter = PyThreadState_GetInterpreter(other);
    pthread_t thread;
    Py_BEGIN_ALLOW_THREADS
    pthread_create(&thread, NULL, visit, interpreter);
    pthread_join(thread, NULL);
    Py_END_ALLOW_THREADS
    Py_EndInterpreter(other);
    PyThreadState_Swap(main_state);
    PyRun_SimpleString("print('back in', place)");
}

int main(int count, char **arguments) {
    setvbuf(stdout, NULL, _IONBF, 0);
    PyImport_AppendInittab("program", init_program);
    start(count, arguments);
    call_python();
    watch_frames();
    use_another_interpreter();
    PyRun_SimpleString("import atexit; atexit.register(print, 'at exit')");
    int status = Py_FinalizeEx();
    printf("finalized: %d, initialized: %d\n", status, Py_IsInitialized());
    printf("finalized again: %d\n", Py_FinalizeEx());
    return 0;
}
