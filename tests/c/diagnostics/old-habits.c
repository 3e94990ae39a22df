count;                                  // warning: the type is missing, and is taken to be 'int'

void main() {                           // warning: 'main' should return 'int', not 'void'
    printf("%d\n", 1.5);                // warning: implicit declaration of function 'printf' // note: add '#include <stdio.h>' // warning: the format '%d'
    printf("said only once\n");
    count = strlen("abc");              // warning: implicit declaration of function 'strlen' // note: <string.h>
    pritnf("oops");                     // warning: implicit declaration of function 'pritnf'; did you mean 'printf'?
    remove(1, 2);                       // warning: implicit declaration of function 'remove' // note: above its first call
}

void remove(int first, int last) {}     // warning: conflicting types for 'remove'
