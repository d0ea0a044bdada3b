#include "draw.h"

static void show_bytes(const void *bytes, int size, const char *text, const char *end) {
    int error = errno;
    while (size > 0)
        printf("%02x", ((const unsigned char *)bytes)[--size]);
    printf(" +%td !%d ", end - text, error);
    errno = 0;
}

static void read_floats(const char *text) {
    char *end;
    errno = 0;
    float narrow = strtof(text, &end);
    show_bytes(&narrow, 4, text, end);
    double middle = strtod(text, &end);
    show_bytes(&middle, 8, text, end);
    long double wide = strtold(text, &end);
    show_bytes(&wide, 10, text, end);
    printf("[%s]\n", text);
}

static void one_round(void) {
    static const char *const integer_pieces[] = {
        " ", "-", "+", "0", "0x", "7", "19", "fF", "z", "922337203685477580", "8", "18446744073709551615"};
    static const char *const float_pieces[] = {
        " ", "-", "0", "0x", "1", "9007199254740993", "16777217", ".", ".5", "e", "e-", "e-32", "e30",
        "p", "p-107", "p102", "4", "c", "inf", "inity", "NaN", "()", "00000000000000000001"};
    static const int bases[] = {0, 0, 2, 8, 10, 10, 16, 16, 36};
    char text[200], *end;

    int base = PICK(bases);
    draw_pieces(text, 4, integer_pieces, COUNT(integer_pieces));
    errno = 0;
    long with_sign = strtol(text, &end, base);
    show_bytes(&with_sign, sizeof(long), text, end);
    unsigned long without = strtoul(text, &end, base);
    show_bytes(&without, sizeof(long), text, end);
    printf("%d [%s] %d\n", atoi(text), text, base);

    read_floats(draw_pieces(text, 5, float_pieces, COUNT(float_pieces)));
    int digits = below(25);
    double real = draw_double();
    sprintf(text, below(4) ? "%.*e" : "%.*a", digits, real);
    read_floats(text);

    uint64_t bits = draw_integer();
    bits |= 1UL << below(32);
    printf("%d %d %d %d %d %d %d %llx\n", __builtin_popcountl(bits), __builtin_clz((unsigned)bits),
           __builtin_clzl(bits), __builtin_ctzl(bits), __builtin_parity((unsigned)bits),
           __builtin_clrsb((int)bits), ffs((int)(bits >> 20)), (long long)__builtin_bswap64(bits));

    unsigned seed = (unsigned)bits;
    if (below(8) == 0) {
        srand(seed);
        srand48((long)bits);
    }
    printf("%d %d %ld\n", rand(), rand_r(&seed), lrand48());
}
