void test(int count, char *text) {
    break;                              // error: 'break' is not inside a loop or a 'switch'
    case 1:;                            // error: 'case' is not inside a 'switch'
    switch (count) {
    case 1 ... 5:                       // note: the earlier case is here
    case 4:                             // error: duplicate case value 4
    case count:                         // error: the value of a 'case' must be an integer constant
    default:
    default:                            // error: has a 'default' already
        continue;                       // error: 'continue' is not inside a loop
    }
    switch (text) { case 1:; }          // error: 'switch' needs an integer, but this is 'char *' // note: strcmp
    goto past;                          // error: cannot jump into the scope of the variable-length array 'buffer'
    char buffer[count];                 // note: it begins here
past:
past:                                   // error: duplicate label 'past'
    goto inside;                        // error: cannot jump into a statement expression
    count = ({ inside: 1; });
}
