int __gillie_main(int argc, char **argv);
void exit(int);

/* The argument that starts at this byte, in a block of its own. It moves the position past it. */
char *__gillie_given_argument(int *position) {
    int start = *position, length = 0;
    while (__gillie_argument_byte(start + length) > 0)
        length++;
    char *text = __gillie_new_static(length + 1, "an argument");
    for (int at = 0; at < length; at++)
        text[at] = (char)__gillie_argument_byte(start + at);
    *position = start + length + 1;
    return text;
}

void __gillie_start_as_given(void) {
    int argc = 0, position = 0;
    for (int at = 0, byte; (byte = __gillie_argument_byte(at)) >= 0; at++)
        argc += byte == 0;
    char *argv[argc + 1];
    for (int at = 0; at < argc; at++)
        argv[at] = __gillie_given_argument(&position);
    argv[argc] = 0;
    exit(__gillie_main(argc, argv));
}

void __gillie_start(void) { __gillie_start_as_given(); }
