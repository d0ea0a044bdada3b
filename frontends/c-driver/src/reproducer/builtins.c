/* The library of a scan, for the reproducers in the folder above. gillie wrote this file.
 *
 * First come gillie's built-ins as plain C, then the library itself, and last what builds a heap. The
 * linker may wrap any function that the program calls, so this file calls only those it never wraps. */
#include <stdarg.h>

typedef unsigned long size_t;

void *memalign(size_t, size_t), *memcpy(void *, const void *, size_t), *memset(void *, int, size_t), free(void *);
char *strstr(const char *, const char *);
size_t strlen(const char *);
int *__errno_location(void), __vfprintf_chk(void *, int, const char *, va_list), pkey_mprotect(void *, size_t, int, int);
void __gillie_assume(int), __gillie_fail(const char *, const char *);

/* From the reproducer: the world's choices, and the next call of code with no body. */
struct choice { const char *name; long value; };
struct answer { long integer; double real; };
extern const struct choice repro_choices[];
struct answer repro_stub(const void *first);

#define WORLD(name) __wrap_##name
#define ALIAS(name, model) void __wrap_##name(void) __attribute__((alias("__wrap_" #model)));
#define UNKNOWN_SIZE (1UL << 20)
#define errno (*__errno_location())

#define __gillie_offers(feature) 1
#define __gillie_is_concrete(value) 1
#define __gillie_assuming(clause) ((void)0)
#define __gillie_write(stream, byte) ((void)(byte))
#define __gillie_length strlen
#define __gillie_room(pointer) ((size_t)-1)
#define __gillie_copy memcpy
#define __gillie_fill memset
#define __gillie_free free
#define __gillie_allocate(size, align) memalign(align, size)
#define __gillie_new_stream() memalign(16, 1)
#define __gillie_choose(sample, name) ((__typeof__(sample))repro_choose(name))
#define __gillie_remember(key, value, replaces) ((__typeof__(value))repro_remember(key, (long)(value), replaces))
#define gillie_bytes(bytes, size, name) \
    for (size_t byte = 0; byte < (size); byte++) (bytes)[byte] = (unsigned char)repro_choose(name)

/* Such a length only bounds an answer that is given already. */
size_t __gillie_length_within(const char *text, size_t limit) { return limit; }

long __gillie_unknown_number(const void *changed) { return repro_stub(changed).integer; }
void *__gillie_unknown_pointer(const void *changed) { return (void *)repro_stub(changed).integer; }

/* Choices that other parts of gillie's library made are passed over. */
static long repro_choose(const char *name) {
    static const struct choice *next = repro_choices;
    for (const struct choice *choice = next; choice->name; choice++)
        if (strstr(choice->name, name + 2 * (*name == '%')))
            return next = choice + 1, choice->value;
    return 1;
}

/* Keys and blocks are kept complemented, so that the leak checker does not follow them. */
enum { MOST_REMEMBERED = 4096 };

static long repro_remember(const void *key, long value, int replaces) {
    static long keys[MOST_REMEMBERED], values[MOST_REMEMBERED];
    int at = 0;
    while (at < MOST_REMEMBERED - 1 && keys[at] && keys[at] != ~(long)key)
        at++;
    if (!keys[at] || replaces)
        keys[at] = ~(long)key, values[at] = value;
    return values[at];
}

/* A descriptor is a heap block, so the sanitizers see one that is lost or closed twice. */
#define DESCRIPTOR(number) ((const void *)(1L << 62 | (number)))

static void __gillie_new_descriptor(int number) { repro_remember(DESCRIPTOR(number), ~(long)memalign(16, 1), 1); }

static void __gillie_close_descriptor(int number) {
    if (number >= 0 && !repro_remember(DESCRIPTOR(number), 0, 0))
        __gillie_new_descriptor(number);
    if (number >= 0)
        free((void *)~repro_remember(DESCRIPTOR(number), 0, 0));
}

static void __gillie_hand_over_descriptor(int number) { repro_remember(DESCRIPTOR(number), 0, 1); }

static int is_standard(const void *stream) {
    extern void *const standard_input __asm__("stdin"), *const standard_output __asm__("stdout"),
        *const standard_error __asm__("stderr");
    return stream == standard_input || stream == standard_output || stream == standard_error;
}

static void __gillie_use_stream(const void *stream) { *(const volatile char *)stream; }

static void __gillie_close_stream(void *stream) {
    if (!stream)
        __gillie_use_stream(stream);
    if (!is_standard(stream))
        free(stream);
}

void __gillie_read_range(const void *bytes, size_t size) {
    for (size_t at = 0; at < size; at++)
        ((const volatile char *)bytes)[at];
}

/* Text of the library's own is outside the heap, and read-only once it is set. */
enum { PAGE = 4096, TEXT_ROOM = 1 << 17, MOST_TEXTS = 256 };

static char texts[MOST_TEXTS][TEXT_ROOM + PAGE] __attribute__((aligned(PAGE)));

static void *__gillie_new_static(size_t size) {
    static int count;
    char *text = texts[count++ % MOST_TEXTS];
#ifdef __SANITIZE_ADDRESS__
    void __asan_poison_memory_region(const volatile void *, size_t);
    __asan_poison_memory_region(text + size, PAGE);
#endif
    return text;
}

static void __gillie_protect(void *text) { pkey_mprotect(text, TEXT_ROOM, 1, -1); }

int vsnprintf(char *, size_t, const char *, va_list);

int __wrap_vfprintf(void *stream, const char *format, va_list arguments) {
    __gillie_use_stream(stream);
    return is_standard(stream) ? __vfprintf_chk(stream, 0, format, arguments) : vsnprintf(0, 0, format, arguments);
}

int __wrap_fprintf(void *stream, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    return __wrap_vfprintf(stream, format, arguments);
}
