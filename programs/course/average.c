// An exercise: the average of b and c. average-first-try.asm and average.asm are two answers.
b = b + c;
b = b / 2;
