/* The classes of characters. Only ASCII characters belong to any. */
#include <ctype.h>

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
