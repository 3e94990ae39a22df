#include <stdio.h>

void report(const char *, ...) __attribute__((format(printf, 1, 2)));

void wrong(int number, double real, char *text, long long wide, float single) {
    printf("%d\n", real);               // warning: the format '%d' expects 'int', but this argument is 'double' // note: is '%f'
    printf("%5.2f\n", number);          // warning: the format '%5.2f' expects 'double', but this argument is 'int'
    printf("%s\n", number);             // warning: expects 'char *', but this argument is 'int'
    printf("%d\n", wide);               // warning: this argument is 'long long' // note: '%lld'
    printf("%d\n", &number);            // warning: this argument is 'int *'
    printf("%d and %d\n", number);      // warning: the format '%d' expects an argument of type 'int', but there is none left
    printf("done\n", number);           // warning: too many arguments
    printf("100%\n");                   // warning: unknown conversion // note: '%%'
    report("%c", text);                 // warning: this argument is 'char *' // note: '%s'
    scanf("%d", number);                // warning: did you mean '&number'?
    scanf("%f", &real);                 // warning: expects 'float *', but this argument is 'double *' // note: '%lf'
    scanf("%.2f", &single);             // warning: unknown conversion // note: no precision
    sscanf(text, "%d", text);           // warning: expects 'int *', but this argument is 'char *'
}

void right(char letter, short half, float single, double real, char *text, long long wide) {
    char word[8];
    printf("%c %hd %f %lf %-*.*s %llx %zu %p %%\n", letter, half, single, real, 1, 2, text, wide, sizeof word, text);
    scanf(" %c %hd %*d %f %lf %7s %[^]\n] %lld", &letter, &half, &single, &real, word, text, &wide);
}
