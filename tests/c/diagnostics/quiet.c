/* Correct code that looks like the mistakes of the other files. None of it may draw a message. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#define TRACE(text)

enum side { LEFT, RIGHT };

int forever(void) { while (1) if (getchar() == 'q') return 1; }
int leaves(int code) { if (code) return 1; exit(1); }
int asserts(int code) { if (code) return 1; assert(0); }
int defaults(int code) { switch (code) { case 1: return 1; default: return 0; } }
int every_value(enum side side) { switch (side) { case LEFT: return 1; case RIGHT: return 2; } }
int once(void) { do { return 1; } while (0); }
int jumps(int code) { again: if (code--) goto again; else return 0; }
char *kept(void) { static char text[4]; return text; }
int *passed(int numbers[]) { return &numbers[1]; }

int assigned(int count) {
    int previous, read, either, later, skipped, unused __attribute__((unused)), mentioned;
    for (int index = 0; index < count; index++) {
        if (index > 0) count -= previous;
        previous = index;
    }
    for (int index = 0; index < count; index++) {
        if (index == 0) { skipped = 1; continue; }
        count -= skipped;
    }
    for (int next; count < 9; count = next) next = count + 1;
    scanf("%d", &read);
    if (count) either = 1; else either = 2;
    (void)mentioned;
    goto set;
use:
    return read + either + later + sizeof mentioned;
set:
    later = 1;
    goto use;
}

int main(void) {
    int numbers[3] = {0}, *end = &numbers[3], letter;
    char mask = 0xff, exact[2] = "ab";
    while ((letter = getchar())) if (letter == mask) TRACE("found");
    if (sizeof numbers > 40) letter = numbers[10] + (0 ? letter / 0 : 1);
    return end - numbers + exact[1] + 1.0 / 0 + sizeof numbers[5];
}
