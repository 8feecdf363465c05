/* The Python module: it checks the arguments, and releases the GIL for the work.
 *
 * _native.pyi describes the functions.
 */
#include "bridge.h"

#include <fenv.h>
#include <stdlib.h>
#ifdef __x86_64__
#include <cpuid.h>
#endif

/* The tables of roots reach this far, and doubles hold these indices with room to spare. */
#define MAX_RESULT_LIMBS (((size_t)1 << 31) - 2)
#define MAX_INDEX ((int64_t)1 << 45)
enum { MOST_LIMBS_UNDER_THE_GIL = 1 << 14 }; /* a shorter copy is quicker than taking it back */

static const Variant *supported[2];
static size_t supported_count;

#define has_all(bits, wanted) (((bits) & (wanted)) == (wanted))

static void detect_variants(void) {
    supported_count = 0;
#if defined(__x86_64__)
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA) ||
        !__get_cpuid_count(7, 0, &a, &b, &c, &d))
        return;
    /* The system must save the wide registers, too. */
    __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!has_all(b, bit_AVX2 | bit_BMI2) || !has_all(saved, 0x06)) return;
    if (has_all(b, bit_AVX512F | bit_AVX512DQ) && has_all(saved, 0xe0))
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

/* The proofs need rounding to nearest, whatever the caller has set, and by whichever register. */
typedef struct {
    PyThreadState *python;
    fenv_t floats;
} Caller;

static void begin_work(Caller *caller) {
    caller->python = PyEval_SaveThread();
    fegetenv(&caller->floats);
    use_default_floats();
}

static void end_work(const Caller *caller) {
    fesetenv(&caller->floats);
    PyEval_RestoreThread(caller->python);
}

static int to_variant(PyObject *name, const Variant **variant) {
    for (size_t i = 0; i < supported_count && PyUnicode_Check(name); i++)
        if (!PyUnicode_CompareWithASCIIString(name, supported[i]->name)) {
            *variant = supported[i];
            return 1;
        }
    return require(false, "no such variant runs on this processor");
}

static const char TEAM[] = "team";

static int to_team(PyObject *capsule, Team **team) {
    *team = capsule == Py_None ? NULL : PyCapsule_GetPointer(capsule, TEAM);
    return *team || capsule == Py_None;
}

static int to_integers(PyObject *sequence, Integers *integers) {
    PyObject *tuple = PySequence_Tuple(sequence);
    bool done = tuple && integers_reserve(integers, (size_t)PyTuple_Size(tuple));
    for (Py_ssize_t i = 0; done && i < PyTuple_Size(tuple); i++)
        done = integers_borrow(integers, PyTuple_GetItem(tuple, i));
    Py_XDECREF(tuple);
    return done;
}

/* The arguments of sums_of_products. Only the operands in use get a slot in the transform,
 * and one that is listed twice gets only one. */
typedef struct {
    Integers listed;
    Integer operands[MAX_OPERANDS];
    Pair *pairs;
    uint32_t *ends;
    Sums sums;
} SumsArguments;

static bool find_slot(SumsArguments *call, Py_ssize_t position, uint32_t *slot) {
    if (!require((size_t)position < call->listed.count, "no such operand")) return false;
    Integer x = call->listed.values[position];
    size_t *count = &call->sums.operand_count;
    for (*slot = 0; *slot < *count; ++*slot)
        if (call->operands[*slot].limbs == x.limbs && call->operands[*slot].size == x.size)
            return true;
    if (!require(*count < MAX_OPERANDS, "too many operands")) return false;
    call->operands[(*count)++] = x;
    return true;
}

