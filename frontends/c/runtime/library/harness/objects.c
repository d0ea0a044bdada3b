/* What CBMC's and KLEE's harnesses ask about the object that a pointer leads into. */
#include <gillie/library.h>

/* The questions of `__gillie_inspect`. The size is -1 unless the object is alive. */
enum { IDENTITY, OFFSET, SIZE, IS_ON_HEAP };

static _Bool has_room(const void *pointer, size_t size) {
    long offset = __gillie_inspect(pointer, OFFSET), whole = __gillie_inspect(pointer, SIZE);
    return offset >= 0 && offset <= whole && size <= (size_t)whole - (size_t)offset;
}

static size_t object_size(const void *pointer) {
    long size = __gillie_inspect(pointer, SIZE);
    return (size_t)GREATEST(size, 0);
}

/* Faults unless the pointer leads into an object that is alive, or just past one. */
static void require_object(const void *pointer) {
    if (!has_room(pointer, 0))
        TOUCH(pointer);
}

/* The bytes from a pointer to the end of its object. */
static size_t rest(const void *pointer) {
    require_object(pointer);
    return object_size(pointer) - (size_t)__gillie_inspect(pointer, OFFSET);
}

_Bool __gillie_has_room(const void *pointer, size_t size) { return has_room(pointer, size); }
_Bool __CPROVER_LIVE_OBJECT(const void *pointer) { return __gillie_inspect(pointer, SIZE) >= 0; }

/* As in CBMC, what can be read counts as writable. */
_Bool __CPROVER_r_ok(const void *pointer, size_t size) { return has_room(pointer, size); }
_Bool __CPROVER_w_ok(const void *pointer, size_t size) { return has_room(pointer, size); }
_Bool __CPROVER_rw_ok(const void *pointer, size_t size) { return has_room(pointer, size); }

size_t __CPROVER_OBJECT_SIZE(const void *pointer) { return object_size(pointer); }
size_t __CPROVER_POINTER_OBJECT(const void *pointer) { return (size_t)__gillie_inspect(pointer, IDENTITY); }
long __CPROVER_POINTER_OFFSET(const void *pointer) { return __gillie_inspect(pointer, OFFSET); }
_Bool __CPROVER_DYNAMIC_OBJECT(const void *pointer) { return __gillie_inspect(pointer, IS_ON_HEAP); }

_Bool __CPROVER_same_object(const void *one, const void *other) {
    return __gillie_inspect(one, IDENTITY) == __gillie_inspect(other, IDENTITY);
}

/* Inputs that are drawn as they are read may be any number, but no native program can be given them. */
static void havoc(void *start, size_t size) {
    if (__gillie_unset_is_input())
        __gillie_havoc(start, size);
    else
        gillie_bytes(start, size, "havoc");
}

void __CPROVER_havoc_slice(void *start, size_t size) { havoc(start, size); }

void __CPROVER_havoc_object(void *pointer) {
    require_object(pointer);
    havoc((char *)pointer - __gillie_inspect(pointer, OFFSET), object_size(pointer));
}

void __CPROVER_array_replace(void *to, const void *from) {
    size_t room = rest(to), given = rest(from);
    __gillie_move(to, from, LEAST(room, given));
}

void __CPROVER_array_copy(char *to, const void *from) {
    size_t room = rest(to), given = rest(from);
    __gillie_move(to, from, LEAST(room, given));
    if (room > given)
        havoc(to + given, room - given);
}

int memcmp(const void *, const void *, size_t);

_Bool __CPROVER_array_equal(const void *one, const void *other) {
    if (rest(one) != rest(other))
        UNSUPPORTED("`__CPROVER_array_equal` is modelled only on arrays of one size");
    return memcmp(one, other, rest(one)) == 0;
}

/* What the compiler makes of `__CPROVER_array_set`. */
void __gillie_set_array(char *start, const char *element, size_t size) {
    size_t room = rest(start);
    if (size == 1)
        return __gillie_fill(start, *element, room);
    for (size_t at = 0; size > 0 && size <= room - at; at += size)
        __gillie_copy(start + at, element, size);
}

size_t klee_get_obj_size(void *pointer) {
    require_object(pointer);
    if (__gillie_inspect(pointer, OFFSET) != 0)
        __gillie_fail("assertion", "`klee_get_obj_size` is given a pointer that is not to the start of its object");
    return object_size(pointer);
}

void klee_check_memory_access(const void *start, size_t size) {
    if (has_room(start, size))
        return;
    TOUCH(start);
    __gillie_fail("out-of-bounds", "`klee_check_memory_access` is given a range that is not all in one object");
}

/* One element of the pointer's type may be a member or an element, and so whole. */
void __gillie_covers_object(const void *pointer, size_t size, size_t element) {
    if (HAS_HISTORY && size != element && __gillie_inspect(pointer, OFFSET) == 0 && size < object_size(pointer))
        __gillie_fail("assertion", "`klee_make_symbolic` is given less than the size of the object that it points to");
}
