// gillie test
// expect test_sprintf_prefixes failed overlap
// expect test_sprintf_runs_into_its_source failed overlap
// expect test_sprintf_appends_itself failed overlap
// expect test_sprintf_overwrites_its_format failed overlap
// expect test_padding_reaches_the_source failed overlap
// expect test_wide_append failed overlap
// expect test_scan_in_place failed overlap
// expect test_neighbours ok
// No function but `memmove` may write what it reads.
#include <stdio.h>
#include <string.h>
#include <wchar.h>

void test_sprintf_prefixes(void) {
    char text[16];
    strcpy(text, "ab");
    sprintf(text, "dir/%s", text);
}

void test_sprintf_runs_into_its_source(void) {
    char text[16] = "....ab";
    sprintf(text, "%s-----", text + 4);
}

void test_sprintf_appends_itself(void) {
    char text[16] = "ab";
    sprintf(text + 2, "%s", text);
}

void test_sprintf_overwrites_its_format(void) {
    char text[16] = "%d";
    sprintf(text, text, 1);
}

void test_padding_reaches_the_source(void) {
    char text[16] = "....ab";
    strncpy(text, text + 4, 8);
}

void test_wide_append(void) {
    wchar_t text[8] = L"abc";
    wcsncat(text, text, 1);
}

void test_scan_in_place(void) {
    char text[8] = " ab";
    sscanf(text, "%s", text);
}

void test_neighbours(void) {
    struct { char name[4], copy[12]; } pair = {"abc"};
    sprintf(pair.copy, "%s%.1s", pair.name, pair.name);
    strncat(pair.copy, pair.name, 8);
    strncpy(pair.name, pair.copy, sizeof pair.name);
    snprintf(pair.copy + 2, 4, "%.2s", pair.copy);
}