static bool read_sums(SumsArguments *call, PyObject *lists) {
    size_t count = (size_t)PyList_Size(lists), total = 0;
    for (size_t i = 0; i < count; i++) {
        PyObject *list = PyList_GetItem(lists, i);
        if (!require(PyList_Check(list) && PyList_Size(list), "a sum is a list of pairs"))
            return false;
        total += (size_t)PyList_Size(list);
    }
    if (!require(count && total <= UINT32_MAX, "no sums, or too many")) return false;
    Pair *pair = call->pairs = PyMem_Calloc(total, sizeof(Pair));
    call->ends = PyMem_Calloc(count, sizeof(uint32_t));
    if (!call->pairs || !call->ends) return PyErr_NoMemory();
    call->sums = (Sums){call->operands, call->pairs, call->ends, 0, count, 0};

    for (size_t i = 0; i < count; i++) {
        PyObject *list = PyList_GetItem(lists, i);
        for (Py_ssize_t j = 0, left, right; j < PyList_Size(list); j++, pair++)
            if (!PyArg_Parse(PyList_GetItem(list, j), "(nn)", &left, &right) ||
                !find_slot(call, left, &pair->left) || !find_slot(call, right, &pair->right))
                return false;
        call->ends[i] = (uint32_t)(pair - call->pairs);
    }
    return true;
}

static bool set_wrap(Sums *sums, size_t wrap) {
    bool valid = !(wrap & (wrap - 1)) && wrap >> LEAST_SEGMENT_LOG && wrap <= MAX_RESULT_LIMBS;
    for (size_t i = 0; valid && i < sums->operand_count; i++)
        valid = sums->operands[i].size < MAX_WRAPS * wrap;
    sums->wrap = wrap;
    return require(!wrap || valid, "the operands cannot wrap at this length");
}

static PyObject *evaluate_sums(const Variant *variant, const Sums *sums, Team *team) {
    Integers results = {0};
    bool done = integers_reserve(&results, sums->result_count);
    for (size_t i = 0; done && i < sums->result_count; i++) {
        size_t size = result_size(sums, i);
        done = require(size <= MAX_RESULT_LIMBS, "a product is too long") &&
               integers_blank(&results, size);
    }
    if (done) {
        Caller caller;
        begin_work(&caller);
        done = sums_of_products(variant, sums, results.values, team);
        end_work(&caller);
        if (!done) PyErr_NoMemory();
    }
    PyObject *answer = done ? integers_finish(&results) : NULL;
    integers_release(&results);
    return answer;
}

static PyObject *py_sums_of_products(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const Variant *variant;
    SumsArguments call = {0};
    PyObject *lists, *answer = NULL;
    Team *team = NULL;
    Py_ssize_t wrap = 0;
    if (PyArg_ParseTuple(arguments, "O&O&O!|O&n", to_variant, &variant, to_integers, &call.listed,
                         &PyList_Type, &lists, to_team, &team, &wrap) &&
        read_sums(&call, lists) && set_wrap(&call.sums, (size_t)wrap))
        answer = evaluate_sums(variant, &call.sums, team);
    integers_release(&call.listed);
    PyMem_Free(call.pairs);
    PyMem_Free(call.ends);
    return answer;
}

static PyObject *copies_of(const Integer *integers, size_t count) {
    Integers copies = {0};
    bool done = integers_reserve(&copies, count);
    size_t limbs = 0;
    for (size_t i = 0; done && i < count; limbs += integers[i++].size)
        done = integers_blank(&copies, integers[i].size);
    PyThreadState *python = limbs > MOST_LIMBS_UNDER_THE_GIL ? PyEval_SaveThread() : NULL;
    for (size_t i = 0; done && i < count; i++) {
        Integer *copy = &copies.values[i];
        if (copy->size) memcpy(copy->limbs, integers[i].limbs, copy->size * sizeof(limb));
        copy->negative = integers[i].negative;
        integer_trim(copy);
    }
    if (python) PyEval_RestoreThread(python);
    PyObject *answer = done ? integers_finish(&copies) : NULL;
    integers_release(&copies);
    return answer;
}

/* Takes the reference to the list. */
static PyObject *only_item(PyObject *list) {
    PyObject *item = list ? Py_NewRef(PyList_GetItem(list, 0)) : NULL;
    Py_XDECREF(list);
    return item;
}

static bool within(int64_t x, int64_t low, int64_t high) { return low <= x && x <= high; }

