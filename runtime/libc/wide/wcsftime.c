/* strftime() for wide characters. Each conversion is ASCII, so the narrow function does it. */
#include <string.h>
#include <time.h>
#include <wchar.h>

size_t wcsftime(wchar_t *to, size_t capacity, const wchar_t *format, const struct tm *time) {
    size_t total = 0;
    for (; *format && total < capacity; format++) {
        if (*format != '%') {
            to[total++] = *format;
            continue;
        }
        char conversion[8] = "%", text[64];
        for (int length = 1; length < 7 && format[1] > 0 && format[1] < 128; length++) {
            conversion[length] = *++format;
            if (!strchr("EO-_0^", *format)) break;
        }
        size_t length = strftime(text, sizeof text, conversion, time);
        for (size_t index = 0; index < length && total < capacity; index++) to[total++] = text[index];
    }
    if (total == capacity) return 0;
    to[total] = 0;
    return total;
}
