int test(int count) {
    If (count > 1) {                    // error: 'If' is not a keyword; did you mean 'if'?
        count = 1;
    }
    whlie (count) { count--; }          // error: did you mean 'while'?
    if (count) { count++; }
    elif (count < 0) { count = 0; }     // error: did you mean 'else if'?
    for (count = 0; count < 3; count++); // warning: this ';' is the whole body of the 'for'
    {
        retrun count;                   // error: did you mean 'return'?
    }
    retun 0;                            // error: did you mean 'return'?
}