/* The buffers are arrays of 64-bit integers. An empty one for `removed` counts nothing. */
static bool set_divisors(Terms *terms, const Py_buffer *divisors, const Py_buffer *removed) {
    terms->divisors = divisors->buf;
    terms->divisor_count = (size_t)divisors->len / sizeof(Divisor);
    terms->removed = removed->len ? removed->buf : NULL;
    bool valid = (!terms->divisor_count || (size_t)terms->divisors % 8 == 0) &&
                 (size_t)terms->removed % 8 == 0 && within(terms->start, 0, MAX_INDEX) &&
                 within(terms->stop, terms->start + 1, MAX_INDEX) &&
                 within((int64_t)terms->piece_terms, 1, MAX_PIECE_TERMS);
    for (size_t i = 0; valid && i < terms->divisor_count; i++) {
        const Divisor *row = &terms->divisors[i];
        valid = within(row->prime, 2, 0xffff) && within(row->modulus, 1, 0xffffff) &&
                within(row->root, 0, 0xffffff) && within(row->in_q, 0, MAX_PIECE_BITS) &&
                within(row->in_r, 0, MAX_PIECE_BITS) &&
                (!terms->removed || row->prime < removed->len / 8);
    }
    return require(valid, "the terms are outside the kernel's limits");
}

static bool valid_terms(const Terms *terms, size_t weight_count, size_t matrix_entries,
                        size_t lanes) {
    size_t order = terms->order;
    bool valid = within((int64_t)order, 1, MAX_ORDER);
    const Polynomial *polynomials[] = {&terms->p, &terms->q, &terms->r};
    for (int i = 0; i < 3; i++) valid &= within((int64_t)polynomials[i]->count, 1, MAX_DEGREE + 1);
    size_t levels = valid ? least(matrix_entries / (order * order), 62) : 0;
    if (valid && order > 1)
        valid = weight_count == terms->piece_terms * order &&
                piece_count(terms) <= (matrix_entries ? (size_t)1 << levels : lanes) &&
                (!matrix_entries || order <= MAX_MERGED_ORDER);
    return require(valid, "the terms are outside the kernel's limits");
}

/* Without matrices, a recurrence leaves the pieces of one vector unmerged. */
static PyObject *split_terms(const Variant *variant, const Terms *terms, bool merges,
                             Team *team) {
    Block blocks[MAX_LANES] = {0};
    Caller caller;
    begin_work(&caller);
    Status status =
        merges ? split(variant, terms, blocks, team) : variant->pieces(terms, terms->start, blocks);
    end_work(&caller);
    size_t count = merges ? 1 : piece_count(terms);
    PyObject *answer = NULL;
    if (status == OUT_OF_MEMORY) PyErr_NoMemory();
    else if (require(status == DONE, "a piece has too many bits")) answer = PyList_New(0);
    for (size_t i = 0; answer && i < count; i++) {
        PyObject *parts = copies_of(blocks[i].parts, terms->order + 2);
        if (!parts || PyList_Append(answer, parts)) Py_CLEAR(answer);
        Py_XDECREF(parts);
    }
    for (size_t i = 0; i < MAX_LANES; i++) block_free(&blocks[i], terms->order);
    return answer;
}

static PyObject *py_split(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const Variant *variant;
    Integers p = {0}, q = {0}, r = {0}, weights = {0}, matrices = {0};
    long long start, stop;
    Py_ssize_t piece_terms, order;
    Py_buffer divisors, removed = {0};
    Team *team = NULL;
    PyObject *answer = NULL;
    if (PyArg_ParseTuple(arguments, "O&(O&O&O&)LLny*nO&O&|O&w*", to_variant, &variant, to_integers,
                         &p, to_integers, &q, to_integers, &r, &start, &stop, &piece_terms,
                         &divisors, &order, to_integers, &weights, to_integers, &matrices,
                         to_team, &team, &removed)) {
        Terms terms = {
            .p = {p.values, p.count}, .q = {q.values, q.count}, .r = {r.values, r.count},
            .start = start, .stop = stop, .piece_terms = (size_t)piece_terms,
            .order = (size_t)order, .weights = weights.values, .matrices = matrices.values};
        if (set_divisors(&terms, &divisors, &removed) &&
            valid_terms(&terms, weights.count, matrices.count, variant->lanes))
            answer = split_terms(variant, &terms, order == 1 || matrices.count, team);
        PyBuffer_Release(&divisors);
        PyBuffer_Release(&removed);
    }
    Integers *lists[] = {&p, &q, &r, &weights, &matrices};
    for (int i = 0; i < 5; i++) integers_release(lists[i]);
    return answer;
}

