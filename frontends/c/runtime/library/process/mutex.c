/* Mutexes in a program with one thread, in glibc's layout, so that its static initialisers work. */
#include <errno.h>
#include <gillie/library.h>

enum kind { DESTROYED = -1, PLAIN, RECURSIVE, CHECKED, ADAPTIVE };

struct mutex {
    int is_locked;
    unsigned depth;
#ifdef __i386__
    int owner, kind, rest[2];
#else
    int owner, users, kind, rest[5];
#endif
};

static struct mutex *usable(void *place) {
    struct mutex *mutex = place;
    __gillie_assuming("no other thread holds a mutex");
    if (mutex->kind == DESTROYED)
        UNDEFINED("this uses a mutex that was destroyed");
    return mutex;
}

int pthread_mutexattr_init(void *attributes) { return *(int *)attributes = PLAIN; }
int pthread_mutexattr_destroy(void *attributes) { return TOUCH(attributes), 0; }
int pthread_mutexattr_gettype(const void *attributes, int *kind) { return *kind = *(const int *)attributes, 0; }

int pthread_mutexattr_settype(void *attributes, int kind) {
    return BETWEEN(kind, PLAIN, ADAPTIVE) ? *(int *)attributes = kind, 0 : EINVAL;
}

int pthread_mutex_init(void *place, const void *attributes) {
    *(struct mutex *)place = (struct mutex){.kind = attributes ? *(const int *)attributes : PLAIN};
    return 0;
}

int pthread_mutex_destroy(void *place) {
    struct mutex *mutex = usable(place);
    if (mutex->depth > 0)
        UNDEFINED("this destroys a mutex that is locked");
    mutex->kind = DESTROYED;
    return 0;
}

static int acquire(struct mutex *mutex) {
    if (mutex->depth > 0 && mutex->kind != RECURSIVE)
        return EBUSY;
    mutex->depth++;
    return 0;
}

int pthread_mutex_trylock(void *place) { return acquire(usable(place)); }

int pthread_mutex_lock(void *place) {
    struct mutex *mutex = usable(place);
    if (acquire(mutex) == 0)
        return 0;
    if (mutex->kind != CHECKED)
        UNDEFINED("this locks a mutex that it holds already, and would wait for ever");
    return EDEADLK;
}

int pthread_mutex_unlock(void *place) {
    struct mutex *mutex = usable(place);
    if (mutex->depth > 0)
        return mutex->depth--, 0;
    if (mutex->kind != RECURSIVE && mutex->kind != CHECKED)
        UNDEFINED("this unlocks a mutex that is not locked");
    return EPERM;
}

int pthread_once(int *is_done, void (*initialise)(void)) {
    if (!*is_done)
        initialise();
    *is_done = 2;
    return 0;
}
