/* The rest builds the heap, and stands in for the code that has no body. */

void *memcpy(void *, const void *, size_t), *memset(void *, int, size_t), *__gillie_construct(size_t, size_t, size_t);
char *repro_new(size_t before, size_t size), *repro_static(const char *file, const char *name);
void repro_call(void), repro_use_dangling(const void *block, size_t size), __gillie_keep(void *);

struct choice { const char *name; long value; };

/* It is returned in both the registers that a result may be wanted in. */
struct answer { long integer; double real; };

#define ANSWER(bits) ((struct answer){(long)(bits), AS(double, (unsigned long)(bits))})
#define ARGUMENTS char *a0, char *a1, char *a2, char *a3, char *a4, char *a5
#define STUB(name) struct answer __wrap_##name(ARGUMENTS) { return repro_stub(a0, a1, a2, a3, a4, a5); }
#define DATA(name) ({ extern char repro_data_##name[] __asm__(#name); repro_data_##name; })
#define CODE(name) ({ extern void repro_code_##name(void) __asm__(#name); (char *)repro_code_##name; })
#define VARIABLE(name, size) WEAK _Alignas(16) char repro_variable_##name[size] __asm__(#name);

struct answer repro_stub(ARGUMENTS);

/* A block that the function makes itself is null here until a stub is given it. */
static void repro_put(char *block, long offset, size_t size, unsigned __int128 bits) {
    if (block) memcpy(block + offset, &bits, size);
}

static void repro_fill_with(char *block, long offset, size_t size, int byte) {
    if (block) memset(block + offset, byte, size);
}

static size_t repro_address(char **block, long offset) {
    return (size_t)(*block ? *block : (*block = repro_new(0, 4096))) + offset;
}