static PyObject *py_count_removed(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const Variant *variant;
    long long start, stop;
    Py_ssize_t piece_terms;
    Py_buffer divisors, removed;
    if (!PyArg_ParseTuple(arguments, "O&LLny*w*", to_variant, &variant, &start, &stop, &piece_terms,
                          &divisors, &removed))
        return NULL;
    Terms terms = {.start = start, .stop = stop, .piece_terms = (size_t)piece_terms};
    const bool valid = set_divisors(&terms, &divisors, &removed);
    Caller caller;
    begin_work(&caller);
    for (; valid && start < stop; start += (long long)variant->lanes * piece_terms)
        variant->pieces(&terms, start, NULL);
    end_work(&caller);
    PyBuffer_Release(&divisors);
    PyBuffer_Release(&removed);
    return valid ? Py_NewRef(Py_None) : NULL;
}

static PyObject *positive_entries(const int32_t *values, Py_ssize_t count) {
    PyObject *entries = PyDict_New();
    for (Py_ssize_t i = 0; entries && i < count; i++) {
        if (!values[i]) continue;
        PyObject *key = PyLong_FromSsize_t(i), *value = PyLong_FromLong(values[i]);
        if (!key || !value || PyDict_SetItem(entries, key, value)) Py_CLEAR(entries);
        Py_XDECREF(key);
        Py_XDECREF(value);
    }
    return entries;
}

static PyObject *py_sure_exponents(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *pairs;
    Py_ssize_t terms;
    if (!PyArg_ParseTuple(arguments, "O!n", &PyTuple_Type, &pairs, &terms) ||
        !require(PyTuple_Size(pairs) <= MAX_DEGREE && within(terms, 1, MAX_SURE_TERMS),
                 "the terms are outside the kernel's limits"))
        return NULL;
    Linear q[MAX_DEGREE], r[MAX_DEGREE];
    size_t count = (size_t)PyTuple_Size(pairs);
    for (size_t i = 0; i < count; i++)
        if (!PyArg_Parse(PyTuple_GetItem(pairs, i), "(LLLL)", &q[i].slope, &q[i].offset,
                         &r[i].slope, &r[i].offset))
            return NULL;
    int32_t *exponents = PyMem_New(int32_t, (size_t)terms);
    if (!exponents) return PyErr_NoMemory();
    Py_BEGIN_ALLOW_THREADS
    find_sure_exponents(exponents, q, r, count, terms);
    Py_END_ALLOW_THREADS
    PyObject *answer = positive_entries(exponents, terms);
    PyMem_Free(exponents);
    return answer;
}

static bool read_levels(Spelling *tree, PyObject *levels, Integers *given) {
    size_t bits = tree->bits;
    for (size_t i = 0; i < tree->height; i++) {
        PyObject *power;
        Py_ssize_t point, half;
        if (!PyArg_Parse(PyTuple_GetItem(levels, i), "(Onn)", &power, &point, &half) ||
            !require(within(point, 1, (int64_t)bits) && within(half, 1, (int64_t)bits),
                     "a level has too many bits") ||
            !integers_borrow(given, power))
            return false;
        tree->levels[i] = (Level){given->values[i + 1], bits, (size_t)point, (size_t)half};
        bits = (size_t)half;
    }
    return true;
}

