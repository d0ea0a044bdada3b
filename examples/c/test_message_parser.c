// gillie test
// expect main failed
//
// A parser trusts a length that comes from outside. gillie finds bytes that make it read past the
// message. Add `--repro out` for a file that shows the same fault with gcc's sanitizers.
#include <gillie.h>
#include <stdint.h>
#include <string.h>

// A message is a row of fields: a tag, a length, and that many bytes.
static int find_field(const uint8_t *message, size_t size, uint8_t tag, uint8_t value[static 255])
{
    for (size_t at = 0; at + 2 <= size; at += 2 + message[at + 1]) {
        uint8_t length = message[at + 1];
        if (length > size - at) // This forgets the two bytes before the value.
            return -1;
        if (message[at] == tag) {
            memcpy(value, &message[at + 2], length); //~ out-of-bounds
            return length;
        }
    }
    return -1;
}

int main(void)
{
    uint8_t message[6], value[255];
    gillie_bytes(message, sizeof message);
    find_field(message, sizeof message, 'N', value);
    return 0;
}
