#include "draw.h"

static void scan_text(void) {
    static const char *const pieces[] = {" ", " ", ",", "-", "0", "12", "0x1f", "077", "3.25", "1e3", "ab", "z]", "%"};
    static const char *const integers[] = {"%d", "%i", "%x", "%o", "%3u", "%hhd", "%*d,%d", " %%%d"};
    static const char *const texts[] = {"%s", "%2s", "%c", " %c", "%[a-c0-9]", "%[^,]", ",%3[]z]"};
    char text[80], format[40], word[80] = "";
    int integer = -1, consumed = -1;
    double real = -1;
    draw_pieces(text, 8, pieces, COUNT(pieces));
    strcpy(format, PICK(integers));
    strcat(format, PICK(texts));
    strcat(format, "%n%lf");
    int count = sscanf(text, format, &integer, word, &consumed, &real);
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
        case 6: printf("%zd", getline(&line, &capacity, file)); break;
        case 7: printf("%d", fscanf(file, "%d", &number)); break;
        }
        printf(":%d:%d:%ld:%zu ", number, feof(file), ftell(file), strlen(text));
    }
    rewind(file);
    for (int c; (c = getc(file)) != EOF;)
        putchar(c == '\n' ? '/' : c);
    putchar('\n');
    free(line);
    fclose(file);
}

static void one_round(void) {
    scan_text();
    use_file();
}