static PyObject *py_spell(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const Variant *variant;
    Integers given = {0}, rest = {0};
    Py_ssize_t bits, base, places;
    PyObject *fraction, *levels, *text = NULL, *answer = NULL;
    if (!PyArg_ParseTuple(arguments, "O&OnO!nn", to_variant, &variant, &fraction, &bits,
                          &PyTuple_Type, &levels, &base, &places) ||
        !require(within(bits, 1, INT32_MAX) && within(base, 2, 36) &&
                     within(places, 1, INT32_MAX) && PyTuple_Size(levels) <= MAX_HEIGHT,
                 "the bits, the base or the places are out of range"))
        return NULL;
    Spelling tree = {.height = (size_t)PyTuple_Size(levels), .bits = (size_t)bits,
                     .leaf_places = (size_t)places, .base = (unsigned)base};
    const Level *lowest = tree.height ? &tree.levels[tree.height - 1] : NULL;
    if (integers_reserve(&given, tree.height + 1) && integers_borrow(&given, fraction) &&
        read_levels(&tree, levels, &given) && integers_reserve(&rest, 1) &&
        integers_blank(&rest, ((lowest ? lowest->half_bits : tree.bits) + 63) / 64) &&
        (text = PyBytes_FromStringAndSize(NULL, places << tree.height))) {
        char *digits = PyBytes_AsString(text);
        Caller caller;
        begin_work(&caller);
        const bool done = spell(variant, &tree, given.values, digits, rest.values);
        end_work(&caller);
        answer = done ? Py_BuildValue("s#N", digits, PyBytes_Size(text),
                                      only_item(integers_finish(&rest)))
                      : PyErr_NoMemory();
    }
    Py_XDECREF(text);
    integers_release(&given);
    integers_release(&rest);
    return answer;
}

typedef struct {
    Py_ssize_t start, count;
} Field;

static bool read_field(PyObject *triple, Field *field, Integers *given, Integers *blanks) {
    PyObject *number;
    if (!PyArg_Parse(triple, "(Onn)", &number, &field->start, &field->count) ||
        !require(field->count >= 0 && field->start > -(Py_ssize_t)MAX_RESULT_LIMBS * 32,
                 "no such bits") ||
        !integers_borrow(given, number))
        return false;
    const size_t below = field->start < 0 ? (size_t)(1 - field->start / 64) : 0;
    const size_t size = given->values[given->count - 1].size + below;
    return integers_blank(blanks, least((size_t)field->count / 64 + 1, size));
}

static PyObject *py_bit_fields(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Integers given = {0}, found = {0};
    PyObject *triples, *answer = NULL;
    Team *team = NULL;
    if (!PyArg_ParseTuple(arguments, "O!|O&", &PyTuple_Type, &triples, to_team, &team)) return NULL;
    const size_t count = (size_t)PyTuple_Size(triples);
    Field *fields = PyMem_Calloc(count, sizeof(Field));
    bool ready = (fields || PyErr_NoMemory()) && integers_reserve(&given, count) &&
                 integers_reserve(&found, count);
    for (size_t i = 0; ready && i < count; i++)
        ready = read_field(PyTuple_GetItem(triples, i), &fields[i], &given, &found);
    if (ready) {
        Py_BEGIN_ALLOW_THREADS
        for (size_t i = 0; i < count; i++) {
            Integer *x = &found.values[i];
            const size_t bits = (size_t)fields[i].count;
            prefer_huge_pages(x->limbs, x->size * sizeof(limb));
            integer_bits_from(team, x, &given.values[i], fields[i].start);
            if (x->size > bits / 64) x->limbs[x->size - 1] &= ((limb)1 << bits % 64) - 1;
            integer_trim(x);
        }
        Py_END_ALLOW_THREADS
        answer = integers_finish(&found);
    }
    PyMem_Free(fields);
    integers_release(&given);
    integers_release(&found);
    return answer;
}

static PyObject *py_add(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Integers given = {0}, sum = {0};
    PyObject *a, *b, *answer = NULL;
    int subtracts;
    Team *team = NULL;
    if (PyArg_ParseTuple(arguments, "OOp|O&", &a, &b, &subtracts, to_team, &team) &&
        integers_reserve(&given, 2) && integers_borrow(&given, a) && integers_borrow(&given, b) &&
        integers_reserve(&sum, 1) &&
        integers_blank(&sum, most(given.values[0].size, given.values[1].size) + 1)) {
        given.values[1].negative ^= subtracts;
        Py_BEGIN_ALLOW_THREADS
        prefer_huge_pages(sum.values->limbs, sum.values->size * sizeof(limb));
        integer_add(team, sum.values, &given.values[0], &given.values[1]);
        Py_END_ALLOW_THREADS
        answer = only_item(integers_finish(&sum));
    }
    integers_release(&given);
    integers_release(&sum);
    return answer;
}

