// gillie scan
// expect digits_made ok
// expect reserve ok
// expect copy_checked ok
// expect ignores_failure ok
// expect sized ok
// expect with_text ok
// expect after_callback failed out-of-bounds
#include <stdlib.h>
#include <string.h>

char *convert(double value, char **end, char *digits);

// Unknown code may hand back a pointer into what it was given.
long digits_made(double value)
{
    char digits[25], *end;
    if (convert(value, &end, digits) == NULL)
        return -1;
    return end - digits;
}

struct limbs { long data[8]; unsigned short length; };

// The number is no length of an array of `limbs`.
int reserve(struct limbs *vector, size_t length)
{
    if (length > 8)
        return 0;
    return length > vector->length;
}

// The length is tested against another parameter, and not against the index.
void copy_checked(const char *from, char *to, size_t to_len, int count)
{
    if (to_len <= (size_t)count)
        return;
    while ((*to = *from++))
        to++;
}

struct entry { char *key; struct entry *next; };

static int attach(struct entry **list, struct entry *entry)
{
    entry->key = malloc(4);
    if (!entry->key)
        return 0;
    entry->next = *list;
    *list = entry;
    return 1;
}

// The failure is passed on and not tested, so it is no finding.
void ignores_failure(struct entry **list)
{
    struct entry *entry = malloc(sizeof *entry);
    if (entry)
        attach(list, entry);
}

int after_callback(void (*ask)(int *))
{
    int table[2] = {0, 0}, answer = 0;
    ask(&answer);
    if (answer == 2)
        return table[answer];
    return 0;
}

static void *allocate(size_t size) { return size == 0 ? NULL : malloc(size); }

// A size of 0 is a bad argument, and does more than choose the path.
struct entry *sized(size_t size)
{
    struct entry *entry = allocate(size);
    entry->key = NULL;
    return entry;
}

static struct entry *made(size_t size)
{
    struct entry *entry = allocate(size);
    entry->key = NULL;
    return entry;
}

// Only a length that wraps round leads to null, and that is no bound.
struct entry *with_text(size_t length) { return made(length + sizeof(struct entry)); }
