struct point { int x, width; unsigned flag : 1; } point, *pointer;
void nothing(void);
int add(int, int);                      // note: 'add' is declared as 'int(int, int)'
const int limit = 1;                    // note: 'limit' is declared here

void test(int number, double real, char *text) {
    char name[8];
    point.widht = 1;                    // error: 'struct point' has no member named 'widht'; did you mean 'width'?
    pointer.x = 1;                      // error: 'struct point *' is a pointer; did you mean '->'?
    point->x = 1;                       // error: 'struct point' is not a pointer; did you mean '.'?
    name = "text";                      // error: cannot assign to an array ('char[8]') // note: strcpy
    limit++;                            // error: cannot assign to 'limit', which is read-only
    number + 1 = 2;                     // error: '=' needs a variable or another lvalue
    number = real % 2;                  // error: invalid operands to '%': 'double' and 'int' // note: fmod
    text = text + text;                 // error: invalid operands to '+' // note: strcat
    number = nothing();                 // error: is 'void' and gives no value
    number = add(1) * 2 + 3;            // error: too few arguments to 'add': it takes 2, and the call gives 1
    number(3);                          // error: 'number' is not a function
    number = *number;                   // error: '*' needs a pointer, but this is 'int'
    number = name[real];                // error: an array index must be an integer
    number = number[1];                 // error: only an array or a pointer can be indexed
    text = (char *)&point.flag;         // error: a bit-field has no address
    real = (double)text;                // error: cannot cast 'char *' to 'double'
    add(point, 1);                      // error: incompatible types: argument 1 of 'add' needs 'int', but this is 'struct point'
    if (point) return;                  // error: a condition must be a number or a pointer
    number = _Generic(real, int: 1);    // error: '_Generic' has no choice for 'double'
}
