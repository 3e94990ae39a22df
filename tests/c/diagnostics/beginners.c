#include <stdlib.h>

int sign(int number) {
    if (number > 0) return 1;
    else if (number < 0) return -1;
}                                       // warning: missing 'return': 'sign' should give 'int'

char *greeting(void) {
    char text[] = "hello";
    return text;                        // warning: returns the address of the local variable 'text'
}

int *address(int number) {
    return &number;                     // warning: the address of the local variable 'number'
}

int statistics(int values[], int count) {
    int sum, largest, index;            // note: 'sum' is declared here without an initializer
    int spare;                          // warning: unused variable 'spare'
    int *pointer, evens;
    for (index = 0; index < count; index++) {
        sum += values[index];           // warning: 'sum' is used uninitialized
        if (values[index] > largest)    // warning: 'largest' is used uninitialized
            largest = values[index];
        if (index % 2) evens = evens + 1; // warning: 'evens' is used uninitialized
    }
    *pointer = sum;                     // warning: 'pointer' is used uninitialized
    return sizeof values;               // warning: 'sizeof' of the array parameter 'values' gives the size of a pointer
}

void slips(int number, char *text) {
    int numbers[3] = {1, 2, 3, 4};      // warning: too many initializers for 'int[3]'
    char letter = "a";                  // warning: a pointer is made an integer without a cast // note: double quotes make a string
    char small = 300, word[2] = "abc";  // warning: 300 does not fit in 'char', and becomes 44 // warning: this string has 3 characters
    int *pointer = number;              // warning: an integer is made a pointer without a cast // note: '&'
    if (number = 3) numbers[3] = 0;     // warning: did you mean '=='? // warning: the index 3 is out of range
    numbers[-1] = number / 0;           // warning: the index -1 is out of range // warning: division by zero
    number %= 2 - 2;                    // warning: division by zero
    number <<= 32;                      // warning: the shift count 32 is out of range
    number == letter + small;           // warning: the result of this comparison is not used
    if (1 < number < 5) abort;          // warning: compares the 0 or 1 of the first comparison // warning: 'abort' is not called
    if (text == "yes") pointer = word;  // warning: compares addresses // warning: incompatible pointer types
    return number;                      // warning: 'return' has a value, but 'slips' is 'void'
}
