// gillie test
// expect test_write_after_read failed undefined-behaviour
// expect test_scan_after_write failed undefined-behaviour
// expect test_turns ok
// expect test_flush_of_input failed undefined-behaviour
// expect test_mode failed undefined-behaviour
// expect test_freed_and_not_closed failed invalid-free
// expect test_closed_twice failed use-after-free
// expect test_closed_input failed use-after-free
// expect test_wrong_direction ok
// expect test_short_buffer failed out-of-bounds
// expect test_buffer_freed_before_closing failed use-after-free
// expect test_buffer_gone_at_exit failed use-after-free
// expect test_buffering_set_late failed undefined-behaviour
// expect test_buffers_that_last ok
// expect test_read_of_what_may_be_held_back inconclusive unsupported
// The order in which a stream may be used, and the buffers that it is given.
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

static FILE *holding(const char *text) {
    FILE *file = tmpfile();
    fputs(text, file);
    rewind(file);
    return file;
}

void test_write_after_read(void) {
    FILE *file = holding("abc");
    fgetc(file);
    fprintf(file, "%d", 1);
}

void test_scan_after_write(void) {
    FILE *file = holding("1 2");
    int number;
    fputc('3', file);
    fscanf(file, "%d", &number);
}

void test_turns(void) {
    FILE *file = holding("a");
    while (fgetc(file) != EOF) {}
    fputc('b', file);
    fflush(NULL);
    assert(fgetc(file) == EOF);
    fseek(file, 0, SEEK_SET);
    assert(fgetc(file) == 'a');
    fseek(file, 0, SEEK_CUR);
    fputc('c', file);
    assert(fclose(file) == 0);
}

void test_flush_of_input(void) { fflush(stdin); }
void test_mode(void) { fopen("notes", "rw"); }

void test_freed_and_not_closed(void) { free(tmpfile()); }

void test_closed_twice(void) {
    fclose(stderr);
    fclose(stderr);
}

void test_closed_input(void) {
    fclose(stdin);
    getchar();
}

void test_wrong_direction(void) { assert(fgetc(stdout) == EOF && errno == EBADF && ferror(stdout)); }

void test_short_buffer(void) { setvbuf(stdout, malloc(16), _IOFBF, 64); }

void test_buffer_freed_before_closing(void) {
    FILE *file = tmpfile();
    char *buffer = malloc(64);
    setvbuf(file, buffer, _IOFBF, 64);
    fputs("a", file);
    free(buffer);
    fclose(file);
}

void test_buffer_gone_at_exit(void) {
    {
        char buffer[BUFSIZ];
        setbuf(stdout, buffer);
        puts("a");
    }
    exit(0);
}

void test_buffering_set_late(void) {
    puts("a");
    setvbuf(stdout, NULL, _IONBF, 0);
}

void test_buffers_that_last(void) {
    static char lasting[BUFSIZ];
    char local[64];
    FILE *file = tmpfile();
    setbuf(stdout, lasting);
    setbuf(stderr, NULL);
    setvbuf(file, local, _IOLBF, sizeof local);
    fprintf(file, "%d", puts("a"));
    fclose(file);
    exit(0);
}

void test_read_of_what_may_be_held_back(void) {
    fputs("a", fopen("notes", "w"));
    assert(fgetc(fopen("notes", "r")) == 'a');
}
