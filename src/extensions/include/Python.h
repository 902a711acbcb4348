/*
 * Python 3.15's C API, as Taipan offers it. Layouts and constants are CPython's, so what is built with this header loads
 * there too. Without Py_LIMITED_API it adds the structures and macros of taipan_layouts.h.
 */
#ifndef Py_PYTHON_H
#define Py_PYTHON_H

#include "pyconfig.h"
#include "patchlevel.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#include <unistd.h>
#include <wchar.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "taipan_types.h"
#include "taipan_embedding.h"
#include "taipan_api.h"

/* Declared again, to say that it does not return. */
PyAPI_FUNC(void) _Py_NO_RETURN Py_FatalError(const char *);

#include "taipan_macros.h"
#ifndef Py_LIMITED_API
#include "taipan_layouts.h"
#endif

#ifdef __cplusplus
}
#endif
#endif
