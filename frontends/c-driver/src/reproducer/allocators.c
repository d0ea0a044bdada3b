/* The linker sends the program's allocations here, and each `F` above makes one fail. */

static int repro_fails(void) { return *repro_failures && *repro_failures++ == 'F'; }
#define REPRO_LACKS_MEMORY() repro_fails()

#define MAY_FAIL(name, parameters, arguments) \
    void *__real_##name parameters;           \
    void *__wrap_##name parameters { return repro_fails() ? NULL : __real_##name arguments; }

MAY_FAIL(malloc, (size_t size), (size))
MAY_FAIL(calloc, (size_t count, size_t size), (count, size))
MAY_FAIL(realloc, (void *block, size_t size), (block, size))
MAY_FAIL(aligned_alloc, (size_t align, size_t size), (align, size))
MAY_FAIL(strdup, (const char *text), (text))
MAY_FAIL(strndup, (const char *text, size_t size), (text, size))
