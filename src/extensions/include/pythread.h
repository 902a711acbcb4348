/* Python.h has all that this header once had. */
#include "Python.h"
