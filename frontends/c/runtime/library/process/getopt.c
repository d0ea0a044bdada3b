/* Options on a command line, as glibc reads them: operands among them are moved to the end. */
#include "../stdio/stream.h"

struct option {
    const char *name;
    int has_arg, *flag, val;
};

enum { TAKES_NONE, NEEDS_ONE, NO_LONG_OPTION = -2 };
enum order { PERMUTE, STOP_AT_OPERAND, RETURN_OPERANDS };

char *optarg = NULL;
int optind = 1;
int opterr = 1;
int optopt = '?';

/* The rest of a word of short options, and the operands that were passed over. */
static char *rest;
static int first_operand, last_operand, is_started, order, culprit;

struct call {
    int argc;
    char **argv;
    const char *letters;
    const struct option *options;
    int *index, only_long;
};

static void say(const char *text) { __gillie_put(&__gillie_error, text, __gillie_length(text)); }

/* Nobody sees a test's messages, and to print a symbolic word would fork for each of its lengths. */
static int is_talking(const struct call *call) { return opterr && *call->letters != ':' && HAS_HOST; }

static void complain(const struct call *call, const char *before, const char *dashes, const char *name,
                     const char *after) {
    if (is_talking(call))
        say(call->argv[0]), say(": "), say(before), say(dashes), say(name), say(after);
}

static int lacks_argument(const struct call *call) { return *call->letters == ':' ? ':' : '?'; }

/* Moves the options that were just read in front of the operands before them. */
static void exchange(char **argv) {
    for (; last_operand < optind; last_operand++, first_operand++) {
        char *option = argv[last_operand];
        for (int at = last_operand; at > first_operand; at--)
            argv[at] = argv[at - 1];
        argv[first_operand] = option;
    }
}

static int begins_with(const char *name, const char *start, size_t length) {
    size_t same = 0;
    while (same < length && name[same] && name[same] == start[same])
        same++;
    return same == length;
}

static int is_rival(const struct call *call, const struct option *one, const struct option *other) {
    return call->only_long || one->has_arg != other->has_arg || one->flag != other->flag || one->val != other->val;
}

static const char *find_letter(const char *letters, char letter) {
    while (*letters && *letters != letter)
        letters++;
    return *letters ? letters : NULL;
}

static int refuse_word(void) {
    rest = NULL;
    optind++;
    culprit = 0;
    return '?';
}

static int long_option(const struct call *call, const char *dashes) {
    size_t length = 0;
    while (rest[length] && rest[length] != '=')
        length++;
    const struct option *found = NULL, *each;
    int is_ambiguous = 0;
    for (each = call->options; each->name; each++) {
        if (!begins_with(each->name, rest, length))
            continue;
        if (!each->name[length]) {
            found = each, is_ambiguous = 0;
            break;
        }
        is_ambiguous |= found && is_rival(call, found, each);
        found = found ? found : each;
    }
    if (is_ambiguous) {
        complain(call, "option '", dashes, rest, "' is ambiguous; possibilities:");
        for (each = found; each->name && is_talking(call); each++)
            if (begins_with(each->name, rest, length) && (each == found || is_rival(call, found, each)))
                say(" '"), say(dashes), say(each->name), say("'");
        if (is_talking(call))
            say("\n");
        return refuse_word();
    }
    if (!found) {
        if (call->only_long && call->argv[optind][1] != '-' && find_letter(call->letters, *rest))
            return NO_LONG_OPTION;
        complain(call, "unrecognized option '", dashes, rest, "'\n");
        return refuse_word();
    }
    char *end = rest + length;
    rest = NULL;
    optind++;
    if (*end && found->has_arg == TAKES_NONE) {
        complain(call, "option '", dashes, found->name, "' doesn't allow an argument\n");
        culprit = found->val;
        return '?';
    }
    if (*end) {
        optarg = end + 1;
    } else if (found->has_arg == NEEDS_ONE) {
        if (optind >= call->argc) {
            complain(call, "option '", dashes, found->name, "' requires an argument\n");
            culprit = found->val;
            return lacks_argument(call);
        }
        optarg = call->argv[optind++];
    }
    if (call->index)
        *call->index = (int)(found - call->options);
    if (!found->flag)
        return found->val;
    *found->flag = found->val;
    return 0;
}

