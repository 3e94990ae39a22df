# Euclid's algorithm in GNU Intel syntax. Here a bare label is the memory at it, and OFFSET gives its address.

    .intel_syntax noprefix

    .data
first:  .long 1071
second: .long 462

    .section .rodata
format: .string "gcd(%d, %d) = %d\n"

    .text
    .globl main
main:
    mov eax, first
    mov ecx, second
1:  jecxz 2f
    xor edx, edx
    div ecx
    mov eax, ecx
    mov ecx, edx
    jmp 1b
2:  push eax
    push DWORD PTR second
    push DWORD PTR first
    push OFFSET format
    call printf
    add esp, 16
    xor eax, eax
    ret
