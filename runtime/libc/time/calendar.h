/* The Gregorian calendar. */
#ifndef CALENDAR_H
#define CALENDAR_H

#include <time.h>

static inline int days_in_year(int year) { return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)); }

/* Seconds since 1970. The fields may lie outside their usual ranges. */
long long __seconds_of(const struct tm *);

#endif
