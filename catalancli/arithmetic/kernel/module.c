/* The Python module: it checks the arguments, and releases the GIL for the work.
 *
 * An integer crosses as (negative, buffer of limbs). _native.pyi describes the functions.
 */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <fenv.h>

#include "kernel.h"

/* The tables of roots reach this far, and doubles hold these indices with room to spare. */
#define MAX_RESULT_LIMBS (((size_t)1 << 31) - 2)
#define MAX_INDEX ((int64_t)1 << 45)

static const Variant *supported[2];
static size_t supported_count;

static void detect_variants(void) {
    supported_count = 0;
#if defined(__x86_64__)
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
        !__builtin_cpu_supports("bmi2"))
        return;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        supported[supported_count++] = &avx512_variant;
    supported[supported_count++] = &avx2_variant;
#elif defined(__AARCH64EL__)
    supported[supported_count++] = &neon_variant;
#endif
}

static bool require(bool condition, const char *message) {
    if (!condition) PyErr_SetString(PyExc_ValueError, message);
    return condition;
}

/* The converters of PyArg_ParseTuple. */

static int to_variant(PyObject *name, const Variant **variant) {
    if (!require(fegetround() == FE_TONEAREST, "the processor is not rounding to nearest")) return 0;
    for (size_t i = 0; i < supported_count && PyUnicode_Check(name); i++)
        if (!PyUnicode_CompareWithASCIIString(name, supported[i]->name)) {
            *variant = supported[i];
            return 1;
        }
    return require(false, "no such variant runs on this processor");
}

typedef struct {
    Integer *values;
    Py_buffer *buffers;
    size_t count;
    bool writable;
} Integers;

static void release(Integers *integers) {
    for (size_t i = 0; i < integers->count; i++) PyBuffer_Release(&integers->buffers[i]);
    PyMem_Free(integers->buffers);
    PyMem_Free(integers->values);
}

static bool holds(const Py_buffer *buffer, size_t item_size, size_t alignment) {
    return require((size_t)buffer->len % item_size == 0 &&
                       (!buffer->len || (uintptr_t)buffer->buf % alignment == 0),
                   "a buffer does not hold whole, aligned items");
}

static int to_integer_list(PyObject *tuple, Integers *integers) {
    if (!require(PyTuple_Check(tuple), "expected a tuple of integers")) return 0;
    size_t count = (size_t)PyTuple_GET_SIZE(tuple);
    integers->values = PyMem_Calloc(count, sizeof(Integer));
    integers->buffers = PyMem_Calloc(count, sizeof(Py_buffer));
    if (!integers->values || !integers->buffers) return PyErr_NoMemory(), 0;
    for (size_t i = 0; i < count; i++) {
        Py_buffer *buffer = &integers->buffers[i];
        int negative;
        if (!PyArg_Parse(PyTuple_GET_ITEM(tuple, i), integers->writable ? "(pw*)" : "(py*)",
                         &negative, buffer))
            return 0;
        integers->count++;
        if (!holds(buffer, sizeof(limb), sizeof(limb))) return 0;
        integers->values[i] = (Integer){buffer->buf, (size_t)buffer->len / sizeof(limb), negative};
    }
    return 1;
}

static bool valid_sums(const Sums *sums, size_t pair_count, const Integers *results) {
    bool valid = sums->operand_count && sums->operand_count <= MAX_OPERANDS &&
                 sums->result_count && sums->result_count == results->count;
    for (size_t i = 0; valid && i < sums->operand_count; i++)
        valid = sums->operands[i].size <= MAX_RESULT_LIMBS;
    for (size_t i = 0; valid && i < pair_count; i++)
        valid = most(sums->pairs[i].left, sums->pairs[i].right) < sums->operand_count;
    for (size_t i = 0; valid && i < sums->result_count; i++)
        valid = sums->ends[i] > (i ? sums->ends[i - 1] : 0) && sums->ends[i] <= pair_count &&
                results->values[i].size == result_size(sums, i) &&
                results->values[i].size <= MAX_RESULT_LIMBS;
    return require(valid, "the sums do not fit their operands and results");
}

static PyObject *tuple_of(const Integer *integers, size_t count, bool with_limbs) {
    PyObject *tuple = PyTuple_New((Py_ssize_t)count);
    for (size_t i = 0; tuple && i < count; i++) {
        const Integer *x = &integers[i];
        Py_ssize_t size = (Py_ssize_t)x->size;
        PyObject *item = with_limbs ? Py_BuildValue("(Ny#)", PyBool_FromLong(x->negative),
                                                    (const char *)x->limbs, size * 8)
                                    : PyLong_FromSsize_t(x->negative ? -size : size);
        if (item) PyTuple_SET_ITEM(tuple, i, item);
        else Py_CLEAR(tuple);
    }
    return tuple;
}

