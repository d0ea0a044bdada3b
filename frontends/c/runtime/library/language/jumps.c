/* `longjmp`, and what the compiler makes of `setjmp`. The compiler's `landing.rs` has the other half. */
#include <gillie/library.h>

/* It lives as long as the call of the function that used `setjmp`. */
struct frame {
    int landing, value;
};

/* The start of a `jmp_buf`. */
struct place {
    struct frame *frame;
    int landing, seal;
};

enum { SEAL = 0x6a756d70, SIZE_IF_ALIVE = 2 };

void __gillie_set_jump(struct place *place, struct frame *frame, int landing) {
    if (!HAS_HISTORY)
        UNSUPPORTED("`setjmp` can return twice, which a proof does not follow");
    *place = (struct place){frame, landing, SEAL};
}

static void jump(const struct place *place, int value) {
    if (MAY_APPROXIMATE)
        TOUCH(place), __gillie_abort();
    if (!HAS_HISTORY)
        UNSUPPORTED("`longjmp` leaves this function, which a proof does not follow");
    if (place->seal != SEAL)
        UNDEFINED("this jumps to a `jmp_buf` that no `setjmp` has filled");
    struct frame *frame = place->frame;
    if (__gillie_inspect(frame, SIZE_IF_ALIVE) < 0)
        UNDEFINED("this jumps to a `setjmp` in a function that has since returned");
    frame->landing = place->landing;
    frame->value = value + (value == 0);
    __gillie_throw(frame);
}

_Noreturn void longjmp(void *place, int value) { jump(place, value); }
_Noreturn void _longjmp(void *place, int value) { jump(place, value); }
_Noreturn void siglongjmp(void *place, int value) { jump(place, value); }
_Noreturn void __longjmp_chk(void *place, int value) { jump(place, value); }
