// gillie scan
// expect through_a_copy ok
// expect null_through_a_copy failed null-dereference
// expect frees_twice_after_a_copy failed double-free
// expect frees_after_indexing ok
// expect frees_then_indexes failed use-after-free
// expect frees_a_header ok
// expect resizes ok
// expect uses_the_old_block failed use-after-free
// expect aligns ok
// expect aligns_too_far failed out-of-bounds
// expect from_a_handle ok
// expect set_by_unknown_code ok
// expect global_set_by_unknown_code ok
// expect past_a_global failed out-of-bounds
// expect sets_a_flag ok
// expect puns ok
// expect fields_of_one_struct ok
// expect both_fields failed division-by-zero
// What a scan asks of its caller: copied structs, blocks of unknown size, addresses and globals.
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct span { int length; int *cells; };
struct flags { unsigned on : 1, level : 3; };
extern void fetch(int **out), start(void);
int *current, table[4];

int through_a_copy(const struct span *s)
{
    struct span copy = *s;
    return copy.length > 0 ? copy.cells[0] : 0;
}

int null_through_a_copy(void)
{
    struct span s = {1, NULL};
    return through_a_copy(&s); //~ null-dereference
}

void frees_twice_after_a_copy(struct span *s)
{
    struct span copy = *s;
    free(copy.cells);
    free(s->cells); //~ double-free
}

int frees_after_indexing(int *cells, int i, int j)
{
    int sum = cells[i] ^ cells[j] ^ cells[2];
    free(cells);
    return sum;
}

int frees_then_indexes(int *cells, int i)
{
    cells[i] = 1;
    free(cells);
    return cells[i]; //~ use-after-free
}

void frees_a_header(long *items)
{
    if (items[-1] == 0)
        free(items - 2);
}

int *resizes(int *cells, size_t count)
{
    int *more = realloc(cells, (count % 100 + 1) * sizeof *more);
    more[count % 100] = 0;
    return more;
}

int uses_the_old_block(int *cells)
{
    int first = cells[0];
    free(realloc(cells, 64));
    return first ^ cells[0]; //~ use-after-free
}

char *aligns(char *room)
{
    char *start = (char *)(((uintptr_t)room + 15) & ~(uintptr_t)15);
    *start = 0;
    return start;
}

void aligns_too_far(void)
{
    _Alignas(16) char room[8];
    aligns(room + 1); //~ out-of-bounds
}

int from_a_handle(uintptr_t handle)
{
    *(int *)handle = 1;
    return 1 / *(int *)handle;
}

int set_by_unknown_code(void)
{
    int *cell = NULL;
    fetch(&cell);
    return *cell;
}

int global_set_by_unknown_code(void)
{
    current = NULL;
    start();
    return *current;
}

int past_a_global(void)
{
    int sum = 0;
    for (int i = 0; i <= 4; i++)
        sum ^= table[i]; //~ out-of-bounds
    return sum;
}

int sets_a_flag(struct flags *f)
{
    f->on = 1;
    return f->level > 2 ? 1 / f->on : 0;
}

int puns(unsigned char *bytes)
{
    unsigned word;
    bytes[1] = 1;
    memcpy(&word, bytes, 4);
    return 1 / (word >> 8 & 255);
}

int fields_of_one_struct(int *a, int *b)
{
    *a = 0;
    return *b;
}

int both_fields(void)
{
    int pair[2] = {1, 1};
    return 1 / fields_of_one_struct(pair, pair); //~ division-by-zero
}
