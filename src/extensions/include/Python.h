/*
 * The Limited API of Python 3.15, as Taipan offers it. Layouts and constants are those of the stable ABI, so what is
 * built with this header loads in CPython too. There is no other API: leaving Py_LIMITED_API undefined adds nothing.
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
#include "taipan_api.h"

/* Declared again, to say that it does not return. */
PyAPI_FUNC(void) _Py_NO_RETURN Py_FatalError(const char *);

#include "taipan_macros.h"

#ifdef __cplusplus
}
#endif
#endif
