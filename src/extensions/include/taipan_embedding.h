/* Part of Python.h: configuring an interpreter that a C program embeds, and frame evaluation. */

typedef struct {
    enum { _PyStatus_TYPE_OK, _PyStatus_TYPE_ERROR, _PyStatus_TYPE_EXIT } _type;
    const char *func, *err_msg;
    int exitcode;
} PyStatus;

typedef struct { Py_ssize_t length; wchar_t **items; } PyWideStringList;

/* The settings that Taipan acts on. A program that embeds it is compiled against this header, so the layout is its own. */
typedef struct PyConfig {
    int isolated, use_environment, dev_mode, install_signal_handlers, parse_argv, site_import, user_site_directory, safe_path;
    int optimization_level, write_bytecode, buffered_stdio, module_search_paths_set;
    wchar_t *program_name;
    PyWideStringList argv, xoptions, warnoptions, module_search_paths;
} PyConfig;

typedef struct _PyInterpreterFrame _PyInterpreterFrame;
typedef PyObject *(*_PyFrameEvalFunction)(PyThreadState *, _PyInterpreterFrame *, int);
typedef PyObject *(*_Py_init_function)(void);
