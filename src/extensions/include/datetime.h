/* The datetime module, for C. Its objects have CPython 3.15's layouts, where numbers of several bytes are big-endian. */
#ifndef DATETIME_H
#define DATETIME_H

#include "Python.h"

typedef struct { PyObject_HEAD Py_hash_t hashcode; int days, seconds, microseconds; } PyDateTime_Delta;
typedef struct { PyObject_HEAD Py_hash_t hashcode; char hastzinfo; unsigned char data[4]; } PyDateTime_Date;
typedef struct { PyObject_HEAD Py_hash_t hashcode; char hastzinfo; unsigned char data[6], fold; PyObject *tzinfo; } PyDateTime_Time;
typedef struct { PyObject_HEAD Py_hash_t hashcode; char hastzinfo; unsigned char data[10], fold; PyObject *tzinfo; } PyDateTime_DateTime;

typedef struct {
    PyTypeObject *DateType, *DateTimeType, *TimeType, *DeltaType, *TZInfoType;
    PyObject *TimeZone_UTC;
    PyObject *(*Date_FromDate)(int, int, int, PyTypeObject *);
    PyObject *(*DateTime_FromDateAndTime)(int, int, int, int, int, int, int, PyObject *, PyTypeObject *);
    PyObject *(*Time_FromTime)(int, int, int, int, PyObject *, PyTypeObject *);
    PyObject *(*Delta_FromDelta)(int, int, int, int, PyTypeObject *);
    binaryfunc TimeZone_FromTimeZone;
    ternaryfunc DateTime_FromTimestamp;
    binaryfunc Date_FromTimestamp;
    PyObject *(*DateTime_FromDateAndTimeAndFold)(int, int, int, int, int, int, int, PyObject *, int, PyTypeObject *);
    PyObject *(*Time_FromTimeAndFold)(int, int, int, int, PyObject *, int, PyTypeObject *);
} PyDateTime_CAPI;

static PyDateTime_CAPI *PyDateTimeAPI __attribute__((unused));
#define PyDateTime_CAPSULE_NAME "datetime.datetime_CAPI"
#define PyDateTime_IMPORT (PyDateTimeAPI = (PyDateTime_CAPI *)PyCapsule_Import(PyDateTime_CAPSULE_NAME, 0))
#define PyDateTime_TimeZone_UTC (PyDateTimeAPI->TimeZone_UTC)

#define PyDate_Check(object) PyObject_TypeCheck(object, PyDateTimeAPI->DateType)
#define PyDateTime_Check(object) PyObject_TypeCheck(object, PyDateTimeAPI->DateTimeType)
#define PyTime_Check(object) PyObject_TypeCheck(object, PyDateTimeAPI->TimeType)
#define PyDelta_Check(object) PyObject_TypeCheck(object, PyDateTimeAPI->DeltaType)
#define PyTZInfo_Check(object) PyObject_TypeCheck(object, PyDateTimeAPI->TZInfoType)

#define PyDate_FromDate(...) PyDateTimeAPI->Date_FromDate(__VA_ARGS__, PyDateTimeAPI->DateType)
#define PyDateTime_FromDateAndTime(...) PyDateTimeAPI->DateTime_FromDateAndTime(__VA_ARGS__, Py_None, PyDateTimeAPI->DateTimeType)
#define PyTime_FromTime(...) PyDateTimeAPI->Time_FromTime(__VA_ARGS__, Py_None, PyDateTimeAPI->TimeType)
#define PyDelta_FromDSU(...) PyDateTimeAPI->Delta_FromDelta(__VA_ARGS__, 1, PyDateTimeAPI->DeltaType)
#define PyTimeZone_FromOffset(offset) PyDateTimeAPI->TimeZone_FromTimeZone(offset, NULL)

static inline int _Py_DateField(const void *object, int first, int count) {
    const unsigned char *data = (const unsigned char *)object + offsetof(PyDateTime_Date, data) + first;
    int value = 0;
    while (count-- > 0) value = value << 8 | *data++;
    return value;
}

#define _Py_TimeZoneOf(T, object) (((T *)(object))->hastzinfo ? ((T *)(object))->tzinfo : Py_None)
#define PyDateTime_GET_YEAR(object) _Py_DateField(object, 0, 2)
#define PyDateTime_GET_MONTH(object) _Py_DateField(object, 2, 1)
#define PyDateTime_GET_DAY(object) _Py_DateField(object, 3, 1)
#define PyDateTime_DATE_GET_HOUR(object) _Py_DateField(object, 4, 1)
#define PyDateTime_DATE_GET_MINUTE(object) _Py_DateField(object, 5, 1)
#define PyDateTime_DATE_GET_SECOND(object) _Py_DateField(object, 6, 1)
#define PyDateTime_DATE_GET_MICROSECOND(object) _Py_DateField(object, 7, 3)
#define PyDateTime_DATE_GET_FOLD(object) _Py_DateField(object, 10, 1)
#define PyDateTime_DATE_GET_TZINFO(object) _Py_TimeZoneOf(PyDateTime_DateTime, object)
#define PyDateTime_TIME_GET_HOUR(object) _Py_DateField(object, 0, 1)
#define PyDateTime_TIME_GET_MINUTE(object) _Py_DateField(object, 1, 1)
#define PyDateTime_TIME_GET_SECOND(object) _Py_DateField(object, 2, 1)
#define PyDateTime_TIME_GET_MICROSECOND(object) _Py_DateField(object, 3, 3)
#define PyDateTime_TIME_GET_FOLD(object) _Py_DateField(object, 6, 1)
#define PyDateTime_TIME_GET_TZINFO(object) _Py_TimeZoneOf(PyDateTime_Time, object)
#define PyDateTime_DELTA_GET_DAYS(object) (((PyDateTime_Delta *)(object))->days)
#define PyDateTime_DELTA_GET_SECONDS(object) (((PyDateTime_Delta *)(object))->seconds)
#define PyDateTime_DELTA_GET_MICROSECONDS(object) (((PyDateTime_Delta *)(object))->microseconds)

#endif
