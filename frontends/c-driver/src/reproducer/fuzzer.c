
int LLVMFuzzerTestOneInput(const unsigned char *, size_t);
void *memalign(size_t, size_t);

/* The sanitizer lets the first byte of an empty block be read, so an empty input is the end of another. */
int __wrap_main(void) {
    size_t size = (size_t)repro_next_input().bits;
    unsigned char *block = memalign(16, size + !size);
    repro_fill(block, size);
    LLVMFuzzerTestOneInput(block + !size, size);
    free(block);
    return 0;
}
