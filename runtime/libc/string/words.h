/* Bytes four at a time. x86 allows a word at any address, and an aligned one never reaches into the next page. */
#ifndef WORDS_H
#define WORDS_H

#define WORD_AT(address) (*(unsigned *)(address))
#define IS_ALIGNED(address) (((unsigned)(address) & 3) == 0)

/* Subtracting 1 from a byte whose top bit is clear sets that bit only if the byte was zero. */
#define HAS_ZERO_BYTE(word) (((word) - 0x01010101u) & ~(word) & 0x80808080u)
#define IN_EVERY_BYTE(byte) ((unsigned char)(byte) * 0x01010101u)

#endif
