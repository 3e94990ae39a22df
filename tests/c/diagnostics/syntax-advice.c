#define SIZE 10;

struct shape {
    int area(void) { return 0; }        // error: a function cannot be defined inside a struct: that is C++
};

int twice(int number) {
    int sized[SIZE];                    // error: expected ']' // note: the ';' comes from the macro 'SIZE'
    int[] backwards;                    // error: expected a name // note: go after its name
    int grid[2, 3];                     // error: expected ']' // note: 'grid[2][3]'
    int 2nd;                            // error: expected a name // note: cannot start with a digit
    grid = {1, 2};                      // error: expected an expression // note: where it is declared
    if (number) && (number > 1) return 1; // error: expected an expression // note: one pair of parentheses
    if (number and 1) return 1;         // error: expected ')' // note: written '&&'
    if (number => 1) return 1;          // error: expected an expression // note: written '>='
    if (number) return 1;
    else (number < 0) { return 2; }     // error: expected ';' // note: did you mean 'else if'?
    for (int each : grid) {}            // error: expected ';' // note: that is C++
    return twice(int number);           // error: expected an expression // note: without their types
}

int main                                // error: expected ';' before '{' // note: 'main(void)'
{
    return 0;
}
