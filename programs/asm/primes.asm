; The sieve of Eratosthenes, and printing a number with nothing but `div`.

%include "linux.inc"

LIMIT equ 100

section .bss
crossed:    resb LIMIT
digits:     resb 10
count:      resd 1

section .text
global _start
_start:
    write_text "Primes:"
    mov esi, 2
.candidate:
    cmp byte [crossed + esi], 0
    jne .next
    inc dword [count]
    write_text " "
    mov eax, esi
    call write_number
    lea edi, [esi * 2]
.cross:
    cmp edi, LIMIT
    jae .next
    mov byte [crossed + edi], 1
    add edi, esi
    jmp .cross
.next:
    inc esi
    cmp esi, LIMIT
    jb .candidate
    write_text 10
    system_call SYS_EXIT, [count]

; Writes eax in decimal. Division gives the last digit first, so the text is built backwards.
write_number:
    mov ecx, digits + 10
    mov ebx, 10
.next:
    xor edx, edx                        ; `div` divides all of edx:eax
    div ebx
    add dl, '0'
    dec ecx
    mov [ecx], dl
    test eax, eax
    jnz .next
    mov edx, digits + 10
    sub edx, ecx
    system_call SYS_WRITE, STDOUT, ecx, edx
    ret
