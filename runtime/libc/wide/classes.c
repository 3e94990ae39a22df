/* The classes of wide characters. A wctype_t is the class's bit in the table of <ctype.h>. */
#include <ctype.h>
#include <string.h>
#include <wctype.h>

int iswctype(wint_t character, wctype_t class) { return character < 128 ? __in_class(character, class) : 0; }

int iswalnum(wint_t character) { return iswctype(character, _ISalnum); }
int iswalpha(wint_t character) { return iswctype(character, _ISalpha); }
int iswblank(wint_t character) { return iswctype(character, _ISblank); }
int iswcntrl(wint_t character) { return iswctype(character, _IScntrl); }
int iswdigit(wint_t character) { return iswctype(character, _ISdigit); }
int iswgraph(wint_t character) { return iswctype(character, _ISgraph); }
int iswlower(wint_t character) { return iswctype(character, _ISlower); }
int iswprint(wint_t character) { return iswctype(character, _ISprint); }
int iswpunct(wint_t character) { return iswctype(character, _ISpunct); }
int iswspace(wint_t character) { return iswctype(character, _ISspace); }
int iswupper(wint_t character) { return iswctype(character, _ISupper); }
int iswxdigit(wint_t character) { return iswctype(character, _ISxdigit); }

wctype_t wctype(const char *name) {
    static const struct {
        const char *name;
        wctype_t class;
    } classes[] = {
        {"alnum", _ISalnum}, {"alpha", _ISalpha}, {"blank", _ISblank}, {"cntrl", _IScntrl},
        {"digit", _ISdigit}, {"graph", _ISgraph}, {"lower", _ISlower}, {"print", _ISprint},
        {"punct", _ISpunct}, {"space", _ISspace}, {"upper", _ISupper}, {"xdigit", _ISxdigit},
    };
    for (size_t index = 0; index < sizeof classes / sizeof *classes; index++) {
        if (strcmp(name, classes[index].name) == 0) return classes[index].class;
    }
    return 0;
}

wint_t towlower(wint_t character) { return tolower(character); }
wint_t towupper(wint_t character) { return toupper(character); }

enum { TO_LOWER = 1, TO_UPPER };

wctrans_t wctrans(const char *name) {
    return strcmp(name, "tolower") == 0 ? TO_LOWER : strcmp(name, "toupper") == 0 ? TO_UPPER : 0;
}

wint_t towctrans(wint_t character, wctrans_t mapping) {
    return mapping == TO_LOWER ? towlower(character) : mapping == TO_UPPER ? towupper(character) : character;
}
