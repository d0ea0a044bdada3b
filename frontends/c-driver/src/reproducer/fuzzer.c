
int LLVMFuzzerTestOneInput(const unsigned char *, size_t);
void *memalign(size_t, size_t), *memcpy(void *, const void *, size_t);

/* The sanitizer lets the first byte of an empty block be read, so an empty input is the end of another. */
int __wrap_main(void) {
    size_t size = sizeof repro_data - 1;
    unsigned char *block = memalign(16, size + !size);
    memcpy(block, repro_data, size);
    LLVMFuzzerTestOneInput(block + !size, size);
    free(block);
    return 0;
}
