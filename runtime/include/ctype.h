/* Classes of characters in the "C" locale. */
#ifndef _CTYPE_H
#define _CTYPE_H

int isalnum(int);
int isalpha(int);
int isblank(int);
int iscntrl(int);
int isdigit(int);
int isgraph(int);
int islower(int);
int isprint(int);
int ispunct(int);
int isspace(int);
int isupper(int);
int isxdigit(int);
int tolower(int);
int toupper(int);

/* POSIX */
int isascii(int);
int toascii(int);

/* One bit a class, where glibc has it, for the characters from -128 to 255. */
enum {
    _ISupper = 0x0100,
    _ISlower = 0x0200,
    _ISalpha = 0x0400,
    _ISdigit = 0x0800,
    _ISxdigit = 0x1000,
    _ISspace = 0x2000,
    _ISprint = 0x4000,
    _ISgraph = 0x8000,
    _ISblank = 0x0001,
    _IScntrl = 0x0002,
    _ISpunct = 0x0004,
    _ISalnum = 0x0008,
};

/* Each file that uses the table has its own, so that an object can be linked with any C library. */
#define __span(first, last) [128 + (first) ... 128 + (last)]
#define __visible (_ISprint | _ISgraph)
#define __letter (__visible | _ISalnum | _ISalpha)
static const unsigned short __ctype_classes[384] = {
    __span(0, 8) = _IScntrl,
    __span('\t', '\t') = _IScntrl | _ISspace | _ISblank,
    __span('\n', '\r') = _IScntrl | _ISspace,
    __span(14, 31) = _IScntrl,
    __span(' ', ' ') = _ISprint | _ISspace | _ISblank,
    __span('!', '/') = __visible | _ISpunct,
    __span('0', '9') = __visible | _ISalnum | _ISdigit | _ISxdigit,
    __span(':', '@') = __visible | _ISpunct,
    __span('A', 'F') = __letter | _ISupper | _ISxdigit,
    __span('G', 'Z') = __letter | _ISupper,
    __span('[', '`') = __visible | _ISpunct,
    __span('a', 'f') = __letter | _ISlower | _ISxdigit,
    __span('g', 'z') = __letter | _ISlower,
    __span('{', '~') = __visible | _ISpunct,
    __span(127, 127) = _IScntrl,
};
#undef __span
#undef __visible
#undef __letter

#define __in_class(c, class) (__ctype_classes[128 + (unsigned char)(c)] & (class))
#define isalnum(c) __in_class(c, _ISalnum)
#define isalpha(c) __in_class(c, _ISalpha)
#define isblank(c) __in_class(c, _ISblank)
#define iscntrl(c) __in_class(c, _IScntrl)
#define isdigit(c) __in_class(c, _ISdigit)
#define isgraph(c) __in_class(c, _ISgraph)
#define islower(c) __in_class(c, _ISlower)
#define isprint(c) __in_class(c, _ISprint)
#define ispunct(c) __in_class(c, _ISpunct)
#define isspace(c) __in_class(c, _ISspace)
#define isupper(c) __in_class(c, _ISupper)
#define isxdigit(c) __in_class(c, _ISxdigit)

#endif