static PyObject *py_words(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const char *text;
    Py_ssize_t length, base, width;
    Team *team = NULL;
    if (!PyArg_ParseTuple(arguments, "s#nn|O&", &text, &length, &base, &width, to_team, &team) ||
        !require(within(base, 2, 36) && within(width, 1, 64), "no such words"))
        return NULL;
    PyObject *words = PyBytes_FromStringAndSize(NULL, length / width * (Py_ssize_t)sizeof(limb));
    if (!words) return NULL;
    limb *limbs = (limb *)PyBytes_AsString(words);
    Py_BEGIN_ALLOW_THREADS
    read_words(team, limbs, (size_t)(length / width), text, (unsigned)base, (size_t)width);
    Py_END_ALLOW_THREADS
    return words;
}

static PyObject *py_remainder(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *words;
    unsigned long long radix, modulus, found;
    Team *team = NULL;
    if (!PyArg_ParseTuple(arguments, "SKK|O&", &words, &radix, &modulus, to_team, &team) ||
        !require(modulus, "the modulus is zero"))
        return NULL;
    const limb *limbs = (const limb *)PyBytes_AsString(words);
    const size_t count = (size_t)PyBytes_Size(words) / sizeof(limb);
    Py_BEGIN_ALLOW_THREADS
    found = words_remainder(team, limbs, count, radix, modulus);
    Py_END_ALLOW_THREADS
    return PyLong_FromUnsignedLongLong(found);
}

/* Each test keeps the arithmetic of the later ones from overflowing. */
static bool valid_quotients(const Quotients *terms, int64_t length) {
    const int64_t limit = (int64_t)1 << MAX_MODULUS_BITS;
    if (!within(length, 1, MAX_QUOTIENT_DIGITS) || !within(terms->exponent, 0, limit) ||
        !within(terms->scale, 1, 1 << 12) || !within(terms->slope, 2, 1 << 12) ||
        !within(terms->first, 1, limit) || !within(terms->count, 1, limit / terms->slope) ||
        terms->multiples < 2)
        return false;
    const int64_t last = terms->first + terms->slope * (terms->count - 1);
    const int64_t largest = 63 - __builtin_clzll(terms->multiples);
    return terms->scale * terms->first % 2 && terms->slope % 2 == 0 &&
           terms->scale * terms->first >= 3 && terms->scale * last < limit &&
           terms->exponent - (largest * last + 1) / 2 >= QUOTIENT_DIGIT_BITS * length;
}

static PyObject *py_sum_quotients(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const Variant *variant;
    long long exponent, scale, first, slope, count, length;
    unsigned long long multiples;
    if (!PyArg_ParseTuple(arguments, "O&LLLLLKL", to_variant, &variant, &exponent, &scale, &first,
                          &slope, &count, &multiples, &length))
        return NULL;
    const Quotients terms = {exponent, scale, first, slope, count, multiples};
    if (!require(valid_quotients(&terms, length), "the terms are outside the kernel's limits"))
        return NULL;
    int64_t digits[64 * MAX_QUOTIENT_DIGITS] = {0};
    Caller caller;
    begin_work(&caller);
    variant->sum_quotients(&terms, digits, (size_t)length);
    end_work(&caller);
    const long long used = __builtin_popcountll(multiples) * length;
    return PyBytes_FromStringAndSize((const char *)digits, (Py_ssize_t)(used * sizeof *digits));
}

static void free_team(PyObject *capsule) { team_release(PyCapsule_GetPointer(capsule, TEAM)); }

static PyObject *py_team(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments)) {
    Team *team = calloc(1, sizeof(Team));
    if (team) team->users = 1;
    PyObject *capsule = team ? PyCapsule_New(team, TEAM, free_team) : PyErr_NoMemory();
    if (!capsule) free(team);
    return capsule;
}

static PyObject *py_lend(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Team *team;
    int cores;
    if (!PyArg_ParseTuple(arguments, "O&i", to_team, &team, &cores)) return NULL;
    if (team) team_lend(team, cores);
    Py_RETURN_NONE;
}

