const int size = 3;
int function(void);
int table[size];                        // error: the length of an array must be a constant // note: a 'const' variable is not a constant
int negative[-1];                       // error: cannot be negative
int start = function();                 // error: this initializer is not a constant
int grid[2][];                          // error: only the first length of an array may be left out
int numbers[2] = {[2] = 1};             // error: the index 2 is outside the array
int from_scalar[2] = 1;                 // error: must be initialized with a list in braces
struct list { struct list next; };      // error: the member 'next' has the incomplete type 'struct list' // note: a pointer to itself
struct bits { int wide : 33; };         // error: must be from 1 to 32, but it is 33
struct twice { int a; char a; };        // error: duplicate member 'a'
struct flexible { int a[]; int b; };    // error: only the last member of a struct
int returns_array(void)[3];             // error: a function cannot return an array
_Static_assert(sizeof(int) == 8, "wide"); // error: static assertion failed: wide
_Alignas(3) int odd;                    // error: the alignment 3 is not a power of two

struct text { int length; char letters[]; } texts[] = {{1, {'a'}}}; // warning: too many initializers for 'char[0]'
void unspecified(int rows[*][*]) {}     // error: a definition needs the length

void test(int count) {
    int (*rows(void))[count];           // error: cannot involve a variable-length array
    void nothing;                       // error: the variable 'nothing' cannot be 'void'
    int unsized[];                      // error: needs a length or an initializer
    int variable[count] = {0};          // error: a variable-length array cannot have an initializer
    static int fixed[count];            // error: has static storage
}
