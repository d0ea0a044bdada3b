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

void __CPROVER_havoc_slice(void *start, size_t size) { gillie_bytes(start, size, "havoc"); }

void __CPROVER_havoc_object(void *pointer) {
    gillie_bytes((char *)pointer - __gillie_inspect(pointer, OFFSET), object_size(pointer), "havoc");
}

size_t klee_get_obj_size(void *pointer) { return TOUCH(pointer), object_size(pointer); }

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
