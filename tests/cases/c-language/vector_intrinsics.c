// gillie test
// expect main ok
// The integer intrinsics of SSE2 compute lane by lane.
#include <assert.h>
#include <emmintrin.h>

int main(void)
{
    const char text[] = "find the commas,,";
    __m128i commas = _mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)(text + 1)), _mm_set1_epi8(','));
    assert(_mm_movemask_epi8(commas) == 0xc000);

    __m128i words = _mm_setr_epi16(1, -2, 300, 4, -32768, -32768, 7, 8);
    __m128i sums = _mm_madd_epi16(words, words);
    assert(_mm_cvtsi128_si32(sums) == 5 && _mm_cvtsi128_si32(_mm_srli_si128(sums, 8)) == -2147483647 - 1);
    assert(_mm_extract_epi16(_mm_packs_epi32(sums, sums), 5) == 32767);
    assert(_mm_extract_epi16(_mm_srai_epi16(words, 20), 1) == 0xffff);
    assert(_mm_cvtsi128_si32(_mm_shuffle_epi32(sums, _MM_SHUFFLE(0, 1, 2, 3))) == 113);
    assert(_mm_extract_epi16(_mm_unpackhi_epi16(words, _mm_setzero_si128()), 6) == 8);

    unsigned char bytes[8];
    _mm_storel_epi64((__m128i *)bytes, _mm_packus_epi16(words, words));
    assert(bytes[0] == 1 && bytes[1] == 0 && bytes[2] == 255 && bytes[7] == 8);
    return 0;
}
