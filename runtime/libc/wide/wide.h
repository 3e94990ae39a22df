/* What the wide output functions share. */
#ifndef WIDE_H
#define WIDE_H

#include "../locale/encoding.h"
#include "../stdio/stream.h"
#include <wchar.h>

/* Buffers the character's bytes. Gives 0, or EOF on failure. */
int __put_wide(FILE *, wchar_t);

#endif
