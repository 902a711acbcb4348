/* Python.h declares the functions that marshal to and from memory. */
#include "Python.h"
