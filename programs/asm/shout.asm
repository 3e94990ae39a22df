; Copies its input to its output in capitals, with the string instructions.

%include "linux.inc"

section .bss
buffer: resb 64
.size   equ $ - buffer

section .text
global _start
_start:
    system_call SYS_READ, STDIN, buffer, buffer.size
    test eax, eax
    jle .done
    mov edx, eax
    mov ecx, eax
    mov esi, buffer
    mov edi, buffer
    cld
.letter:
    lodsb                               ; al = [esi++]
    cmp al, 'a'
    jb .store
    cmp al, 'z'
    ja .store
    and al, ~('a' - 'A')
.store:
    stosb                               ; [edi++] = al
    loop .letter
    system_call SYS_WRITE, STDOUT, buffer, edx
    jmp _start
.done:
    system_call SYS_EXIT, 0
