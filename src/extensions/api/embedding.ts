/** Starting and ending Python from C. Most of that is in native/embedding.c. */
import { call, importFrom } from "../../objects/protocol/plain.ts";
import { api, inC, inFullApi, inLayer } from "../declare.ts";

export const hosting = { hasEnded: false };

inLayer(
  "int Py_IsInitialized()",
  "void Py_InitializeEx(int)",
  "int Py_FinalizeEx()",
  "int PyImport_AppendInittab(const char *, _Py_init_function)",
  "PyThreadState *Py_NewInterpreter()",
  "void Py_EndInterpreter(PyThreadState *)",
);
inC("void Py_Initialize()", "Py_InitializeEx(1);");
inC("void Py_Finalize()", "Py_FinalizeEx();");
inC("void Py_Exit(int)", "exit(Py_FinalizeEx() < 0 ? 120 : a);");

inFullApi(() => {
  inLayer(
    ...["Ok()", "Error(const char *)", "NoMemory()", "Exit(int)"].map((rest) => `PyStatus PyStatus_${rest}`),
    ...["IsError", "IsExit", "Exception"].map((name) => `int PyStatus_${name}(PyStatus)`),
    ...["InitPythonConfig", "InitIsolatedConfig", "Clear"].map((name) => `void PyConfig_${name}(PyConfig *)`),
    "void Py_ExitStatusException(PyStatus)",
    "PyStatus PyWideStringList_Append(PyWideStringList *, const wchar_t *)",
    "PyStatus PyConfig_SetString(PyConfig *, wchar_t **, const wchar_t *)",
    "PyStatus PyConfig_SetBytesString(PyConfig *, wchar_t **, const char *)",
    "PyStatus PyConfig_SetArgv(PyConfig *, Py_ssize_t, wchar_t *const *)",
    "PyStatus PyConfig_SetBytesArgv(PyConfig *, Py_ssize_t, char *const *)",
    "PyStatus Py_InitializeFromConfig(const PyConfig *)",
  );
  api("void _Py_EndHosting()", () => void (hosting.hasEnded = true));
  api("new _Py_CallHosted(text, int64_t)", (name: string, number: number) =>
    call(importFrom("_hosted", name), [number]),
  );
  inC(
    "int PyRun_SimpleStringFlags(const char *, PyCompilerFlags *)",
    `PyObject *globals = PyModule_GetDict(PyImport_AddModule("__main__"));
    PyObject *result = globals == NULL ? NULL : PyRun_StringFlags(a, Py_file_input, globals, globals, b);
    if (result != NULL) return Py_DECREF(result), 0;
    if (!PyErr_ExceptionMatches(PyExc_SystemExit)) return PyErr_Print(), -1;
    PyObject *code = PyObject_GetAttrString(PyErr_GetRaisedException(), "code");
    if (code != NULL && code != Py_None && !PyLong_Check(code)) PySys_FormatStderr("%S\\n", code);
    Py_Exit(code == Py_None ? 0 : code != NULL && PyLong_Check(code) ? PyLong_AsInt(code) : 1);
    return -1;`,
  );
  inC("int PyRun_SimpleString(const char *)", "return PyRun_SimpleStringFlags(a, NULL);");
});
