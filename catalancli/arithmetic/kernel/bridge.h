/* gmpy2's integers as the kernel's, without a copy and without linking GMP. Needs the GIL. */
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "kernel.h"

/* Later headers take None for immortal, which it is not in Python 3.11. */
#undef Py_RETURN_NONE
#define Py_RETURN_NONE return Py_NewRef(Py_None)

/* The `owners` are the mpz objects whose limbs the `values` point to. */
typedef struct {
    PyObject **owners;
    Integer *values;
    size_t count;
} Integers;

/* These return false, or NULL, with a Python exception set. */

bool bridge_open(void);
bool integers_reserve(Integers *integers, size_t capacity);
/* Appends a Python integer, for reading only. */
bool integers_borrow(Integers *integers, PyObject *number);
/* Appends a new mpz with `size` limbs to be written. */
bool integers_blank(Integers *integers, size_t size);
/* The list of the blanks, once their values have been written and trimmed. */
PyObject *integers_finish(Integers *integers);
void integers_release(Integers *integers);
/* GMP aborts when malloc fails. Make the one that this library uses exit with a message. */
void exit_without_memory(const char *library, const char *message, int code);
