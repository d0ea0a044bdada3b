int __gillie_main(int argc, char **argv);
void exit(int);

void __gillie_start(void) {
    int argc = 0, length = 0;
    for (int byte; (byte = __gillie_argument_byte(length)) >= 0; length++)
        argc += byte == 0;

    char text[length + 1];
    char *argv[argc + 1];
    char **next = argv;
    *next = text;
    for (int at = 0; at < length; at++) {
        text[at] = (char)__gillie_argument_byte(at);
        if (text[at] == 0)
            *++next = text + at + 1;
    }
    *next = 0;
    exit(__gillie_main(argc, argv));
}
