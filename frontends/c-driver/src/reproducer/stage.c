/* What a reproducer builds its heap with. */
#include <elf.h>

int __open(const char *, int, ...), strcmp(const char *, const char *), strncmp(const char *, const char *, size_t);
long __read(int, void *, size_t), __lseek(int, long, int);

/* A block of zeros, whose offset 0 lies `before` bytes in. */
char *repro_new(size_t before, size_t size) {
    char *block = memalign(16, before + size);
    if (!block)
        __gillie_assume(0);
    return (char *)memset(block, 0, LEAST(before + size, 1UL << 28)) + before;
}

/* No other file can name what is `static`, so this looks it up in the program's own table of symbols. One
 * inside a function has a dot and a number after its name there. */
char *repro_static(const char *file, const char *name) {
    extern char __ehdr_start[];
    static char *image;
    if (!image) {
        int self = __open("/proc/self/exe", 0);
        long size = __lseek(self, 0, 2);
        __lseek(self, 0, 0);
        __gillie_assume(size > 0 && __read(self, image = memalign(16, size), size) == size);
    }
    const Elf64_Ehdr *header = (const void *)image;
    const Elf64_Shdr *sections = (const void *)(image + header->e_shoff), *table = sections;
    while (table < sections + header->e_shnum - 1 && table->sh_type != SHT_SYMTAB)
        table++;
    const Elf64_Sym *symbols = (const void *)(image + table->sh_offset);
    size_t length = strlen(name);
    int is_in_file = 0;
    for (size_t at = 0; at < table->sh_size / sizeof *symbols; at++) {
        const char *symbol = image + sections[table->sh_link].sh_offset + symbols[at].st_name;
        if (ELF64_ST_TYPE(symbols[at].st_info) == STT_FILE)
            is_in_file = strcmp(symbol, file) == 0;
        else if (is_in_file && strncmp(symbol, name, length) == 0 && (!symbol[length] || symbol[length] == '.'))
            return (header->e_type == ET_DYN ? __ehdr_start : NULL) + symbols[at].st_value;
    }
    return repro_new(0, PAGE);
}

/* Reads through each word of a block that points to a local that is gone, or to what was freed. */
void repro_use_dangling(char *const *block, size_t size) {
#ifdef __SANITIZE_ADDRESS__
    int __asan_address_is_poisoned(const volatile void *);
    for (size_t at = 0; block && !__asan_address_is_poisoned(block) && at < size / sizeof *block; at++)
        if (BETWEEN((size_t)block[at], 0x550000000000, 0x7fffffffffff) && __asan_address_is_poisoned(block[at]))
            *(const volatile char *)block[at];
#endif
}
