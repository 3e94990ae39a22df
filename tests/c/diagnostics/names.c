struct point { int x, y; };
int total;                              // note: the earlier declaration of 'total'
double total;                           // error: conflicting types for 'total': 'double' here, but 'int' before
int twice(int value) { return value; }  // note: the earlier declaration of 'twice'
int twice(int value) { return 0; }      // error: redefinition of 'twice'
int open_to_all;                        // note: earlier declaration
static int open_to_all;                 // error: this static declaration of 'open_to_all' follows a non-static one
typedef int number;                     // note: earlier declaration
typedef long number;                    // error: conflicting types for 'number'
union point *wrong;                     // error: 'point' is the tag of a struct, but is used with 'union'

int main(void) {
    int counter = 0;                    // note: earlier declaration
    int counter;                        // error: redefinition of 'counter'
    conuter = 1;                        // error: 'conuter' is undeclared; did you mean 'counter'?
    conuter++;
    point origin;                       // error: unknown type name 'point'; did you mean 'struct point'?
    origin.x = origin.z + 1;
    flaot ratio = 1;                    // error: unknown type name 'flaot'; did you mean 'float'?
    FILE *file;                         // error: unknown type name 'FILE' // note: add '#include <stdio.h>'
    uint8_t byte;                       // error: unknown type name 'uint8_t' // note: <stdint.h>
    counter = INT_MAX;                  // error: 'INT_MAX' is undeclared // note: <limits.h>
    struct tm now;                      // error: the variable 'now' has the incomplete type 'struct tm' // note: <time.h>
    string name;                        // error: unknown type name 'string' // note: an array of 'char'
    goto fnish;                         // error: the label 'fnish' is not defined in this function; did you mean 'finish'?
finish:
    return 0;
}
