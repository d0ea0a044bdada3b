// gillie scan
// expect through_variable failed double-free
// expect through_local_copy failed double-free
// expect through_contested_member ok
// expect through_looked_up_member ok
// expect through_zeroed_member failed null-dereference
// A call is resolved only where the program gives its variable or member one function, however indirectly.
#include <stdlib.h>

static void (*release)(void *) = free;

void set_release(void (*wanted)(void *)) { release = wanted; }

void through_variable(void *block)
{
    if (!block)
        return;
    (*release)(block);
    release(block); //~ double-free
}

void through_local_copy(void)
{
    void (*copy)(void *) = release;
    void *block = malloc(1);
    copy(block);
    copy(block); //~ double-free
}

struct pool {
    void (*drop)(void *), (*found)(void *), (*only)(void *);
};

static void ignore(void *block) {}
static void set_drop(struct pool *pool, void (*drop)(void *)) { pool->drop = drop; }
void (*look_up(void))(void *);

void set_up(struct pool *pool, int is_quiet)
{
    *pool = (struct pool){free, free, free};
    if (is_quiet) {
        set_drop(pool, ignore);
        pool->found = look_up();
    }
}

void through_contested_member(struct pool *pool)
{
    void *block = malloc(1);
    pool->drop(block);
    pool->drop(block);
}

void through_looked_up_member(struct pool *pool)
{
    void *block = malloc(1);
    pool->found(block);
    pool->found(block);
}

void through_zeroed_member(void)
{
    struct pool pool = {0};
    pool.only(NULL); //~ null-dereference
}