static int short_option(const struct call *call) {
    char letter[2] = {*rest++, 0};
    const char *known = *letter == ':' || *letter == ';' ? NULL : find_letter(call->letters, *letter);
    if (!*rest)
        optind++;
    if (!known) {
        complain(call, "invalid option -- '", "", letter, "'\n");
        culprit = *letter;
        return '?';
    }
    if (*known == 'W' && known[1] == ';' && call->options)
        UNSUPPORTED("`W;` among the options of `getopt_long` is not modelled");
    if (known[1] != ':')
        return *known;
    char *attached = rest;
    rest = NULL;
    if (*attached) {
        optarg = attached;
        optind++;
    } else if (known[2] != ':') {
        if (optind == call->argc) {
            complain(call, "option requires an argument -- '", "", letter, "'\n");
            culprit = *known;
            return lacks_argument(call);
        }
        optarg = call->argv[optind++];
    }
    return *known;
}

static int is_operand(const char *word) { return word[0] != '-' || !word[1]; }

/* Moves to the next word that may hold options, and says whether there is one. */
static int advance(int argc, char **argv) {
    last_operand = LEAST(last_operand, optind);
    first_operand = LEAST(first_operand, optind);
    if (order == PERMUTE) {
        exchange(argv);
        while (optind < argc && is_operand(argv[optind]))
            optind++;
        last_operand = optind;
    }
    if (optind != argc && argv[optind][0] == '-' && argv[optind][1] == '-' && !argv[optind][2]) {
        optind++;
        exchange(argv);
        optind = last_operand = argc;
    }
    if (optind != argc)
        return 1;
    if (first_operand != last_operand)
        optind = first_operand;
    return 0;
}

static int next_option(struct call *call) {
    if (rest && *rest)
        return short_option(call);
    if (!advance(call->argc, call->argv))
        return -1;
    char *word = call->argv[optind];
    if (is_operand(word)) {
        if (order == STOP_AT_OPERAND)
            return -1;
        optarg = call->argv[optind++];
        return 1;
    }
    if (call->options && word[1] == '-') {
        rest = word + 2;
        return long_option(call, "--");
    }
    rest = word + 1;
    if (call->only_long && call->options && (word[2] || !find_letter(call->letters, word[1]))) {
        int result = long_option(call, "-");
        if (result != NO_LONG_OPTION)
            return result;
    }
    return short_option(call);
}

const char *__gillie_variable(const char *name, int *is_known);

static int usual_order(void) {
    int is_known = 1;
    const char *is_strict = __gillie_variable("POSIXLY_CORRECT", &is_known);
    if (!is_known)
        __gillie_assuming("POSIXLY_CORRECT is not set");
    return is_strict ? STOP_AT_OPERAND : PERMUTE;
}

static int read_option(struct call call, int is_strict) {
    if (STATE_IS_HIDDEN)
        UNSUPPORTED("a proof does not know where `getopt` stopped");
    if (call.argc < 1)
        return -1;
    char first = *call.letters;
    call.letters += first == '-' || first == '+';
    optarg = NULL;
    if (optind == 0 || !is_started) {
        first_operand = last_operand = optind = GREATEST(optind, 1);
        rest = NULL;
        order = first == '-' ? RETURN_OPERANDS : first == '+' || is_strict ? STOP_AT_OPERAND : usual_order();
        is_started = 1;
    }
    int result = next_option(&call);
    optopt = culprit;
    return result;
}

static int unknown_option(const void *options, int *index) {
    optarg = __gillie_unknown_pointer(options);
    optind = (int)__gillie_unknown_number(index);
    optopt = (int)__gillie_unknown_number(NULL);
    return (int)__gillie_unknown_number(NULL);
}

#define READ_OPTION(options, index, only_long, is_strict) \
    return WORLD_ANSWERS ? unknown_option(options, index) \
                         : read_option((struct call){argc, (char **)argv, letters, options, index, only_long}, is_strict)

int getopt(int argc, char *const *argv, const char *letters) { READ_OPTION(NULL, NULL, 0, 0); }
int __posix_getopt(int argc, char *const *argv, const char *letters) { READ_OPTION(NULL, NULL, 0, 1); }

int getopt_long(int argc, char *const *argv, const char *letters, const struct option *options, int *index) {
    READ_OPTION(options, index, 0, 0);
}

int getopt_long_only(int argc, char *const *argv, const char *letters, const struct option *options, int *index) {
    READ_OPTION(options, index, 1, 0);
}
