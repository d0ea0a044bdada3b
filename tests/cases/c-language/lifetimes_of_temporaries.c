// gillie test
// expect test_literal_of_a_switch failed
// expect test_literal_of_a_while failed
// expect test_literal_of_a_do failed
// expect test_array_of_a_conditional failed
// expect test_array_assigned_in_a_condition failed
// expect test_array_inside_a_member failed
// expect test_used_within_the_full_expression ok
// expect test_literal_lasts_through_the_body ok
// expect test_jump_back_runs_the_cleanup ok
#include <gillie.h>
#include <string.h>

struct word { char text[4]; };
struct pair { int id; struct word word; };

static struct word word_of(char letter) { return (struct word){{letter}}; }
static struct pair pair_of(char letter) { return (struct pair){1, word_of(letter)}; }
static struct word first_of(const char *text) { return word_of(text[0]); }
static struct word again(char letter) { return first_of(word_of(letter).text); }

int test_literal_of_a_switch(void)
{
    int *chosen;
    switch (*(chosen = (int[]){1, 2})) {
    case 1: break;
    }
    return chosen[1]; //~ use-after-free
}

int test_literal_of_a_while(void)
{
    int *last;
    while (*(last = &(int){0}))
        ;
    return *last; //~ use-after-free
}

int test_literal_of_a_do(void)
{
    int *last;
    do {
    } while (*(last = &(int){0}));
    return *last; //~ use-after-free
}

int test_array_of_a_conditional(void)
{
    struct word yes = {"yes"}, no = {"no"};
    const char *said = (gillie_int() ? yes : no).text;
    return said[0]; //~ use-after-free
}

int test_array_assigned_in_a_condition(void)
{
    const char *text;
    if ((text = word_of('a').text) != 0)
        return text[0]; //~ use-after-free
    return 0;
}

int test_array_inside_a_member(void)
{
    const char *text;
    text = &pair_of('a').word.text[0];
    return *text; //~ use-after-free
}

void test_used_within_the_full_expression(void)
{
    char copy[4];
    struct word word = first_of(word_of('a').text);
    strcpy(copy, pair_of('b').word.text);
    for (int i = 0; i < 3 && word_of('c').text[0]; i += word_of(1).text[0])
        if (i == 1 || strcmp(word_of('d').text, "d") == 0)
            continue;
    assert(word.text[0] == 'a' && copy[0] == 'b' && again('e').text[0] == 'e');
}

void test_literal_lasts_through_the_body(void)
{
    int *value, *outer = &(int){3};
    if ((value = &(int){gillie_int()}) && *value > 0)
        assert(*value > 0);
    else
        assert(*value <= 0);
    assert(*outer == 3);
}

static int closed;
static void close_one(int *handle) { closed += *handle; }

void test_jump_back_runs_the_cleanup(void)
{
    int tries = 0;
    {
    retry:;
        [[gnu::cleanup(close_one)]] int handle = 1;
        if (++tries < 3)
            goto retry;
    }
    assert(closed == 3);
}
