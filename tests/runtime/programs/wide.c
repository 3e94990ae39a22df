#include "check.h"
#include <locale.h>
#include <time.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>

static void conversions(void) {
    char bytes[32];
    wchar_t wide[8], character;
    char16_t units[2];
    mbstate_t state = {0};
    CHECK(SAME(setlocale(LC_ALL, NULL), "C") && MB_CUR_MAX == 1 && !setlocale(LC_ALL, "xx_XX"));
    FAILS_WITH(EILSEQ, sprintf(bytes, "%lc", L'é') == -1);
    CHECK(SAME(setlocale(LC_CTYPE, "C.UTF-8"), "C.UTF-8") && SAME(localeconv()->decimal_point, "."));
    CHECK(mbstowcs(wide, "aé€😀", 8) == 4 && wcscmp(wide, L"aé€😀") == 0 && mblen("€", 3) == 3);
    CHECK(wcstombs(NULL, wide, 0) == 10 && wcstombs(bytes, wide, 5) == 3);
    CHECK(mbrtowc(&character, "€", 2, &state) == -2 && !mbsinit(&state));
    CHECK(mbrtowc(&character, "€" + 2, 1, &state) == 1 && character == L'€');
    FAILS_WITH(EILSEQ, mbtowc(&character, "\xe0\x80\x80", 3) == -1);
    CHECK(mbrtoc16(units, "😀", 4, &state) == 4 && mbrtoc16(units + 1, "", 0, &state) == -3 && units[1] == 0xde00);
    CHECK(c16rtomb(bytes, units[0], &state) == 0 && c16rtomb(bytes, units[1], &state) == 4 && !memcmp(bytes, "😀", 4));
    CHECK(sprintf(bytes, "%4.4ls|%lc", wide, L'€') == 8 && SAME(bytes, " aé|€"));
    CHECK(sscanf("é€ x", "%ls", wide) == 1 && wcscmp(wide, L"é€") == 0);
}

static void strings(void) {
    wchar_t text[32] = L"né", *end, *rest;
    CHECK(wcslen(wcsncat(wcscat(text, L", "), L"12x34", 3)) == 7 && wcsstr(text, L"12") == text + 4);
    CHECK(wcschr(text, L'é') == text + 1 && !wcsrchr(text, 'q') && wcsspn(text, L"én") == 2 &&
          wcsncmp(text, L"nf", 2) > 0);
    CHECK(wcstol(text + 3, &end, 10) == 12 && *end == 'x' && wcstod(L"2.5é", &end) == 2.5 && *end == L'é');
    CHECK(wcscmp(wcstok(text, L", ", &rest), L"né") == 0 && wcstok(NULL, L", ", &rest) == text + 4);
    CHECK(iswalpha('a') && !iswdigit('a') && iswctype('7', wctype("xdigit")) &&
          towctrans('a', wctrans("toupper")) == 'A');
    CHECK(wcsftime(text, 32, L"é%Y", gmtime(&(time_t){0})) == 5 && wcscmp(text, L"é1970") == 0);
}

static void formatted(void) {
    wchar_t text[32];
    char bytes[8];
    int number, count;
    CHECK(swprintf(text, 32, L"é%3ls|%-3s|%n%5.1f%c", L"€", "é", &count, 2.25, 'x') == 15 && count == 9);
    CHECK(wcscmp(text, L"é  €|é  |  2.2x") == 0 && swprintf(text, 3, L"%d", 123) == -1);
    CHECK(swscanf(L"é12 €x", L"é%d %l[€]%s", &number, text, bytes) == 3 && number == 12 && *text == L'€' &&
          *bytes == 'x');

    FILE *file = tmpfile();
    CHECK(fwide(file, 0) == 0 && fwprintf(file, L"%d€\n", 5) == 3 && fputws(L"é", file) >= 0 && fwide(file, 0) > 0);
    rewind(file);
    CHECK(fwscanf(file, L"%d", &number) == 1 && number == 5 && wcscmp(fgetws(text, 9, file), L"€\n") == 0);
    CHECK(fgetwc(file) == L'é' && fgetwc(file) == WEOF);
}

static void checks(void) {
    conversions();
    strings();
    formatted();
}
