#include "random.h"
#include <getopt.h>

int main(int argc, char **argv) {
    static int flag;
    static const struct option options[] = {{"all", no_argument, NULL, 'a'}, {"block", required_argument, NULL, 'b'},
                                            {"blue", optional_argument, &flag, 7}, {0}};
    opterr = 0;
    for (int round = atoi(argv[1]); round > 0; round--) {
        char *words[8] = {"program"};
        int count = 1 + below(7), letter;
        const char *known = ONE_OF("ab:c::", ":ab:c::", "+ab:c::", "-ab:c::");
        for (int index = 1; index < count; index++) {
            words[index] = (char *)ONE_OF("one", "two", "three", "-", "--", "-a", "-ab", "-bx", "-c", "-acy", "-z",
                                          "--all", "--all=1", "--bl", "--blo", "--block=2", "--blue", "--none");
            printf("%s ", words[index]);
        }
        printf("with %s:", known);
        for (optind = flag = 0; (letter = getopt_long(count, words, known, options, NULL)) != -1;) {
            printf(" %d,%s,%d,%d", letter, optarg ? optarg : "", letter == '?' || letter == ':' ? optopt : flag,
                   optind);
        }
        for (int index = 1; index < count; index++) printf(index == optind ? " | %s" : " %s", words[index]);
        putchar('\n');
    }
}
