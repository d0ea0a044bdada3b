// gillie test --input-size 3
// expect test_setting failed null-dereference
// expect test_no_room_for_the_terminator failed out-of-bounds
// expect test_descriptor failed out-of-bounds
// expect test_appended ok
// expect test_reopened failed division-by-zero
// expect test_short_float failed assertion
#include <assert.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void test_setting(void) {
    char line[80];
    FILE *file = fopen("app.conf", "r");
    if (fgets(line, sizeof line, file))
        *strchr(line, '=') = 0; //~ null-dereference
    fclose(file);
}

void test_no_room_for_the_terminator(void) {
    FILE *file = fopen("story", "rb");
    fseek(file, 0, SEEK_END);
    long size = ftell(file);
    rewind(file);
    char *text = malloc(size + !size);
    text[fread(text, 1, size, file)] = 0; //~ out-of-bounds
    free(text);
    fclose(file);
}

void test_descriptor(void) {
    unsigned char header[2], sizes[4] = {0};
    int descriptor = open("image", O_RDONLY);
    if (read(descriptor, header, 2) == 2 && header[0] == 'P' && header[1] <= 4)
        sizes[header[1]]++; //~ out-of-bounds
    close(descriptor);
}

void test_appended(void) {
    FILE *log = fopen("log", "a");
    fputc('!', log);
    fclose(log);
    log = fopen("log", "r");
    assert(fseek(log, -1, SEEK_END) == 0 && getc(log) == '!');
    fclose(log);
}

void test_reopened(void) {
    int parts;
    freopen("input.txt", "r", stdin);
    freopen("output.txt", "w", stdout);
    if (scanf("%d", &parts) == 1 && parts >= 0)
        fputs(60 / parts ? "some" : "none", stdout); //~ division-by-zero
}

void test_short_float(void) {
    char text[4] = {0};
    FILE *file = fopen("ratio", "r");
    if (fread(text, 1, 3, file) == 3 && text[0] == '2' && text[1] == '.')
        assert(strtod(text, NULL) != 2.5); //~ assertion
    fclose(file);
}
