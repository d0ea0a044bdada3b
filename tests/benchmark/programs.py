"""Correct programs of any size."""

SMALL_HARNESS = """#include <stdio.h>
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int *counts = calloc(4, sizeof *counts), slot = __VERIFIER_nondet_int();
    if (0 <= slot && slot < 4)
        counts[slot]++;
    free(counts);
    return puts("done") < 0;
}
"""

LIST_PREDICATE = """predicate list(x; vs) {
  (x == null) * (vs == []);
  (x -b> #v, #next) * list(#next; #rest) * (vs == #v :: #rest)
}
"""

REVERSAL = """
{ (x == #x) * list(#x, #vs) }
function reverse_INDEX(x) {
  done := null;
  [[ invariant {bind: x, done, #todo, #done}
     list(x, #todo) * list(done, #done) * (#vs == (rev #done) @ #todo) ]];
  while (x != null) { t := [x + 1]; [x + 1] := done; done := x; x := t };
  return done
}
{ list(ret, rev #vs) }
"""

REMOVAL = """
struct node *remove_INDEX(struct node *list, int key) {
    struct node *next = list ? list->next : NULL;
    if (list == NULL || list->key != key + INDEX % 2 * (key < 0))
        return list;
    free(list);
    return next;
}
"""

HARNESS = """#include <assert.h>
#include <stdlib.h>
unsigned __VERIFIER_nondet_uint(void);
struct node { int key; struct node *next; };
"""


def numbered(template: str, count: int) -> str:
    return "".join(template.replace("INDEX", str(index)) for index in range(count))


def main(body: str) -> str:
    return f"int main(void) {{\n{body}\nreturn 0;\n}}\n"


def proofs(count: int) -> str:
    return LIST_PREDICATE + numbered(REVERSAL, count)


def library(functions: int) -> str:
    return HARNESS + numbered(REMOVAL, functions)


def linked_library(functions: int) -> str:
    return library(functions) + main(numbered("assert(!remove_INDEX(calloc(1, sizeof(struct node)), 0));\n", functions))


def heap(cells: int) -> str:
    return HARNESS + main(f"""
    struct node *list = NULL;
    for (int i = 0; i < {cells}; i++) {{
        struct node *node = malloc(sizeof *node);
        *node = (struct node){{i, list}};
        list = node;
    }}
    for (struct node *next; list; list = next) {{
        next = list->next;
        free(list);
    }}""")


def steps(rounds: int) -> str:
    return HARNESS + main(f"""
    unsigned hash = __VERIFIER_nondet_uint();
    for (int i = 0; i < {rounds}; i++)
        hash = (hash ^ hash >> 7) * 31 + i;
    assert(hash % 8 < 8);""")


def facts(count: int) -> str:
    return HARNESS + "void __VERIFIER_assume(int);\n" + main(f"""
    unsigned last = 0;
    for (int i = 0; i < {count}; i++) {{
        unsigned next = __VERIFIER_nondet_uint();
        __VERIFIER_assume(last <= next);
        assert(!(next < last));
        last = next;
    }}""")


def paths(count: int) -> str:
    """A binary search that ends on one path for each of so many values. Each fork has a command of its own."""
    halving = "if (high - low > 1) { if (x < (low + high) / 2) high = (low + high) / 2; else low = (low + high) / 2; }\n"
    return HARNESS + main(f"""
    unsigned x = __VERIFIER_nondet_uint(), low = 0, high = {count};
    if (x >= high)
        return 0;
    {halving * count.bit_length()}
    assert(x == low);""")
