/* Sums of products whose one factor is always much the shorter.
 *
 * The long operands are cut into slices that share the transforms of the short ones. Those
 * transforms are then short, and the products of the slices overlap.
 */
#include <string.h>

#include "kernel.h"

enum { LEAST_LENGTH = 256, MOST_LENGTH = 8192 }; /* of a slice with a short operand, in limbs */
enum { MOST_AT_ONCE = 8, MOST_PAIRS = 256 };
enum { LEAST_SHARED_LENGTH = 1 << 16, LEAST_IDLE = 4 };

typedef struct {
    size_t shorter, longest; /* operands of up to `shorter` limbs are the short ones */
    size_t slice, at_once;
} Slicing;

static bool plan_slices(const Sums *sums, Slicing *plan) {
    const size_t pair_count = sums->ends[sums->result_count - 1];
    if (sums->wrap || pair_count > MOST_PAIRS) return false;
    size_t shorter = 0, longest = 0, least_long = SIZE_MAX, long_count = 0, length = LEAST_LENGTH;
    for (const Pair *pair = sums->pairs; pair < sums->pairs + pair_count; pair++) {
        size_t left = sums->operands[pair->left].size, right = sums->operands[pair->right].size;
        shorter = most(shorter, least(left, right));
        longest = most(longest, most(left, right));
        least_long = least(least_long, most(left, right));
    }
    while (2 * length < 7 * shorter) length *= 2;
    if (length > MOST_LENGTH || longest < 2 * length || least_long <= shorter) return false;
    for (size_t i = 0; i < sums->operand_count; i++) long_count += sums->operands[i].size > shorter;
    size_t room = least(1 + (MAX_OPERANDS - sums->operand_count) / long_count,
                        MOST_PAIRS / sums->result_count);
    *plan = (Slicing){shorter, longest, length - shorter - 1, least(room, MOST_AT_ONCE)};
    return true;
}

/* The sums for some slices, one slice after the other. */
typedef struct {
    Integer operands[MAX_OPERANDS];
    Pair pairs[MOST_AT_ONCE * MOST_PAIRS];
    uint32_t ends[MOST_PAIRS];
} Batch;

static Sums sliced(const Sums *sums, Slicing plan, size_t start, uint32_t count, Batch *batch) {
    uint32_t slots[MAX_OPERANDS], used = 0, pair_count = 0, result_count = 0;
    for (size_t i = 0; i < sums->operand_count; i++) {
        const Integer x = sums->operands[i];
        slots[i] = used;
        if (x.size <= plan.shorter) batch->operands[used++] = x;
        else for (size_t s = 0; s < count; s++) {
            size_t from = least(start + s * plan.slice, x.size);
            batch->operands[used++] =
                (Integer){x.limbs + from, least(plan.slice, x.size - from), x.negative};
        }
    }
    for (uint32_t s = 0; s < count; s++)
        for (size_t result = 0, i = 0; result < sums->result_count; result++) {
            for (; i < sums->ends[result]; i++) {
                const Pair pair = sums->pairs[i];
                const bool cuts_left = sums->operands[pair.left].size > plan.shorter;
                batch->pairs[pair_count++] =
                    (Pair){slots[pair.left] + s * cuts_left, slots[pair.right] + s * !cuts_left};
            }
            batch->ends[result_count++] = pair_count;
        }
    return (Sums){batch->operands, batch->pairs, batch->ends, used, result_count, 0};
}

/* The total of the earlier slices fills the limbs below `position + overlap`, with its sign. */
static void add_part(Integer *total, size_t position, Slicing plan, const Integer *part) {
    const size_t overlap = plan.shorter + 2;
    const size_t filled = position ? least(total->size, position + overlap) : 0;
    Integer grown = {total->limbs, least(total->size, position + plan.slice + overlap), false};
    const bool negative = filled && total->limbs[filled - 1] >> 63;
    memset(total->limbs + filled, -negative, (grown.size - filled) * sizeof(limb));
    integer_add_signed(&grown, position, part->limbs, part->size);
}

static bool by_slices(const Variant *variant, const Sums *sums, Slicing plan, Integer *results) {
    const size_t part_limbs = plan.slice + plan.shorter + 1, count = sums->result_count;
    Workspace workspace = workspace_take(plan.at_once * count * part_limbs * sizeof(limb));
    if (!workspace.memory) return false;
    limb *const limbs = workspace.memory;
    bool done = true;
    for (size_t start = 0; done && start < plan.longest; start += plan.at_once * plan.slice) {
        Batch batch;
        Integer parts[MOST_PAIRS];
        size_t slices = least(plan.at_once, (plan.longest - start - 1) / plan.slice + 1);
        const Sums some = sliced(sums, plan, start, (uint32_t)slices, &batch);
        for (size_t i = 0; i < some.result_count; i++)
            parts[i] = (Integer){limbs + i * part_limbs, result_size(&some, i), false};
        done = sums_by_one_transform(variant, &some, parts, NULL);
        for (size_t i = 0; done && i < some.result_count; i++)
            add_part(&results[i % count], start + i / count * plan.slice, plan, &parts[i]);
    }
    workspace_give(workspace);
    return done;
}

bool sums_of_products(const Variant *variant, const Sums *sums, Integer *results, Team *team) {
    Slicing plan;
    /* Slices follow one another. One transform is more work, but a team can share it. */
    const bool slices = plan_slices(sums, &plan) &&
                        !(plan.longest >= LEAST_SHARED_LENGTH && has_idle(team, LEAST_IDLE));
    bool done = slices ? by_slices(variant, sums, plan, results)
                       : sums_by_one_transform(variant, sums, results, team);
    for (size_t i = 0; done && i < sums->result_count; i++)
        integer_from_signed_limbs(team, &results[i]);
    return done;
}
