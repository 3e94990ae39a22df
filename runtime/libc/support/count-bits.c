/* What __builtin_popcount and its relatives call. "si" stands for 32 bits and "di" for 64. */
#include "bits.h"

/* Adds neighbouring bits, then pairs, then nibbles; the multiplication adds the bytes. */
int __popcountsi2(uint32_t word) {
    word -= word >> 1 & 0x55555555;
    word = (word & 0x33333333) + (word >> 2 & 0x33333333);
    return ((word + (word >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24;
}

int __clzsi2(uint32_t word) { return word ? leading_zeros(word) : 32; }
int __ctzsi2(uint32_t word) { return __popcountsi2(~word & (word - 1)); }
int __ffssi2(uint32_t word) { return word ? __ctzsi2(word) + 1 : 0; }
int __paritysi2(uint32_t word) { return __popcountsi2(word) & 1; }
uint32_t __bswapsi2(uint32_t word) { return word << 24 | (word & 0xff00) << 8 | (word >> 8 & 0xff00) | word >> 24; }

int __popcountdi2(uint64_t value) { return __popcountsi2(value) + __popcountsi2(HIGH_WORD(value)); }
int __clzdi2(uint64_t value) { return value ? leading_zeros_64(value) : 64; }
int __ctzdi2(uint64_t value) { return (uint32_t)value ? __ctzsi2(value) : 32 + __ctzsi2(HIGH_WORD(value)); }
int __ffsdi2(uint64_t value) { return value ? __ctzdi2(value) + 1 : 0; }
int __paritydi2(uint64_t value) { return __paritysi2(value ^ HIGH_WORD(value)); }
uint64_t __bswapdi2(uint64_t value) { return JOIN_WORDS(__bswapsi2(value), __bswapsi2(HIGH_WORD(value))); }

/* The bits after the sign bit that only repeat it. */
int __clrsbsi2(int32_t word) { return __clzsi2(word ^ word >> 31) - 1; }
int __clrsbdi2(int64_t value) { return __clzdi2(value ^ value >> 63) - 1; }
