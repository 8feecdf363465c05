/* An mpz offers no buffer, and its to_bytes goes byte by byte. But gmpy2's C API (gmpy2.h)
 * lays out an mpz and an xmpz as the object's header followed by GMP's mpz_t. If a sample
 * shows another layout, the kernel does not load, and gmpy2 does the arithmetic.
 */
#include "bridge.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    int allocated, signed_size;
    limb *limbs;
} GmpInteger;

typedef struct {
    PyObject_HEAD
    GmpInteger z;
} Mpz;

static PyObject *mpz_type, *xmpz_type;
static bool gmp_uses_our_allocator;

static GmpInteger *inside(PyObject *number) { return &((Mpz *)number)->z; }

static PyObject *new_mpz(PyObject *x) { return PyObject_CallFunctionObjArgs(mpz_type, x, NULL); }

static bool is_laid_out_as_expected(PyObject *type) {
    PyObject *sample = PyObject_CallFunction(type, "si", "-700000000000000050000000000000003", 16);
    if (!sample) return false;
    PyObject *size = PyObject_GetAttrString(type, "__basicsize__");
    GmpInteger *z = inside(sample);
    bool expected = (PyObject *)Py_TYPE(sample) == type && size &&
                    PyLong_AsSsize_t(size) >= (Py_ssize_t)sizeof(Mpz) && z->signed_size == -3 &&
                    z->allocated >= 3 && z->limbs[0] == 3 && z->limbs[1] == 5 && z->limbs[2] == 7;
    Py_XDECREF(size);
    Py_DECREF(sample);
    return expected;
}

static bool gives_blanks(void) {
    enum { LIMBS = 1000 };
    Integers blank = {0};
    bool gives = integers_reserve(&blank, 1) && integers_blank(&blank, LIMBS) &&
                 inside(blank.owners[0])->allocated >= LIMBS;
    integers_release(&blank);
    return gives;
}

bool bridge_open(void) {
    PyObject *gmpy2 = PyImport_ImportModule("gmpy2");
    mpz_type = gmpy2 ? PyObject_GetAttrString(gmpy2, "mpz") : NULL;
    xmpz_type = mpz_type ? PyObject_GetAttrString(gmpy2, "xmpz") : NULL;
    Py_XDECREF(gmpy2);
    if (xmpz_type && is_laid_out_as_expected(mpz_type) && is_laid_out_as_expected(xmpz_type) &&
        gives_blanks())
        return true;
    if (!PyErr_Occurred() || PyErr_ExceptionMatches(PyExc_Exception))
        PyErr_SetString(PyExc_ImportError, "gmpy2's integers are not as the kernel expects");
    return false;
}

bool integers_reserve(Integers *integers, size_t capacity) {
    integers->owners = PyMem_Calloc(capacity, sizeof(PyObject *));
    integers->values = PyMem_Calloc(capacity, sizeof(Integer));
    return (integers->owners && integers->values) || PyErr_NoMemory();
}

static void append(Integers *integers, PyObject *owner, size_t size, bool negative) {
    integers->owners[integers->count] = owner;
    integers->values[integers->count++] = (Integer){inside(owner)->limbs, size, negative};
}

bool integers_borrow(Integers *integers, PyObject *number) {
    const bool is_mpz = (PyObject *)Py_TYPE(number) == mpz_type;
    PyObject *owner = is_mpz ? Py_NewRef(number) : new_mpz(number);
    if (!owner) return false;
    int size = inside(owner)->signed_size;
    append(integers, owner, (size_t)abs(size), size < 0);
    return true;
}

/* Only an xmpz lets GMP allocate limbs on request. They then go to an mpz that nobody has
 * seen or hashed, as by mpz_swap. */
bool integers_blank(Integers *integers, size_t size) {
    /* GMP would not return from a failure, so the memory is tried first. */
    Integer trial;
    if (!integer_allocate(&trial, size)) return PyErr_NoMemory();
    if (gmp_uses_our_allocator) integer_free(&trial);
    else free(trial.limbs); /* ours might keep the block from GMP's malloc */
    PyObject *donor = PyObject_CallNoArgs(xmpz_type);
    PyObject *owner = donor ? new_mpz(donor) : NULL;
    PyObject *address =
        owner ? PyObject_CallMethod(donor, "limbs_write", "n", (Py_ssize_t)most(size, 1)) : NULL;
    if (address) {
        GmpInteger own = *inside(owner);
        *inside(owner) = *inside(donor);
        *inside(donor) = own;
        append(integers, Py_NewRef(owner), size, false);
        Py_DECREF(address);
    }
    Py_XDECREF(owner);
    Py_XDECREF(donor);
    return address != NULL;
}

PyObject *integers_finish(Integers *integers) {
    PyObject *list = PyList_New((Py_ssize_t)integers->count);
    for (size_t i = 0; list && i < integers->count; i++) {
        int size = (int)integers->values[i].size;
        inside(integers->owners[i])->signed_size = integers->values[i].negative ? -size : size;
        PyList_SetItem(list, i, Py_NewRef(integers->owners[i]));
    }
    return list;
}

void integers_release(Integers *integers) {
    for (size_t i = 0; i < integers->count; i++) Py_DECREF(integers->owners[i]);
    PyMem_Free(integers->owners);
    PyMem_Free(integers->values);
}

static char last_words[200];
static int exit_code;

static void *reallocate_or_exit(void *memory, size_t Py_UNUSED(old_size), size_t size) {
    if (!(memory = reallocate(memory, size))) exit_saying(last_words, exit_code);
    return memory;
}

static void *allocate_or_exit(size_t size) { return reallocate_or_exit(NULL, 0, size); }

void exit_without_memory(const char *library, const char *message, int code) {
    typedef void Setter(void *(*)(size_t), void *(*)(void *, size_t, size_t),
                        void (*)(void *, size_t));
    Setter *set = (Setter *)gmp_function(library, "__gmp_set_memory_functions");
    snprintf(last_words, sizeof last_words, "%s", message);
    exit_code = code;
    if (!set) return;
    set(allocate_or_exit, reallocate_or_exit, deallocate);
    gmp_uses_our_allocator = true;
}
