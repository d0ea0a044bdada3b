
int LLVMFuzzerTestOneInput(const unsigned char *, size_t);
int LLVMFuzzerInitialize(int *, char ***) __attribute__((weak));
void *memalign(size_t, size_t), *memcpy(void *, const void *, size_t);

/* The sanitizer lets the first byte of an empty block be read, so an empty input is the end of another. */
int __wrap_main(void) {
    static char name[] = "program", *words[] = {name, NULL}, **argv = words;
    static int argc = 1;
    if (LLVMFuzzerInitialize) LLVMFuzzerInitialize(&argc, &argv);
    size_t size = sizeof repro_data - 1;
    unsigned char *block = memalign(16, size + !size);
    memcpy(block, repro_data, size);
    LLVMFuzzerTestOneInput(block + !size, size);
    free(block);
    return 0;
}