static PyObject *py_to_limbs(PyObject *Py_UNUSED(module), PyObject *number) {
    Integers one = {0};
    PyObject *answer = NULL;
    if (integers_reserve(&one, 1) && integers_borrow(&one, number))
        answer = PyBytes_FromStringAndSize((const char *)one.values->limbs,
                                           (Py_ssize_t)(one.values->size * sizeof(limb)));
    integers_release(&one);
    return answer;
}

static PyObject *py_from_limbs(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Py_buffer limbs;
    int negative;
    if (!PyArg_ParseTuple(arguments, "y*p", &limbs, &negative)) return NULL;
    Integer x = {limbs.buf, (size_t)limbs.len / sizeof(limb), negative};
    bool whole = (size_t)limbs.len % sizeof(limb) == 0 && x.size <= MAX_RESULT_LIMBS;
    PyObject *answer =
        require(whole, "not the limbs of an integer") ? only_item(copies_of(&x, 1)) : NULL;
    PyBuffer_Release(&limbs);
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

static PyObject *py_stack_bytes(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments)) {
    return PyLong_FromSize_t(stack_bytes());
}

static PyObject *py_release_memory(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments)) {
    Py_BEGIN_ALLOW_THREADS
    workspace_release_all();
    dismiss_sleepers();
    Py_END_ALLOW_THREADS
    Py_RETURN_NONE;
}

static PyObject *py_keep_freed_memory(PyObject *Py_UNUSED(module), PyObject *argument) {
    int heaps;
    if (!PyArg_Parse(argument, "i", &heaps)) return NULL;
    keep_freed_memory(heaps);
    Py_RETURN_NONE;
}

static PyObject *py_exit_without_memory(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const char *library, *message;
    int code;
    if (!PyArg_ParseTuple(arguments, "ysi", &library, &message, &code)) return NULL;
    exit_without_memory(library, message, code);
    Py_RETURN_NONE;
}

static PyMethodDef functions[] = {
    {"variants", py_variants, METH_NOARGS, NULL},
    {"sums_of_products", py_sums_of_products, METH_VARARGS, NULL},
    {"split", py_split, METH_VARARGS, NULL},
    {"count_removed", py_count_removed, METH_VARARGS, NULL},
    {"sure_exponents", py_sure_exponents, METH_VARARGS, NULL},
    {"spell", py_spell, METH_VARARGS, NULL},
    {"bit_fields", py_bit_fields, METH_VARARGS, NULL},
    {"add", py_add, METH_VARARGS, NULL},
    {"words", py_words, METH_VARARGS, NULL},
    {"remainder", py_remainder, METH_VARARGS, NULL},
    {"sum_quotients", py_sum_quotients, METH_VARARGS, NULL},
    {"team", py_team, METH_NOARGS, NULL},
    {"lend", py_lend, METH_VARARGS, NULL},
    {"to_limbs", py_to_limbs, METH_O, NULL},
    {"from_limbs", py_from_limbs, METH_VARARGS, NULL},
    {"stack_bytes", py_stack_bytes, METH_NOARGS, NULL},
    {"release_memory", py_release_memory, METH_NOARGS, NULL},
    {"keep_freed_memory", py_keep_freed_memory, METH_O, NULL},
    {"exit_without_memory", py_exit_without_memory, METH_VARARGS, NULL},
    {0},
};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, .m_name = "_native", .m_methods = functions};

PyMODINIT_FUNC PyInit__native(void) {
    detect_variants();
    PyObject *module = bridge_open() ? PyModule_Create(&definition) : NULL;
    if (module && (PyModule_AddIntMacro(module, MAX_OPERANDS) ||
                   PyModule_AddIntMacro(module, MAX_DEGREE) ||
                   PyModule_AddIntMacro(module, MAX_PIECE_TERMS) ||
                   PyModule_AddIntMacro(module, MAX_PIECE_BITS) ||
                   PyModule_AddIntMacro(module, QUOTIENT_DIGIT_BITS) ||
                   PyModule_AddIntMacro(module, MAX_QUOTIENT_DIGITS)))
        Py_CLEAR(module);
#ifdef Py_GIL_DISABLED
    /* It keeps no Python object but two types, and its own state has locks. */
    if (module) PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
#endif
    return module;
}
