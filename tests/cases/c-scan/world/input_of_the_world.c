// gillie scan
// expect terminates_full_read failed out-of-bounds
// expect terminates_with_room ok
// expect short_read_keeps_zeros ok
// expect line_too_long failed out-of-bounds
// expect line_fits ok
// expect index_from_file failed out-of-bounds
// expect word_too_long failed out-of-bounds
// expect word_fits ok
// expect unchecked_number failed uninitialised
// expect pushed_back ok
// expect random_divisor failed division-by-zero
// expect lines_freed ok
// expect lines_lost ok leak
// expect parsed_string ok
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int terminates_full_read(int file)
{
    char text[32];
    long count = read(file, text, sizeof text);
    if (count < 0)
        return 0;
    text[count] = 0; //~ out-of-bounds
    return text[0];
}

int terminates_with_room(int file)
{
    char text[32];
    long count = read(file, text, sizeof text - 1);
    if (count < 0)
        return 0;
    text[count] = 0;
    return text[0];
}

int short_read_keeps_zeros(int file)
{
    unsigned char bytes[4] = {0}, table[1] = {7};
    return read(file, bytes, 4) < 4 ? table[bytes[3]] : 0;
}

int line_too_long(void)
{
    char line[8];
    return fgets(line, 80, stdin) ? line[0] : 0; //~ out-of-bounds
}

int line_fits(void)
{
    char line[80];
    return fgets(line, sizeof line, stdin) ? line[0] : 0;
}

int index_from_file(FILE *stream)
{
    static const int widths[4] = {1, 2, 4, 8};
    unsigned kind;
    if (fread(&kind, sizeof kind, 1, stream) != 1 || kind > 4)
        return 0;
    return widths[kind]; //~ out-of-bounds
}

int word_too_long(void)
{
    char word[8];
    return scanf("%8s", word); //~ out-of-bounds
}

int word_fits(void)
{
    char word[8];
    return scanf("%7s", word) == 1 ? word[0] : 0;
}

int unchecked_number(void)
{
    int number;
    scanf("%d", &number);
    return number > 0; //~ uninitialised
}

int pushed_back(void)
{
    ungetc('2', stdin);
    return 10 / (getchar() - '0');
}

int random_divisor(void) { return 100 / (rand() % 6); } //~ division-by-zero

int lines_freed(FILE *stream)
{
    char *line = NULL;
    size_t room = 0;
    int first = getline(&line, &room, stream) > 0 ? line[0] : 0;
    free(line);
    return first;
}

long lines_lost(FILE *stream)
{
    char *line = NULL;
    size_t room = 0;
    return getline(&line, &room, stream);
}

int parsed_string(void)
{
    int number;
    sscanf("12", "%d", &number);
    return number > 0;
}
