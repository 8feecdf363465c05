/* system.h on Windows 8 and later. */
#include "system.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <fenv.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

void take_lock(Lock *lock) { AcquireSRWLockExclusive((SRWLOCK *)lock); }
void give_lock(Lock *lock) { ReleaseSRWLockExclusive((SRWLOCK *)lock); }

void run_once(Once *once, void (*run)(void)) {
    BOOL is_first;
    InitOnceBeginInitialize((INIT_ONCE *)once, 0, &is_first, NULL);
    if (is_first) run(), InitOnceComplete((INIT_ONCE *)once, 0, NULL);
}

void bell_open(Bell *bell) { atomic_init(bell, 0); }
void bell_close(Bell *bell) { (void)bell; }

/* Waking uses only the address, so the sleeper may have closed the bell by then. */
void ring(Bell *bell) { ++*bell, WakeByAddressSingle(bell); }

void await(Bell *bell) {
    for (int silent = 0; !*bell;) WaitOnAddress(bell, &silent, sizeof silent, INFINITE);
    --*bell;
}

/* The two kinds of function differ only in a result that nobody reads. */
bool start_thread(void *(*run)(void *), void *argument, size_t stack_bytes) {
    HANDLE thread = CreateThread(NULL, stack_bytes, (LPTHREAD_START_ROUTINE)(void *)run, argument,
                                 STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    if (thread) CloseHandle(thread);
    return thread;
}

size_t stack_bytes(void) {
    ULONG_PTR low, high;
    GetCurrentThreadStackLimits(&low, &high);
    return high - low;
}

void use_default_floats(void) {
    fesetenv(FE_DFL_ENV);
#ifdef __x86_64__
    __builtin_ia32_ldmxcsr(0x1F80); /* MinGW's fesetenv resets only the x87 unit */
#endif
}

void around_forks(void (*before)(void), void (*in_the_parent)(void), void (*in_the_child)(void)) {
    (void)before, (void)in_the_parent, (void)in_the_child;
}

/* The address of the block stands just before the aligned part. */
void *allocate_aligned(size_t size) {
    char *block = reallocate(NULL, size + 64);
    if (!block) return NULL;
    void **aligned = (void **)(block + 64 - (size_t)block % 64);
    aligned[-1] = block;
    return aligned;
}

void free_aligned(void *memory) {
    if (memory) deallocate(((void **)memory)[-1], _msize(((void **)memory)[-1]));
}

static Lock mapping_lock = UNLOCKED;

/* Into the reserved addresses that follow the pages, if their allocation has enough of them. */
static bool grow_in_place(char *memory, size_t size, size_t more) {
    MEMORY_BASIC_INFORMATION last, next;
    take_lock(&mapping_lock);
    VirtualQuery(memory + size - 1, &last, sizeof last);
    VirtualQuery(memory + size, &next, sizeof next);
    const bool grows = next.State == MEM_RESERVE && next.AllocationBase == last.AllocationBase &&
                       next.RegionSize >= more &&
                       VirtualAlloc(memory + size, more, MEM_COMMIT, PAGE_READWRITE);
    give_lock(&mapping_lock);
    return grows;
}

/* Pages cannot move, so a mapping reserves addresses to grow into. They cost no memory. */
void *map_pages(size_t size, void *old, size_t old_size) {
    enum { GROWTH = 16 };
    if (old_size && grow_in_place(old, old_size, size - old_size)) return old;
    unmap_pages(old, old_size);
    void *memory = VirtualAlloc(NULL, GROWTH * size, MEM_RESERVE, PAGE_READWRITE);
    if (!memory || VirtualAlloc(memory, size, MEM_COMMIT, PAGE_READWRITE)) return memory;
    VirtualFree(memory, 0, MEM_RELEASE);
    return NULL;
}

/* No call may span two allocations. This is the part of a range that lies in its first one. */
static size_t first_stretch(char *memory, size_t size, MEMORY_BASIC_INFORMATION *facts) {
    VirtualQuery(memory, facts, sizeof *facts);
    return facts->RegionSize < size ? facts->RegionSize : size;
}

/* An allocation is released only as a whole, so that waits until none of its pages is left. */
void unmap_pages(void *memory, size_t size) {
    MEMORY_BASIC_INFORMATION facts, next;
    take_lock(&mapping_lock);
    for (char *at = memory, *end = at + size; at < end; at += size) {
        VirtualFree(at, size = first_stretch(at, (size_t)(end - at), &facts), MEM_DECOMMIT);
        char *base = facts.AllocationBase;
        VirtualQuery(base, &facts, sizeof facts);
        VirtualQuery(base + facts.RegionSize, &next, sizeof next);
        if (facts.State == MEM_RESERVE && (next.State == MEM_FREE || next.AllocationBase != base))
            VirtualFree(base, 0, MEM_RELEASE);
    }
    give_lock(&mapping_lock);
}

/* Unlocking pages that were never locked takes them out of the working set. */
void discard_pages(void *memory, size_t size) {
    MEMORY_BASIC_INFORMATION facts;
    for (char *at = memory, *end = at + size; at < end; at += size) {
        size = first_stretch(at, (size_t)(end - at), &facts);
        VirtualAlloc(at, size, MEM_RESET, PAGE_READWRITE);
        VirtualUnlock(at, size);
    }
}

/* Large pages need a privilege that users lack. */
void prefer_huge_pages(void *memory, size_t size) { (void)memory, (void)size; }

/* The heap returns long integers to the system at once, faults the next ones in page by page, and
 * takes no advice. So their blocks wait here, the oldest first. For each heap of posix.c there is
 * room for eight of the largest so far, which keeps the waste in proportion to the job. */
enum { LEAST_KEPT_BYTES = 16 << 10, MOST_KEPT_BYTES = 16 << 20, MAX_KEPT = 256 };
static struct Kept {
    void *memory;
    size_t size;
} kept[MAX_KEPT];
static Lock kept_lock = UNLOCKED;
static size_t kept_count, kept_bytes, largest_kept;
static atomic_int heap_count;

static bool is_worth_keeping(size_t size) {
    return LEAST_KEPT_BYTES <= size && size <= MOST_KEPT_BYTES && heap_count;
}

static void *take_kept(size_t i) {
    const struct Kept taken = kept[i];
    memmove(kept + i, kept + i + 1, (--kept_count - i) * sizeof taken);
    kept_bytes -= taken.size;
    return taken.memory;
}

/* It wastes under a third of itself. */
static bool fits(size_t block_size, size_t size) {
    return size <= block_size && block_size < size + size / 2;
}

/* The newest block that fits, or a new one with room to grow. */
static void *long_block(size_t size) {
    void *found = NULL;
    take_lock(&kept_lock);
    for (size_t i = kept_count; !found && i--;)
        if (fits(kept[i].size, size)) found = take_kept(i);
    give_lock(&kept_lock);
    return found ? found : malloc(size + size / 8);
}

void *reallocate(void *memory, size_t size) {
    const size_t old_size = memory && is_worth_keeping(size) ? _msize(memory) : 0;
    if (fits(old_size, size)) return memory;
    void *block = is_worth_keeping(size) && old_size < size ? long_block(size) : NULL;
    if (block && memory) memcpy(block, memory, old_size), deallocate(memory, old_size);
    if (block || (block = realloc(memory, size))) return block;
    return_freed_memory();
    return realloc(memory, size);
}

void deallocate(void *memory, size_t size) {
    if (!memory || !is_worth_keeping(size)) return free(memory);
    const struct Kept block = {memory, _msize(memory)};
    take_lock(&kept_lock);
    kept[kept_count++] = block, kept_bytes += block.size;
    if (block.size > largest_kept) largest_kept = block.size;
    while (kept_count == MAX_KEPT || kept_bytes > 8 * largest_kept * heap_count) free(take_kept(0));
    give_lock(&kept_lock);
}

void keep_freed_memory(int heaps) { heap_count = heaps; }

void return_freed_memory(void) {
    take_lock(&kept_lock);
    while (kept_count) free(take_kept(kept_count - 1));
    largest_kept = 0;
    give_lock(&kept_lock);
}

/* The libraries that one is linked to, from its table of imports. */
static const IMAGE_IMPORT_DESCRIPTOR *imports_of(const char *module) {
    const IMAGE_DOS_HEADER *stub = (const void *)module;
    const IMAGE_NT_HEADERS *headers = (const void *)(module + stub->e_lfanew);
    const IMAGE_DATA_DIRECTORY *tables = headers->OptionalHeader.DataDirectory;
    const DWORD offset = tables[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;
    return offset ? (const void *)(module + offset) : NULL;
}

/* A GMP that is built on the old C library has a heap of its own. */
static bool shares_our_heap(const char *module) {
    for (const IMAGE_IMPORT_DESCRIPTOR *used = imports_of(module); used && used->Name; used++)
        if (strstr(module + used->Name, "api-ms-win-crt-heap")) return true;
    return false;
}

void *gmp_function(const char *library, const char *name) {
    wchar_t path[4 * MAX_PATH];
    if (!MultiByteToWideChar(CP_UTF8, 0, library, -1, path, ARRAYSIZE(path))) return NULL;
    const char *user = (const char *)GetModuleHandleW(path);
    const IMAGE_IMPORT_DESCRIPTOR *used = user ? imports_of(user) : NULL;
    for (; used && used->Name; used++) {
        HMODULE module = GetModuleHandleA(user + used->Name);
        void *function = module ? (void *)GetProcAddress(module, name) : NULL;
        if (function) return shares_our_heap((const char *)module) ? function : NULL;
    }
    return NULL;
}

void exit_saying(const char *words, int code) {
    DWORD written;
    WriteFile(GetStdHandle(STD_ERROR_HANDLE), words, (DWORD)strlen(words), &written, NULL);
    for (;;) TerminateProcess(GetCurrentProcess(), (UINT)code);
}
#endif
