/* system.h on Windows 8 and later. */
#include "system.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <malloc.h>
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

void around_forks(void (*before)(void), void (*in_the_parent)(void), void (*in_the_child)(void)) {
    (void)before, (void)in_the_parent, (void)in_the_child;
}

void *allocate_aligned(size_t size) { return _aligned_malloc(size, 64); }
void free_aligned(void *memory) { _aligned_free(memory); }

void *map_pages(size_t size, void *old, size_t old_size) {
    unmap_pages(old, old_size);
    return VirtualAlloc(NULL, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

/* No call may span two allocations. This is the part of a range that lies in its first one. */
static size_t first_stretch(char *memory, size_t size, MEMORY_BASIC_INFORMATION *facts) {
    VirtualQuery(memory, facts, sizeof *facts);
    return facts->RegionSize < size ? facts->RegionSize : size;
}

/* An allocation is released only as a whole, so that waits until none of its pages is left. */
void unmap_pages(void *memory, size_t size) {
    static Lock releasing = UNLOCKED;
    MEMORY_BASIC_INFORMATION facts, next;
    take_lock(&releasing);
    for (char *at = memory, *end = at + size; at < end; at += size) {
        VirtualFree(at, size = first_stretch(at, (size_t)(end - at), &facts), MEM_DECOMMIT);
        char *base = facts.AllocationBase;
        VirtualQuery(base, &facts, sizeof facts);
        VirtualQuery(base + facts.RegionSize, &next, sizeof next);
        if (facts.State == MEM_RESERVE && (next.State == MEM_FREE || next.AllocationBase != base))
            VirtualFree(base, 0, MEM_RELEASE);
    }
    give_lock(&releasing);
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

/* Large pages need a privilege that users lack, and the heap takes no advice. */
void prefer_huge_pages(void *memory, size_t size) { (void)memory, (void)size; }
void keep_freed_memory(int heaps) { (void)heaps; }
void return_freed_memory(void) {}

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
