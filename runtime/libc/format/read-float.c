/* The syntax of a floating-point number, as a state machine. */
#include "numbers.h"

void __float_begin(struct float_reader *reader) {
    reader->state = AT_SIGN;
    reader->base = 10;
    reader->word = NULL;
    reader->taken = reader->valid = reader->negative = reader->matched = reader->has_digits = 0;
    reader->count = reader->sticky = reader->scale = reader->exponent = reader->exponent_negative = 0;
}

enum outcome { REFUSED, INCOMPLETE, COMPLETE };

static enum outcome take_in_digits(struct float_reader *reader, int character) {
    unsigned digit = digit_value(character);
    int lower = character | 0x20, in_fraction = reader->state == IN_FRACTION;
    if (digit < reader->base) {
        if (reader->count == MAX_SIGNIFICANT) reader->sticky |= digit, reader->scale++;
        else if (digit != 0 || reader->count > 0) reader->digits[reader->count++] = digit;
        reader->scale -= in_fraction;
        reader->has_digits++;
        return COMPLETE;
    }
    if (character == '.' && !in_fraction) {
        reader->state = IN_FRACTION;
        return reader->has_digits ? COMPLETE : INCOMPLETE;
    }
    if (lower == 'x' && !in_fraction && reader->base == 10 && reader->has_digits == 1 && reader->count == 0) {
        reader->base = 16;
        reader->has_digits = 0;
        return INCOMPLETE;
    }
    if (lower != (reader->base == 10 ? 'e' : 'p') || !reader->has_digits) return REFUSED;
    reader->state = AT_EXPONENT_SIGN;
    return INCOMPLETE;
}

static enum outcome take_in_word(struct float_reader *reader, int character) {
    char expected = reader->word[reader->matched];
    if (expected == 0 && *reader->word == 'n' && character == '(') {
        reader->state = IN_PAYLOAD;
        return INCOMPLETE;
    }
    if (expected == 0 || (character | 0x20) != expected) return REFUSED;
    reader->matched++;
    return reader->matched == 3 || reader->matched == 8 ? COMPLETE : INCOMPLETE;
}

static enum outcome take(struct float_reader *reader, int character) {
    int is_sign = character == '+' || character == '-';
    if (reader->state == AT_SIGN) {
        reader->state = AT_START;
        reader->negative = character == '-';
        if (is_sign) return INCOMPLETE;
    }
    if (reader->state == AT_START) {
        reader->word = (character | 0x20) == 'i' ? "infinity" : (character | 0x20) == 'n' ? "nan" : NULL;
        reader->state = reader->word ? IN_WORD : IN_WHOLE;
    }
    if (reader->state == IN_WHOLE || reader->state == IN_FRACTION) return take_in_digits(reader, character);
    if (reader->state == IN_WORD) return take_in_word(reader, character);
    if (reader->state == AT_EXPONENT_SIGN) {
        reader->state = IN_EXPONENT;
        reader->exponent_negative = character == '-';
        if (is_sign) return INCOMPLETE;
    }
    if (reader->state == IN_EXPONENT && digit_value(character) < 10) {
        if (reader->exponent < 100000000) reader->exponent = 10 * reader->exponent + (character - '0');
        return COMPLETE;
    }
    if (reader->state != IN_PAYLOAD) return REFUSED;
    if (character != ')') return digit_value(character) < 36 || character == '_' ? INCOMPLETE : REFUSED;
    reader->state = DONE;
    return COMPLETE;
}

int __float_take(struct float_reader *reader, int character) {
    enum outcome outcome = take(reader, character);
    if (outcome == REFUSED) return 0;
    reader->taken++;
    if (outcome == COMPLETE) reader->valid = reader->taken;
    return 1;
}
