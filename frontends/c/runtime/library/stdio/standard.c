#include "stream.h"

FILE __gillie_input = {.readable = 1, .feed = {.is_open = 1}};
FILE __gillie_output = {.writable = 1, .descriptor = 1};
FILE __gillie_error = {.writable = 1, .descriptor = 2};
FILE *__gillie_open_streams = NULL;

FILE *const stdin = &__gillie_input;
FILE *const stdout = &__gillie_output;
FILE *const stderr = &__gillie_error;
