/* Runs generated programs natively. Built with the sanitizers, it finds every fault but the use of
   an unset value. Built without, it finds that under valgrind, and stops each run before the
   statement at which a sanitizer ended it. */

/* Unset memory is zero under the sanitizers, so that an unset string does not also overflow. */
#define HEAP_FILLING "malloc_fill_byte=0"
#include "runs.h"
#include <setjmp.h>
#include <string.h>
#include <valgrind/memcheck.h>

struct run { unsigned long (*caller)(int, int, int); int a, context, has_block, fatal_step; };
static const struct run runs[];

static jmp_buf stopped;
static unsigned errors;

static _Noreturn void stop(const char *why) {
    fprintf(stderr, "%s\n", why);
    longjmp(stopped, 1);
}

static void look_for_errors(void) {
    if (VALGRIND_COUNT_ERRORS != errors)
        stop("@fault unset");
}

static void at(int line) {
    look_for_errors();
    progress->line = line;
    if (++progress->steps == runs[progress->run].fatal_step)
        stop("");
}

static long use(long value) {
    VALGRIND_CHECK_VALUE_IS_DEFINED(value);
    return value;
}

#ifdef __SANITIZE_ADDRESS__
/* ASan names an invalid free after whatever bytes happen to lie before the object. */
static void *on_heap(void *block) {
    if (block && strcmp(__asan_locate_address(block, NULL, 0, NULL, NULL), "heap") != 0)
        stop("@fault bad-free");
    return block;
}
#define free(block) free(on_heap(block))
#define realloc(block, size) realloc(on_heap(block), size)
#endif

/* Opens each statement. */
#define AT at(__LINE__);
/* Records which way a test in the function's own text goes. */
#define TEST(condition) fprintf(stderr, "@way %d %d\n", __LINE__, !!(condition));
/* Marks what C leaves undefined and no tool here detects. */
#define UNDEFINED stop("@fault marked");
/* Marks the end of a noreturn function. */
#define RETURNING stop("@fault noreturn");
/* valgrind objects only when an unset value decides something, and gillie when it is computed with. */
#define USE(value) use(value)

void panic(void) { stop("@exited"); }

static void run(int index) {
    const struct run *run = &runs[index];
    errors = VALGRIND_COUNT_ERRORS;
    if (setjmp(stopped))
        return;
    unsigned long result = run->caller(run->a, run->context, run->has_block);
    look_for_errors();
    fprintf(stderr, "@returned %lu\n", result);
}