static PyObject *py_sums_of_products(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const Variant *variant;
    Integers operands = {0}, results = {.writable = true};
    Py_buffer pairs, ends;
    int threads;
    PyObject *answer = NULL;
    if (PyArg_ParseTuple(arguments, "O&O&y*y*O&i", to_variant, &variant, to_integer_list, &operands,
                         &pairs, &ends, to_integer_list, &results, &threads)) {
        Sums sums = {operands.values, pairs.buf, ends.buf, operands.count, (size_t)ends.len / 4};
        if (holds(&pairs, sizeof(Pair), 4) && holds(&ends, 4, 4) &&
            valid_sums(&sums, (size_t)pairs.len / sizeof(Pair), &results)) {
            PyThreadState *state = PyEval_SaveThread();
            bool done = sums_of_products(variant, &sums, results.values, threads);
            PyEval_RestoreThread(state);
            answer = done ? tuple_of(results.values, results.count, false) : PyErr_NoMemory();
        }
        PyBuffer_Release(&pairs);
        PyBuffer_Release(&ends);
    }
    release(&operands);
    release(&results);
    return answer;
}

static bool within(int64_t x, int64_t low, int64_t high) { return low <= x && x <= high; }

static bool valid_terms(const Terms *terms, size_t weight_count, size_t matrix_entries) {
    size_t order = terms->order;
    bool valid = within(terms->start, 0, MAX_INDEX) &&
                 within(terms->stop, terms->start + 1, MAX_INDEX) &&
                 within((int64_t)terms->piece_terms, 1, MAX_PIECE_TERMS) &&
                 within((int64_t)order, 1, MAX_ORDER);
    const Polynomial *polynomials[] = {&terms->p, &terms->q, &terms->r};
    for (int i = 0; i < 3; i++) valid &= within((int64_t)polynomials[i]->count, 1, MAX_DEGREE + 1);
    if (valid && order > 1)
        valid = weight_count == terms->piece_terms * order &&
                piece_count(terms) <= (size_t)1 << least(matrix_entries / (order * order), 62);
    for (size_t i = 0; i < terms->divisor_count; i++) {
        const Divisor *row = &terms->divisors[i];
        valid &= within(row->prime, 2, 0xffff) && within(row->modulus, 1, 0xffffff) &&
                 within(row->root, 0, 0xffffff) && within(row->in_q, 0, MAX_PIECE_BITS) &&
                 within(row->in_r, 0, MAX_PIECE_BITS);
    }
    return require(valid, "the terms are outside the kernel's limits");
}

static PyObject *split_terms(const Variant *variant, const Terms *terms) {
    Block block = {0};
    PyThreadState *state = PyEval_SaveThread();
    Status status = split(variant, terms, &block);
    PyEval_RestoreThread(state);
    PyObject *answer = NULL;
    if (status == OUT_OF_MEMORY) PyErr_NoMemory();
    else if (require(status == DONE, "a piece has too many bits"))
        answer = tuple_of(block.parts, terms->order + 2, true);
    block_free(&block);
    return answer;
}

static PyObject *py_split(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const Variant *variant;
    Integers p = {0}, q = {0}, r = {0}, weights = {0}, matrices = {0};
    long long start, stop;
    Py_ssize_t piece_terms, order;
    Py_buffer divisors;
    PyObject *answer = NULL;
    if (PyArg_ParseTuple(arguments, "O&(O&O&O&)LLny*nO&O&", to_variant, &variant, to_integer_list,
                         &p, to_integer_list, &q, to_integer_list, &r, &start, &stop, &piece_terms,
                         &divisors, &order, to_integer_list, &weights, to_integer_list, &matrices)) {
        Terms terms = {
            .p = {p.values, p.count}, .q = {q.values, q.count}, .r = {r.values, r.count},
            .start = start, .stop = stop, .piece_terms = (size_t)piece_terms,
            .divisors = divisors.buf, .divisor_count = (size_t)divisors.len / sizeof(Divisor),
            .order = (size_t)order, .weights = weights.values, .matrices = matrices.values};
        if (holds(&divisors, sizeof(Divisor), 8) &&
            valid_terms(&terms, weights.count, matrices.count))
            answer = split_terms(variant, &terms);
        PyBuffer_Release(&divisors);
    }
    Integers *lists[] = {&p, &q, &r, &weights, &matrices};
    for (int i = 0; i < 5; i++) release(lists[i]);
    return answer;
}

static PyObject *py_variants(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments)) {
    PyObject *lanes = PyDict_New();
    for (size_t i = 0; lanes && i < supported_count; i++) {
        PyObject *count = PyLong_FromSize_t(supported[i]->lanes);
        if (!count || PyDict_SetItemString(lanes, supported[i]->name, count)) Py_CLEAR(lanes);
        Py_XDECREF(count);
    }
    return lanes;
}

static PyObject *py_release_memory(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments)) {
    workspace_release_all();
    Py_RETURN_NONE;
}

static PyMethodDef functions[] = {
    {"variants", py_variants, METH_NOARGS, NULL},
    {"sums_of_products", py_sums_of_products, METH_VARARGS, NULL},
    {"split", py_split, METH_VARARGS, NULL},
    {"release_memory", py_release_memory, METH_NOARGS, NULL},
    {0},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_native", .m_methods = functions};

PyMODINIT_FUNC PyInit__native(void) {
    detect_variants();
    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddIntMacro(module, MAX_OPERANDS) ||
                   PyModule_AddIntMacro(module, MAX_ORDER) ||
                   PyModule_AddIntMacro(module, MAX_DEGREE) ||
                   PyModule_AddIntMacro(module, MAX_PIECE_TERMS) ||
                   PyModule_AddIntMacro(module, MAX_PIECE_BITS)))
        Py_CLEAR(module);
    return module;
}
