#include "draw.h"

static void scan_text(void) {
    static const char *const pieces[] = {" ", " ", ",", "-", "0", "12", "0x1f", "077", "3.25", "1e3", "ab", "z]", "%",
                                         "0x", "+", "99999999999999999999"};
    static const char *const integers[] = {"%d", "%i", "%x", "%o", "%3u", "%2x", "%*d,%d", " %%%d"};
    static const char *const texts[] = {"%s", "%2s", "%c", " %c", "%[a-c0-9]", "%[^,]", ",%3[]z]"};
    char text[200], format[40], word[200] = "";
    int integer = -1, consumed = -1;
    double real = -1;
    draw_pieces(text, 8, pieces, COUNT(pieces));
    strcpy(format, PICK(integers));
    strcat(format, PICK(texts));
    strcat(format, "%n%lf");
    int count = sscanf(text, format, &integer, word, &consumed, &real);
    signed char small = -1;
    void *pointer = text;
    SHOW(sscanf(text, "%hhi", &small));
    SHOW(sscanf(below(2) ? "(nil)" : "0x10", "%p", &pointer));
    printf("%d %p ", small, pointer);
    printf("[%s] [%s] %d: %d [%s] %d %g\n", text, format, count, integer, word, consumed, real);
}

static void use_file(void) {
    char text[40], *line = NULL;
    size_t capacity = 0;
    int number = 0;
    FILE *file = tmpfile();
    for (int step = 0; step < 6; step++) {
        long size = (fseek(file, 0, SEEK_END), ftell(file));
        fseek(file, below((size_t)size + 1), SEEK_SET);
        memset(text, 0, sizeof text);
        switch (below(8)) {
        case 0: fputs(draw_text(text, 12, "a1 \n"), file); break;
        case 1: fprintf(file, "%d\n", below(1000)); break;
        case 2: printf("%zu", fwrite("12 34\n", 2, 3, file)); break;
        case 3: printf("%d", fgets(text, 1 + below(8), file) != NULL); break;
        case 4: printf("%zu", fread(text, 2, 3, file)); break;
        case 5: printf("%d", ungetc(fgetc(file), file)); break;
        case 6: SHOW(getline(&line, &capacity, file)); break;
        case 7: printf("%d", fscanf(file, "%d", &number)); break;
        }
        printf(":%d:%d:%ld:%zu:%zu ", number, feof(file), ftell(file), strlen(text), capacity);
    }
    rewind(file);
    for (int c; (c = getc(file)) != EOF;)
        putchar(c == '\n' ? '/' : c);
    putchar('\n');
    free(line);
    fclose(file);
}

/* Every call on a stream that may be open for the other direction. */
static void misdirect(void) {
    static const char *const modes[] = {"r", "w", "a", "rb", "r+", "wx"};
    char text[400], *line = malloc(8);
    size_t capacity = 1 + (size_t)below(8);
    int number;
    FILE *file = fopen("scratch", "w");
    SHOW(fputs(draw_text(text, 300, "aaaaaaaaaaaaaaa1"), file));
    SHOW(fclose(file));
    errno = 0;
    file = fopen("scratch", PICK(modes));
    printf("%d!%d ", file != NULL, errno);
    for (int step = 0; file && step < 4; step++) {
        SHOW(fseek(file, below(4) - 1, SEEK_SET) == 0 || fseek(file, 0, SEEK_SET));
        switch (below(9)) {
        case 0: SHOW(fputc('x', file)); break;
        case 1: SHOW(fputs(&"x"[below(2)], file)); break;
        case 2: SHOW(fprintf(file, &"x"[below(2)])); break;
        case 3: SHOW(fwrite("xy", (size_t)below(2), (size_t)below(3), file)); break;
        case 4: SHOW(fgetc(file)); break;
        case 5: SHOW(fgets(text, below(4), file) != NULL); break;
        case 6: SHOW(fread(text, (size_t)below(3), (size_t)below(3), file)); break;
        case 7: SHOW(getdelim(&line, &capacity, below(2) ? '1' : '\n', file)); break;
        case 8: SHOW(fscanf(file, "%1d", &number)); break;
        }
        printf("%d:%d:%zu ", feof(file), ferror(file), capacity);
        if (below(2))
            clearerr(file);
    }
    if (file)
        fclose(file);
    SHOW(remove("scratch"));
    SHOW(remove("scratch"));
    putchar('\n');
    free(line);
}

static void one_round(void) {
    misdirect();
    scan_text();
    use_file();
}
