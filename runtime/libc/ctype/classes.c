/* The classes of characters. Only ASCII characters belong to any. */
#include <ctype.h>

enum {
    CONTROL = _IScntrl,
    BREAK = CONTROL | _ISspace,
    TAB = BREAK | _ISblank,
    SPACE = _ISprint | _ISspace | _ISblank,
    MARK = _ISprint | _ISgraph | _ISpunct,
    DIGIT = _ISprint | _ISgraph | _ISalnum | _ISdigit | _ISxdigit,
    UPPER = _ISprint | _ISgraph | _ISalnum | _ISalpha | _ISupper,
    LOWER = _ISprint | _ISgraph | _ISalnum | _ISalpha | _ISlower,
    UPPER_X = UPPER | _ISxdigit,
    LOWER_X = LOWER | _ISxdigit,
};

const unsigned short __ctype_classes[384] = {
    [128] =
    CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, /* 0x00 */
    CONTROL, TAB,     BREAK,   BREAK,   BREAK,   BREAK,   CONTROL, CONTROL, /* 0x08 */
    CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, /* 0x10 */
    CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, CONTROL, /* 0x18 */
    SPACE,   MARK,    MARK,    MARK,    MARK,    MARK,    MARK,    MARK,    /* 0x20 */
    MARK,    MARK,    MARK,    MARK,    MARK,    MARK,    MARK,    MARK,    /* 0x28 */
    DIGIT,   DIGIT,   DIGIT,   DIGIT,   DIGIT,   DIGIT,   DIGIT,   DIGIT,   /* 0x30 */
    DIGIT,   DIGIT,   MARK,    MARK,    MARK,    MARK,    MARK,    MARK,    /* 0x38 */
    MARK,    UPPER_X, UPPER_X, UPPER_X, UPPER_X, UPPER_X, UPPER_X, UPPER,   /* 0x40 */
    UPPER,   UPPER,   UPPER,   UPPER,   UPPER,   UPPER,   UPPER,   UPPER,   /* 0x48 */
    UPPER,   UPPER,   UPPER,   UPPER,   UPPER,   UPPER,   UPPER,   UPPER,   /* 0x50 */
    UPPER,   UPPER,   UPPER,   MARK,    MARK,    MARK,    MARK,    MARK,    /* 0x58 */
    MARK,    LOWER_X, LOWER_X, LOWER_X, LOWER_X, LOWER_X, LOWER_X, LOWER,   /* 0x60 */
    LOWER,   LOWER,   LOWER,   LOWER,   LOWER,   LOWER,   LOWER,   LOWER,   /* 0x68 */
    LOWER,   LOWER,   LOWER,   LOWER,   LOWER,   LOWER,   LOWER,   LOWER,   /* 0x70 */
    LOWER,   LOWER,   LOWER,   MARK,    MARK,    MARK,    MARK,    CONTROL, /* 0x78 */
};

/* The parentheses keep the header's macros from replacing the names. */
int (isalnum)(int character) { return isalnum(character); }
int (isalpha)(int character) { return isalpha(character); }
int (isblank)(int character) { return isblank(character); }
int (iscntrl)(int character) { return iscntrl(character); }
int (isdigit)(int character) { return isdigit(character); }
int (isgraph)(int character) { return isgraph(character); }
int (islower)(int character) { return islower(character); }
int (isprint)(int character) { return isprint(character); }
int (ispunct)(int character) { return ispunct(character); }
int (isspace)(int character) { return isspace(character); }
int (isupper)(int character) { return isupper(character); }
int (isxdigit)(int character) { return isxdigit(character); }

int tolower(int character) { return (unsigned)character - 'A' < 26 ? character + ('a' - 'A') : character; }
int toupper(int character) { return (unsigned)character - 'a' < 26 ? character - ('a' - 'A') : character; }
int isascii(int character) { return (unsigned)character < 128; }
int toascii(int character) { return character & 127; }
