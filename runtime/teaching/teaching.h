/* What the libraries of Tony and PCL have in common: run-time errors, and text input and output. */
#ifndef TEACHING_H
#define TEACHING_H

/* Ends the program with a message in printf()'s format. The report adds the line of the call. */
_Noreturn void __teaching_fault(const char *format, ...);
_Noreturn void __teaching_bad_index(int index, int length);
/* Faults unless `length` is one that `new` accepts. */
void __teaching_check_length(int length);

/* A string ends at its first '\0', or else where its array does. */
void __teaching_write_string(const char *text, int capacity);
void __teaching_write_integer(int value);

/* In each of these, `caller` is the language's name for the routine. They fault when the input has no such value. */
int __teaching_read_integer(const char *caller);
int __teaching_read_boolean(const char *caller);
/* Reads to the end of the line, or until `size` - 1 characters are stored. */
void __teaching_read_line(const char *caller, int size, char *text, int capacity);

/* Skips white space, and gives the next character of the input without taking it. */
int __teaching_peek(void);
_Noreturn void __teaching_bad_input(const char *caller, const char *wanted);

#endif
