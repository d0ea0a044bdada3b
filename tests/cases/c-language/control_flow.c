// gillie test
// expect main ok
// Jumps into and out of blocks, switches of every shape, and statement expressions.
#include <assert.h>

static int log_of_cleanups;
static void note(int *value) { log_of_cleanups = log_of_cleanups * 10 + *value; }
static int peek(const int *value) { return *value; }

static void unrolled_copy(char *to, const char *from, int count)
{
    int rounds = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3:      *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++;
            } while (--rounds > 0);
    }
}

static int classify(long value)
{
    switch (value) {
        int scratch[2];
    case 'a' ... 'z': case '_':
        scratch[1] = 1;
        return peek(&scratch[1]);
    default: case 0:
        value = 100;
        __attribute__((fallthrough));
    case -1: case 1L << 40: {
        int kept = value > 0;
        if (peek(&kept))
            break;
        return -1;
    }
    }
    return 2;
}

#define FOUR(n) case n: return n; case n + 2: return -(n); case n + 4: return 1; case n + 6: return 2;
static int many(int value)
{
    switch (value) { FOUR(0) FOUR(10) FOUR(20) FOUR(30) FOUR(40) FOUR(50) FOUR(60) FOUR(-70) }
    return 99;
}

static int into_a_block(int skip)
{
    int total = 0;
    if (skip)
        goto inside;
    for (; total < 10; total++) {
        int cell;
        total += 2;
    inside:
        cell = total;
        total += peek(&cell);
    }
    return total;
}

static int interpret(const unsigned char *code)
{
    static void *const steps[] = {&&stop, &&increment, &&twice};
    int value = 0;
    goto *steps[*code++];
increment: value++; goto *steps[*code++];
twice: value *= 2; goto *steps[*code++];
stop: return value;
}

static int cleaned_up(void)
{
    int first __attribute__((cleanup(note))) = 1;
    for (int i = 2;; i++) {
        __attribute__((cleanup(note))) int each = i;
        if (i == 2)
            continue;
        return log_of_cleanups;
    }
}

#define FIND(array, wanted) ({ __label__ found; int at = 0; \
    for (; at < 3; at++) if ((array)[at] == (wanted)) goto found; at = -1; found: at; })

int main(void)
{
    char copy[8] = {0};
    unrolled_copy(copy, "abcdefg", 6);
    assert(copy[5] == 'f' && copy[6] == 0);
    assert(classify('q') == 1 && classify('_') == 1 && classify(7) == 2 && classify(-1) == -1);
    assert(classify(1L << 40) == 2 && classify(0) == 2);
    assert(many(52) == -50 && many(-70) == -70 && many(66) == 2 && many(31) == 99 && many(-99) == 99);
    assert(into_a_block(0) == 15 && into_a_block(1) == 19);
    assert(interpret((unsigned char[]){1, 2, 1, 2, 0}) == 6);
    assert(cleaned_up() == 2 && log_of_cleanups == 231);
    assert(FIND(copy, 'c') + FIND(copy, 'z') == 1);

    int rounds = 0, calls = 0;
    do {
        switch (rounds) { case 1: continue; }
        calls += ({ int step = 1; if (rounds == 3) break; peek(&step); });
    } while (++rounds < 9);
    assert(rounds == 3 && calls == 2 && (calls++ ?: 7) == 2 && calls == 3 && (0 ?: 7) == 7);
    return 0;
}
