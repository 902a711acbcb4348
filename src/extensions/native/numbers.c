/* Making ints, and the hashes of numbers. */
#include "layer.h"

#define HASH_BITS 61
#define HASH_MODULUS ((1UL << HASH_BITS) - 1)

PyLongObject small_ints[LAST_SMALL_INT - FIRST_SMALL_INT + 1];

static void fill_int(PyLongObject *object, unsigned long magnitude, int is_negative) {
    digit *digits = (digit *)((char *)object + offsetof(PyLongObject, long_value.ob_digit));
    uintptr_t count = 0;
    for (digits[0] = 0; magnitude != 0; magnitude >>= PyLong_SHIFT) digits[count++] = magnitude & PyLong_MASK;
    object->long_value.lv_tag = count << 3 | (count == 0 ? 1 : is_negative ? 2 : 0);
}

static void fill_constant(PyLongObject *object, PyTypeObject *type, long value) {
    object->ob_base = (PyObject){_Py_IMMORTAL_COUNT, type};
    fill_int(object, (unsigned long)labs(value), value < 0);
}

void make_small_ints(void) {
    for (long value = FIRST_SMALL_INT; value <= LAST_SMALL_INT; value++)
        fill_constant(&small_ints[value - FIRST_SMALL_INT], &PyLong_Type, value);
    fill_constant(&_Py_FalseStruct, &PyBool_Type, 0);
    fill_constant(&_Py_TrueStruct, &PyBool_Type, 1);
}

PyObject *new_int(unsigned long magnitude, int is_negative) {
    if (magnitude <= (unsigned long)(is_negative ? -FIRST_SMALL_INT : LAST_SMALL_INT))
        return &small_ints[(is_negative ? -(long)magnitude : (long)magnitude) - FIRST_SMALL_INT].ob_base;
    PyObject *object = new_object(&PyLong_Type, sizeof(PyLongObject) + sizeof(digit));
    if (object != NULL) fill_int((PyLongObject *)object, magnitude, is_negative);
    return object;
}

static Py_hash_t signed_hash(unsigned long residue, int is_negative) {
    Py_hash_t hash = is_negative ? -(Py_hash_t)residue : (Py_hash_t)residue;
    return hash == -1 ? -2 : hash;
}

Py_hash_t hash_int(long value) {
    return signed_hash((value < 0 ? -(unsigned long)value : (unsigned long)value) % HASH_MODULUS, value < 0);
}

Py_hash_t Py_HashPointer(const void *pointer) {
    Py_hash_t hash = (Py_hash_t)((uintptr_t)pointer >> 4 | (uintptr_t)pointer << 60);
    return hash == -1 ? -2 : hash;
}

/* A finite number is m * 2**e for an integer m, and modulo 2**61 - 1 a power of two is a rotation. */
Py_hash_t _Py_HashDouble(PyObject *owner, double x) {
    if (isnan(x)) return Py_HashPointer(owner);
    if (isinf(x)) return x > 0 ? 314159 : -314159;
    int exponent;
    unsigned long mantissa = (unsigned long)ldexp(frexp(fabs(x), &exponent), DBL_MANT_DIG);
    int turn = ((exponent - DBL_MANT_DIG) % HASH_BITS + HASH_BITS) % HASH_BITS;
    return signed_hash((mantissa << turn & HASH_MODULUS) | mantissa >> (HASH_BITS - turn), x < 0);
}
