; The smallest whole program: no C library, only two Linux system calls.

section .data
message:    db "Hello, world!", 10
length      equ $ - message             ; `$` is this place, so the difference is the text's size

section .text
global _start
_start:
    mov eax, 4                          ; write(
    mov ebx, 1                          ;   standard output,
    mov ecx, message                    ;   the address of the text,
    mov edx, length                     ;   its size)
    int 0x80

    mov eax, 1                          ; exit(
    xor ebx, ebx                        ;   0)
    int 0x80
