; Recursion and the C calling convention: arguments go on the stack, the caller removes them, the result is in eax.

extern printf

section .rodata
format: db `%2d! = %u\n`, 0

section .text
global main
main:
    push ebx                            ; a function must keep ebx, esi, edi and ebp for its caller
    mov ebx, 1
.row:
    push ebx
    call factorial
    add esp, 4
    push eax
    push ebx
    push format
    call printf
    add esp, 12
    inc ebx
    cmp ebx, 12
    jle .row
    pop ebx
    xor eax, eax
    ret

factorial:
    push ebp
    mov ebp, esp
    %define n dword [ebp + 8]
    mov eax, 1
    cmp n, 1
    jbe .return
    mov eax, n
    dec eax
    push eax
    call factorial
    mul n
.return:
    leave
    ret
